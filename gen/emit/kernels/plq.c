/* What the runtime is told of a PLQ function: its pieces, or else its matrices. */
#include "emit/kernels/families.h"

/* With more entries than this, a table is shorter than assignments or a formula. */
enum { MOST_WRITTEN_OUT = 24 };

bool is_in_pieces(const plq *h) {
  return h->entry_count == 1;
}

static void print_pieces(code *c, const piecewise *h) {
  bool needs_params = false;
  for (const piece *p = h->pieces; p < h->pieces + h->piece_count; p++)
    needs_params |= any_has_param((expr[]){p->lo, p->hi, p->gain, p->offset, p->curvature}, 5);
  code_comment(c, "h(r) is the sum of the suprema over lo <= u <= hi of u (gain r + offset) - "
                  "curvature u^2/2.");
  code_begin_kernel(c, "pg_piece", "piece", "size_t k", needs_params);
  code_unused(c, 2, (const char *[]){"h", "k"}, (bool[]){needs_params, h->piece_count > 1});
  for (size_t k = 0; k < h->piece_count; k++) {
    const piece *p = &h->pieces[k];
    if (k + 1 < h->piece_count)
      code_line(c, "if (k == %zu)", k);
    code_line(c,
              "return (pg_piece){.lo = %s, .hi = %s, .gain = %s, .offset = %s, .curvature = %s};",
              code_expr(c, p->lo), code_expr(c, p->hi), code_expr(c, p->gain),
              code_expr(c, p->offset), code_expr(c, p->curvature));
  }
  code_line(c, "}");
  code_blank(c);
}

static size_t entry_count(expr_matrix m) {
  return m.rows * m.cols;
}

static size_t nonzero_count(expr_matrix m) {
  size_t count = 0;
  for (size_t k = 0; k < entry_count(m); k++)
    count += !ex_is(m.at[k], 0);
  return count;
}

static bool is_tabled(expr_matrix m) {
  return nonzero_count(m) > MOST_WRITTEN_OUT && 8 * nonzero_count(m) > entry_count(m);
}

static void print_prepare(code *c, const plq *h) {
  const char *names[] = {"W", "w", "L", "B", "offset"};
  const expr_matrix terms[] = {h->W, h->w, h->L, h->B, h->offset};
  bool needs_params = false;
  for (size_t k = 0; k < 5; k++) {
    needs_params |= any_has_param(terms[k].at, entry_count(terms[k]));
    if (is_tabled(terms[k]))
      print_table(c, "pg_real", pool_format("%s_%s", c->role, names[k]), terms[k].at,
                  entry_count(terms[k]));
  }
  code_comment(c, "The terms of sup {<u, B r + offset> - ||L u||^2/2 : W u <= w}, by rows.");
  code_line(c, "static bool %s_prepare(pg_function *h, pg_error *error) {", c->role);
  if (needs_params)
    code_line(c, "const %s_params params = params_of(h);", c->spec->name);
  code_line(c, "const pg_plq_terms terms = pg_plq_blank(h);");
  for (size_t k = 0; k < 5; k++) {
    const char *array = pool_format("terms.%s", names[k]);
    if (is_tabled(terms[k]))
      code_line(c, "pg_copy(%zu, %s_%s, %s);", entry_count(terms[k]), c->role, names[k], array);
    print_assignments(c, array, terms[k].at, entry_count(terms[k]), !is_tabled(terms[k]));
  }
  code_line(c, "return pg_plq_prepare(h, error);");
  code_line(c, "}");
  code_blank(c);
}

/* A column of m if `down`, or else a row, against the block of s that starts at entry i. */
static expr against_block(expr_matrix m, size_t index, bool down) {
  expr_list terms = {0};
  for (size_t j = 0; j < (down ? m.rows : m.cols); j++) {
    expr entry = ex_variable(j ? pool_format("s[i + %zu]", j) : "s[i]");
    list_add(&terms, ex_mul(down ? matrix_entry(m, j, index) : matrix_entry(m, index, j), entry));
  }
  return ex_sum(terms);
}

static expr conjugate_of_block(const plq *h) {
  expr total = ex_neg(against_block(h->offset, 0, true));
  for (size_t i = 0; i < h->L.rows; i++)
    total = ex_add(total, ex_scale(0.5, ex_raise(against_block(h->L, i, false), 2)));
  return total;
}

/* A face with w = 0 is a wall, which clip_dual has seen to. */
static expr polar_of_block(const code *c, const plq *h) {
  expr largest = ex_variable("result"), zero = ex_number(0);
  for (size_t i = 0; i < h->W.rows; i++) {
    expr share = ex_div(against_block(h->W, i, false), h->w.at[i]);
    if (!ex_is(h->w.at[i], 0) && !ex_is(share, 0))
      largest = ex_max(largest, ex_select(zero, h->w.at[i], share, zero));
  }
  return refine((facts){.given = c->spec->premises}, largest);
}

static void print_block_loop(code *c, const plq *h, const char *name, const char *update, expr e) {
  code_begin_kernel(c, "pg_real", name, "const pg_real *s", e->has_param);
  code_line(c, "pg_real result = 0;");
  code_line(c, "for (size_t i = 0; i < h->size; i += %zu) {", h->block);
  code_declare(c, (expr_list){&e, 1});
  code_line(c, "result %s %s;", update, code_expr(c, e));
  code_line(c, "}");
  code_line(c, "return result;");
  code_line(c, "}");
  code_blank(c);
}

/* With B = I the conjugate is the quadratic itself, on U. */
static bool writes_conjugate(const plq *h) {
  return !h->entry_count && h->has_identity_B && !h->is_gauge &&
         nonzero_count(h->L) + nonzero_count(h->offset) <= MOST_WRITTEN_OUT;
}

static bool is_entry_of_s(expr e) {
  return e->kind == EX_VARIABLE && *e->name == 's';
}

static bool writes_polar(const code *c, const plq *h) {
  return !h->entry_count && h->has_identity_B && nonzero_count(h->W) <= MOST_WRITTEN_OUT &&
         h->W.rows <= MOST_WRITTEN_OUT && ex_find(polar_of_block(c, h), is_entry_of_s);
}

void print_plq(code *c, const plq *h) {
  if (is_in_pieces(h))
    print_pieces(c, h->entries);
  else
    print_prepare(c, h);
  if (h->entry_count > 0)
    print_closed_forms(c, h);
  if (writes_conjugate(h)) {
    code_head_sum(c, "This is its value at the level 1, for the slope s.");
    print_block_loop(c, h, "conjugate", "+=", conjugate_of_block(h));
  }
  if (writes_polar(c, h)) {
    code_head_constraint(c, "This is the least level that the slope s needs.");
    print_block_loop(c, h, "polar", "=", polar_of_block(c, h));
  }
}

void construct_plq(code *c, const plq *h) {
  if (is_in_pieces(h)) {
    code_line(c, "pg_pieces(h, %zu, %s_piece);", h->entries->piece_count, c->role);
    if (h->entries->sparse)
      code_line(c, "h->sparse = true;");
  } else {
    code_line(c, "pg_plq(h, %zu, %zu, %zu);", h->block, h->order, h->W.rows);
    code_line(c, "h->kernels.prepare = %s_prepare;", c->role);
  }
  if (h->entry_count > 0)
    install_closed_forms(c, h);
  else if (h->is_gauge)
    code_line(c, "h->kernels.conjugate = NULL;");
  if (writes_conjugate(h))
    code_line(c, "h->kernels.conjugate = %s_conjugate;", c->role);
  if (writes_polar(c, h))
    code_line(c, "h->kernels.polar = %s_polar;", c->role);
}
