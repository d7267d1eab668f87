/* One function, from its definition to its perspective-polar. */
#include "derive/page.h"
#include "dual/conjugates.h"
#include "dual/polars.h"
#include "dual/primal.h"

static const char *variables_in_tex(const program *p) {
  lines names = {0};
  for (size_t k = 0; k < p->variables.count; k++)
    add_line(&names, "%s", tex(p->variables.at[k]));
  return joined(names, ", ");
}

/* name = the objective where the constraints hold, at its least over the variables. */
static void put_extended_value(page *out, expr name, const program *p) {
  const char *value = extended_value_in_tex(p);
  if (p->variables.count > 0)
    value = pool_format("\\min_{%s} \\left(%s\\right)", variables_in_tex(p), value);
  put_formula(&out->doc, "%s",
              with_definitions(pool_format("%s = %s", tex(name), value), p->definitions));
  put_glosses(out, p);
}

static void put_definition(page *out, const part *t) {
  program p = {0};
  expr argument = argument_letter(t);
  p.objective = add_value(&p, t, argument);
  p.definitions.count = 0;
  put_extended_value(out, call(function_letter(t), argument), &p);
}

static void put_calculus_rules(page *out, const part *t) {
  if (!ex_is(t->scale, 1))
    put_step(&out->doc, "Scaling",
             "Multiplying a function by $%s$ multiplies the level in the perspective of its "
             "conjugate by the same, and divides its polar.",
             tex(t->scale));
  if (t->h->weights)
    put_step(&out->doc, "Weights",
             "A term times $%s$ has that multiple of its conjugate, at that multiple of the slope. "
             "A weight of 0 drops the term, and makes its slope 0.",
             tex(entry_weight(t)));
  if (t->h->of_moduli)
    put_step(&out->doc, "Moduli",
             "A function that ignores signs never falls as a modulus grows. So its conjugate and "
             "its polar see only $%s$.",
             tex(modulus(slope_letter(t))));
  if (t->h->nonnegative)
    put_step(
        &out->doc, "Sign constraint",
        "With $%s \\ge 0$ added to a function that ignores signs, its conjugate sees only $%s$.",
        tex(argument_letter(t)), tex(ex_max(slope_letter(t), ex_number(0))));
}

static void put_polar(page *out, const part *t, expr polar) {
  program least;
  if (find_least_level(t, &least)) {
    put_extended_value(out, polar, &least);
    return;
  }
  program set = level_set_of(t);
  const char *formula = pool_format(
      "%s = \\min \\lbrace %s \\ge 0 : %s \\text{ for some } %s \\rbrace", tex(polar),
      tex(set.objective), constraints_in_tex(set.constraints, ",\\, "), variables_in_tex(&set));
  put_formula(&out->doc, "%s", with_definitions(formula, set.definitions));
}

static void put_gauge_transforms(page *out, const part *t) {
  expr f = function_letter(t), x = argument_letter(t), z = slope_letter(t);
  expr level = level_letter(t), offset = offset_letter(t), polar = call(transformed(f, POLAR), z);
  put_step(&out->doc, "Polar of a gauge", "The least $%s \\ge 0$ with $%s \\le %s$ for all $%s$ is",
           tex(level), tex(inner(z, x)), tex(ex_mul(level, call(f, x))), tex(x));
  put_polar(out, t, polar);
  put_step(&out->doc, "Homogeneity",
           "The conjugate and the perspective-polar of a gauge follow from its polar:");
  put_formula(&out->doc, "%s = \\iota(%s \\le 1), \\quad %s = %s + \\iota(%s \\le 0)",
              tex(call(transformed(f, CONJUGATE), z)), tex(polar),
              tex(call_with_two(transformed(f, PERSPECTIVE_POLAR), z, offset)), tex(polar),
              tex(offset));
}

static void put_conjugate(page *out, const part *t) {
  program p = {0};
  expr z = slope_letter(t);
  p.objective = add_conjugate(&p, t, z, ex_number(1));
  if (is_bregman(t->h))
    put_step(&out->doc, "Conjugate of a tilted sum",
             "The linear term shifts the argument of $%s$ by $b$:", tex(entry_function(t)));
  else if (t->summands.count > 0)
    put_step(&out->doc, "Infimal convolution",
             "$%s$ is a sum of convex terms whose conjugates have closed forms. They share $%s$:",
             tex(entry_function(t)), tex(z));
  else
    put_step(&out->doc, t->h->plq ? "Conjugate of a supremum" : "Conjugate of a sum",
             "Term by term,");
  put_extended_value(out, call(transformed(function_letter(t), CONJUGATE), z), &p);
}

static void put_perspective_polar(page *out, const part *t) {
  program set = level_set_of(t), least;
  expr f = function_letter(t), z = slope_letter(t), offset = offset_letter(t),
       level = set.objective;
  expr polar = call_with_two(transformed(f, PERSPECTIVE_POLAR), z, offset);
  expr lifted = ex_mul(level, call(transformed(f, CONJUGATE), ex_div(z, level)));
  put_step(&out->doc, "Level-set theorem",
           "For $%s \\ge 0$, $%s \\le %s$ holds exactly when $%s \\le -%s$, that is, when%s",
           tex(level), tex(polar), tex(level), tex(lifted), tex(offset),
           set.variables.count > 0 ? pool_format(" for some $%s$", variables_in_tex(&set)) : "");
  put_formula(&out->doc, "%s",
              with_definitions(constraints_in_tex(set.constraints, ", \\quad "), set.definitions));
  if (!find_least_level(t, &least)) {
    put_prose(&out->doc,
              "No closed form was found for the least such $%s$, and the dual needs none.",
              tex(level));
    return;
  }
  put_prose(&out->doc, "The least such $%s$ is", tex(level));
  put_extended_value(out, polar, &least);
}

void put_transforms(page *out, const part *t) {
  put_definition(out, t);
  put_family(out, t);
  put_calculus_rules(out, t);
  if (is_gauge(t->h)) {
    put_gauge_transforms(out, t);
    return;
  }
  put_conjugate(out, t);
  put_perspective_polar(out, t);
}
