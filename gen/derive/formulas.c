/* Constraints, definitions and programs in TeX. */
#include "derive/page.h"
#include "expr/tex.h"

/* A table with more than this would fill the page. */
enum { MOST_SHOWN_SIDE = 10, MOST_SHOWN_ENTRIES = 48 };

const char *tex(expr e) {
  return expr_in_tex(with_params_apart(e, reserved_letters));
}

static const char *less(bool strictly) {
  return strictly ? "<" : "\\le";
}

const char *constraint_in_tex(constraint c) {
  const char *subject = tex(c.subject);
  if (!c.lo && !c.hi)
    return subject;
  if (c.lo == c.hi)
    return pool_format("%s = %s", subject, tex(c.hi));
  if (!c.hi)
    return pool_format("%s %s %s", subject, c.lo_open ? ">" : "\\ge", tex(c.lo));
  if (!c.lo)
    return pool_format("%s %s %s", subject, less(c.hi_open), tex(c.hi));
  if (is_symmetric(c) && c.lo_open == c.hi_open)
    return pool_format("%s %s %s", tex(ex_node(EX_ABS, "", 1, &c.subject)), less(c.hi_open),
                       tex(c.hi));
  return pool_format("%s %s %s %s %s", tex(c.lo), less(c.lo_open), subject, less(c.hi_open),
                     tex(c.hi));
}

const char *constraints_in_tex(constraint_list list, const char *separator) {
  lines each = {0};
  for (size_t k = 0; k < list.count; k++)
    add_line(&each, "%s", constraint_in_tex(list.at[k]));
  return joined(each, separator);
}

static const char *table_in_tex(expr_matrix m) {
  if (m.rows * m.cols == 1)
    return tex(m.at[0]);
  if (m.rows > MOST_SHOWN_SIDE || m.cols > MOST_SHOWN_SIDE || m.rows * m.cols > MOST_SHOWN_ENTRIES)
    return pool_format("\\text{the %zu by %zu table in the spec}", m.rows, m.cols);
  lines rows = {0};
  for (size_t i = 0; i < m.rows; i++) {
    lines row = {0};
    for (size_t j = 0; j < m.cols; j++)
      add_line(&row, "%s", tex(matrix_entry(m, i, j)));
    add_line(&rows, "%s", joined(row, " & "));
  }
  return pool_format("\\begin{bmatrix} %s \\end{bmatrix}", joined(rows, " \\\\ "));
}

const char *definition_in_tex(definition d) {
  if (!d.value)
    return pool_format("%s = %s", tex(d.name), table_in_tex(d.table));
  const char *where = constraints_in_tex(d.where, ",\\, ");
  if (d.supremum_over)
    return pool_format("%s = \\sup_{%s} \\left\\lbrace %s%s%s \\right\\rbrace", tex(d.name),
                       tex(d.supremum_over), tex(d.value), *where ? " : " : "", where);
  return pool_format("%s = %s%s%s", tex(d.name), tex(d.value),
                     *where ? " \\quad \\text{for } " : "", where);
}

/* A function has a step of its own, where it is defined. */
const char *with_definitions(const char *formula, definition_list list) {
  lines each = {0};
  for (size_t k = 0; k < list.count; k++)
    if (symbol_of(list.at[k].name))
      add_line(&each, "%s", definition_in_tex(list.at[k]));
  if (each.count == 0)
    return formula;
  return pool_format(
      "\\begin{array}{l} \\displaystyle %s \\\\ \\displaystyle \\text{where } %s \\end{array}",
      formula, joined(each, " \\text{ and } "));
}

const char *extended_value_in_tex(const program *p) {
  if (p->constraints.count == 0)
    return tex(p->objective);
  const char *indicator = pool_format("\\iota(%s)", constraints_in_tex(p->constraints, ",\\, "));
  return ex_is(p->objective, 0) ? indicator : pool_format("%s + %s", tex(p->objective), indicator);
}

static void add_row(lines *rows, const char *heading, bool is_first, const char *contents) {
  add_line(rows, "%s & \\displaystyle %s", is_first ? pool_format("\\text{%s}", heading) : "",
           contents);
}

static const char *with_cone(constraint c) {
  const char *cone = is_operation(c.subject, OP_CONE) ? operation_of(c.subject)->cone : "linear";
  return pool_format("%s & \\text{(%s)}", constraint_in_tex(c), cone);
}

const char *program_in_tex(const program *p, bool names_cones) {
  lines rows = {0}, variables = {0};
  add_row(&rows, p->maximizes ? "maximize" : "minimize", true, tex(p->objective));
  for (size_t k = 0; k < p->constraints.count; k++)
    add_row(&rows, "subject to", k == 0,
            (names_cones ? with_cone : constraint_in_tex)(p->constraints.at[k]));
  for (size_t k = 0; k < p->variables.count; k++)
    add_line(&variables, "%s", tex(p->variables.at[k]));
  if (variables.count > 1)
    add_row(&rows, "over", true, joined(variables, ", "));
  for (size_t k = 0; k < p->definitions.count; k++)
    add_row(&rows, "where", k == 0, definition_in_tex(p->definitions.at[k]));
  return pool_format("\\begin{array}{%s} %s \\end{array}", names_cones ? "lll" : "ll",
                     joined(rows, " \\\\ "));
}
