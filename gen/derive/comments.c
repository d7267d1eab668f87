/* Lines of the summary, for the comments in generated code. */
#include "derive/derive.h"
#include "derive/page.h"
#include "dual/conjugates.h"
#include "dual/dual.h"
#include "dual/primal.h"
#include "typeset/formula.h"

model *model_of_summary(const spec *s) {
  model *m = model_of(s);
  primal_problem(m);
  perspective_dual(m);
  return m;
}

static const char *in_ascii(const char *formula) {
  return formula_in_text(formula, true);
}

/* Tables and functions are left to the header. */
static const char *vectors_in_ascii(definition_list list) {
  lines each = {0};
  for (size_t k = 0; k < list.count; k++)
    if (is_symbol(list.at[k].name, UNKNOWN_VECTOR))
      add_line(&each, "%s", in_ascii(definition_in_tex(list.at[k])));
  return each.count > 0 ? pool_format(", where %s", listed(each)) : "";
}

const char *term_in_ascii(model *m, const term *t) {
  program p = primal_term(m, t);
  lines each = {0};
  if (p.objective)
    add_line(&each, "minimize %s", in_ascii(tex(p.objective)));
  for (size_t k = 0; k < p.constraints.count; k++)
    add_line(&each, "%s", in_ascii(constraint_in_tex(p.constraints.at[k])));
  return pool_format("%s%s", joined(each, ", with "), vectors_in_ascii(p.definitions));
}

/* The kernels of a gauge of the registry are the runtime's, and need no lines. */
dual_lines dual_lines_of(const part *t) {
  if (t->h->gauge)
    return (dual_lines){"", ""};
  program p = {0};
  expr sum = add_conjugate(&p, t, slope_of(t), level_letter(t));
  const char *where = vectors_in_ascii(p.definitions);
  lines each = {0};
  for (size_t k = 0; k < p.constraints.count; k++)
    add_line(&each, "%s", in_ascii(constraint_in_tex(p.constraints.at[k])));
  return (dual_lines){ex_is(sum, 0) ? "" : pool_format("%s%s", in_ascii(tex(sum)), where),
                      each.count > 0 ? pool_format("%s%s", listed(each), where) : ""};
}
