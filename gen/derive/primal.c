/* The functions themselves. */
#include "derive/sides.h"
#include "expr/tex.h"

enum { MOST_SHOWN_SIDE = 10, MOST_SHOWN_ENTRIES = 48 };

static bool is_select(expr e) {
  return e->kind == EX_SELECT;
}

/* The value of one entry, or NULL if h has no such formula. */
static expr entry_value(const side *d) {
  return d->h->smooth      ? d->h->smooth->primal.value
         : piecewise_of(d) ? piecewise_of(d)->value
                           : NULL;
}

static bool is_written_inline(const side *d) {
  return entry_value(d) && !ex_find(entry_value(d), is_select);
}

static const char *sum_over_entries(const side *d, const char *argument) {
  expr entry = entry_of(argument);
  expr named =
      ex_variable(pool_format("%s(%s)", is_bregman(d->h) ? "\\phi^\\ast" : d->term, entry->name));
  const char *term = is_written_inline(d) ? NULL : named->name;
  if (is_bregman(d->h))
    return pool_format("\\sum_i (%s - b_i %s + \\phi(b_i))",
                       term ? term : tex_at(entry_value(d), ENTRY, entry), entry->name);
  return sum_of(term ? named : ex_replace(entry_value(d), ENTRY, entry));
}

const char *value_formula(const side *d, const char *argument) {
  const function *h = d->h;
  if (h->gauge)
    return scaled(h->scale, gauge_formula(d, formulas_of(h->gauge)->value, argument, ""));
  if (h->smooth || piecewise_of(d))
    return scaled(h->scale, sum_over_entries(d, argument));
  return scaled(h->scale,
                pool_format("\\sum_%s %s(%s_%s)", part_index(d), d->term, argument, part_index(d)));
}

static const char *matrix_formula(expr_matrix m) {
  if (m.rows * m.cols == 1)
    return expr_in_tex(m.at[0]);
  if (m.rows > MOST_SHOWN_SIDE || m.cols > MOST_SHOWN_SIDE || m.rows * m.cols > MOST_SHOWN_ENTRIES)
    return pool_format("\\text{the %zu by %zu table in the spec}", m.rows, m.cols);
  text out = {0};
  for (size_t k = 0; k < m.rows * m.cols; k++)
    text_format(&out, "%s%s", k == 0 ? "" : k % m.cols ? " & " : " \\\\ ", expr_in_tex(m.at[k]));
  return pool_format("\\begin{bmatrix} %s \\end{bmatrix}", pool_take(&out));
}

lines matrix_definitions(const side *d) {
  const plq *h = d->h->plq;
  const char *names[] = {"W", "w", "L", "B", "o"};
  const expr_matrix terms[] = {h->W, h->w, h->L, h->B, h->offset};
  const bool shown[] = {h->W.rows, h->W.rows, h->has_curvature, !h->has_identity_B, h->has_offset};
  lines found = {0};
  for (size_t k = 0; k < sizeof shown; k++)
    if (shown[k])
      add_line(&found, "%s%s = %s", names[k], d->tag, matrix_formula(terms[k]));
  return found;
}

const char *supremum_formula(const side *d) {
  const plq *h = d->h->plq;
  const char *u = d->u, *tag = d->tag;
  return pool_format(
      "%s(%s) = \\sup_%s \\left\\lbrace \\langle %s, %s%s%s \\rangle%s%s \\right\\rbrace", d->term,
      d->primal, u, u, h->has_identity_B ? "" : pool_format("B%s ", tag), d->primal,
      h->has_offset ? pool_format(" + o%s", tag) : "",
      h->has_curvature ? pool_format(" - \\frac{\\lVert L%s %s \\rVert^2}{2}", tag, u) : "",
      h->W.rows ? pool_format(" : W%s %s \\le w%s", tag, u, tag) : "");
}

lines value_definitions(const side *d) {
  const function *h = d->h;
  lines found = {0};
  if (h->gauge && h->gauge->table.count > 0)
    add_line(&found, "%s = %s", h->gauge->kind->data == LABELS ? "\\text{labels}" : d->data,
             matrix_formula((expr_matrix){1, h->gauge->table.count, h->gauge->table.at}));
  if (is_bregman(h))
    add_line(&found, "\\phi(t) = %s", tex_at(h->smooth->dual.value, SLOPE, ex_variable("t")));
  if (entry_value(d) && !is_written_inline(d))
    add_line(&found, "%s(%s) = %s", is_bregman(h) ? "\\phi^\\ast" : d->term, d->primal,
             tex_at(entry_value(d), ENTRY, ex_variable(d->primal)));
  if (h->plq && !piecewise_of(d)) {
    add_line(&found, "%s", supremum_formula(d));
    add_lines(&found, matrix_definitions(d));
  }
  return found;
}
