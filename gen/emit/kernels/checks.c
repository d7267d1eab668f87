/* The conditions that the derivation rests on, as checks of the data. */
#include "emit/kernels/families.h"
#include "expr/tex.h"

#include <math.h>

static void print_refusal(code *c, const char *condition, const char *subject,
                          const char *message) {
  code_line(c, "if (%s)", condition);
  code_line(c, "return pg_refuse(error, %s, %s, PG_NO_INDEX);", code_string(subject),
            code_string(message));
}

static void print_condition(code *c, const inequality *b) {
  const char *value = code_operand(c, b->subject);
  const char *above =
      isinf(b->lo) ? pool_format("%s > -PG_INF", value)
                   : pool_format("%s %s %s", value, b->lo_open ? ">" : ">=", code_number(c, b->lo));
  const char *below =
      isinf(b->hi) ? pool_format("%s < PG_INF", value)
                   : pool_format("%s %s %s", value, b->hi_open ? "<" : "<=", code_number(c, b->hi));
  const char *demand = range_in_words(ex_number(b->lo), b->lo_open, ex_number(b->hi), b->hi_open);
  bool may_overflow = b->subject->count > 0 && (isinf(b->lo) || isinf(b->hi));
  print_refusal(c, pool_format("!(%s && %s)", above, below), expr_in_ascii(b->subject),
                pool_format("%s%s", demand, may_overflow ? ", and must be finite" : ""));
}

static void print_input_check(code *c, const spec_input *input) {
  const char *field = pool_format("params.%s", input->name);
  if (input->kind == INPUT_NUMBER)
    print_refusal(c, pool_format("!pg_is_finite(%s)", field), input->name,
                  "must be set to a finite number");
  else
    print_refusal(c, pool_format(input->kind == INPUT_MATRIX ? "%s.rows == 0" : "!%s", field),
                  input->name, "must be set");
}

/* The factor's proof of sign does not rule out overflow. */
static void print_scale_check(code *c, expr scale) {
  if (scale->count > 0)
    print_condition(c, &(inequality){scale, 0, INFINITY, true, true, NULL});
}

/* ---- Lengths ---- */

/* Which sides of A the checks have read. */
typedef struct sides_read {
  bool rows, cols;
} sides_read;

/* The length of an atom's argument, and the side that it comes from. */
typedef struct measured {
  extent extent;
  const char *matrix, *noun;
  const char *in_c;
} measured;

static measured measure_of(extent e) {
  const char *side = e.of_rows ? "rows" : "cols";
  if (e.matrix)
    side = pool_format("params.%s.%s", e.matrix, side);
  return (measured){e, e.matrix ? e.matrix : "A", e.of_rows ? "rows" : "columns",
                    extent_in_code(e, side)};
}

static void refuse_length(code *c, sides_read *read, measured length, const char *condition,
                          const char *demand) {
  const char *after_maps =
      is_whole_side(length.extent)
          ? ""
          : pool_format("; after the maps, that count is %s", extent_in_words(length.extent));
  print_refusal(c, condition, length.matrix, pool_format("%s%s", demand, after_maps));
  if (!length.extent.matrix)
    *(length.extent.of_rows ? &read->rows : &read->cols) = true;
}

/* "must have 6 rows", or "must give 6 entries" where maps change the count. */
static const char *demand_of(measured length, const char *count) {
  if (is_whole_side(length.extent))
    return pool_format("must have %s %s", count, length.noun);
  return pool_format("must give %s entries", count);
}

static void print_length_check(code *c, sides_read *read, measured length, size_t needed,
                               const char *reason) {
  refuse_length(c, read, length, pool_format("%s != %zu", length.in_c, needed),
                pool_format("%s, %s", demand_of(length, pool_format("%zu", needed)), reason));
}

static void print_block_check(code *c, sides_read *read, measured length, size_t block) {
  const char *format = is_whole_side(length.extent) ? "%s %% %zu != 0" : "(%s) %% %zu != 0";
  refuse_length(c, read, length, pool_format(format, length.in_c, block),
                pool_format("%s, the length of a block",
                            demand_of(length, pool_format("a multiple of %zu", block))));
}

static void print_shape_check(code *c, sides_read *read, measured length, const gauge *g) {
  refuse_length(c, read, length, pool_format("!%s.fits", shape_in_c(c, g, length.in_c)),
                pool_format("%s as there are entries of the matrix in %s, whose sides %s and %s "
                            "must be whole numbers",
                            demand_of(length, "as many"), g->kind->name, expr_in_ascii(g->shape[0]),
                            expr_in_ascii(g->shape[g->kind->size_count - 1])));
}

/* Where the spec fixes the side, plain numbers have been checked against it already. */
static void print_checks_of_atom(code *c, sides_read *read, const composite *atom) {
  const gauge *g = atom->h.gauge;
  measured length = measure_of(extent_of(atom->map));
  bool is_fixed = !length.extent.matrix && (length.extent.of_rows ? c->spec->rows : c->spec->cols);
  print_scale_check(c, atom->h.scale);
  if (g && has_param_shape(g))
    print_shape_check(c, read, length, g);
  if (g && gauge_length(g) && !is_fixed)
    print_length_check(c, read, length, gauge_length(g),
                       pool_format("one for each entry of the %s in %s",
                                   g->table.count ? "table" : "matrix", g->kind->name));
  if (atom->h.plq && atom->h.plq->block > 1 && !is_fixed)
    print_block_check(c, read, length, atom->h.plq->block);
}

static sides_read print_checks_of_terms(code *c) {
  const spec *s = c->spec;
  sides_read read = {false, false};
  if (s->rows)
    print_length_check(c, &read, measure_of(rows_of_A()), s->rows, "as the spec says");
  if (s->cols)
    print_length_check(c, &read, measure_of(cols_of_A()), s->cols, "as the spec says");
  composite_list atoms = all_atoms(*s->terms);
  for (size_t k = 0; k < atoms.count; k++)
    print_checks_of_atom(c, &read, atoms.at[k]);
  return read;
}

void print_data_check(code *c) {
  const spec *s = c->spec;
  code_line(
      c, "static bool check_data(const void *data, size_t rows, size_t cols, pg_error *error) {");
  if (s->input_count > 0)
    code_line(c, "const %s_params params = *(const %s_params *)data;", s->name, s->name);
  for (size_t k = 0; k < s->input_count; k++)
    print_input_check(c, &s->inputs[k]);
  for (size_t k = 0; k < s->premises->condition_count; k++)
    print_condition(c, &s->premises->conditions[k]);
  sides_read read = print_checks_of_terms(c);
  code_unused(
      c, 4, (const char *[]){"data", "rows", "cols", "error"},
      (bool[]){s->input_count, read.rows, read.cols, s->input_count || read.rows || read.cols});
  code_line(c, "return true;");
  code_line(c, "}");
}
