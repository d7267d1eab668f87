/* The derivation as a document. */
#include "derive/derive.h"

#include "derive/page.h"
#include "dual/conic.h"
#include "dual/dual.h"
#include "dual/primal.h"

static const char *dual_name(const model *m) {
  return has_gauge_dual(m) ? "gauge dual" : "perspective dual";
}

void print_summary(text *out, const spec *s, document_format format) {
  page p = {begin_document(out, format, NULL), .model = model_of(s)};
  program primal = primal_problem(p.model), dual = perspective_dual(p.model);
  put_program(&p, &primal);
  put_prose(&p.doc, "Its %s, whose optimal value is the reciprocal:", dual_name(p.model));
  put_program(&p, &dual);
  end_document(&p.doc);
}

static void put_problem(page *out, const program *primal) {
  const part *level = first_part(out->model, ROLE_LEVEL);
  put_heading(&out->doc, "The problem");
  put_program(out, primal);
  put_prose(&out->doc,
            "Call the objective $f$ and the misfit $g$.%s A condition with an index holds for "
            "each value of it. $\\iota(\\ldots)$ is 0 where its conditions hold, and infinite "
            "elsewhere. A quotient by zero is 0 if its numerator is, and otherwise infinite with "
            "the numerator's sign.",
            uses_block(level, BLOCK_INTERCEPT)
                ? " The intercept $x_0$ is a free number, added to every entry."
                : "");
}

static const char *convexity_in_words(const part *t) {
  const curve *c = given_curve(t->h->smooth);
  const char *name = tex(is_bregman(t->h) || t->h->corner ? entry_function(t) : function_letter(t));
  if (!t->h->smooth->convexity_sampled)
    return pool_format(
        "$%s$ is convex, because its second derivative is proved not to be negative.", name);
  return pool_format(
      "The convexity of $%s$ was not proved. It was sampled, at %zu points of its domain%s.", name,
      sample_domain(t->model->known, c->domain).count,
      c->second->has_param ? ", and the solver samples it again for the params that it is given"
                           : "");
}

static const char *sign_in_words(const part *t) {
  const smooth *h = t->h->smooth;
  if (t->h->loss)
    return "The solver checks that it is nonnegative in each row.";
  if (h->is_bregman)
    return "The divergence is nonnegative by Fenchel's inequality.";
  return h->sign_sampled ? "That it is nonnegative was checked numerically, at its lowest point."
                         : "It is proved to be nonnegative.";
}

static void put_proofs(page *out, const part *t) {
  if (t->h->smooth)
    put_prose(&out->doc, "%s %s", convexity_in_words(t), sign_in_words(t));
  else
    put_prose(&out->doc, "$%s$ is closed, convex and nonnegative, because it is %s.",
              tex(function_letter(t)),
              t->h->gauge ? "a gauge" : "a supremum of affine functions, one of which is zero");
}

static const char *conditions_in_words(model *m) {
  constraint_list conditions = conditions_on_params(m);
  const part *level = first_part(m, ROLE_LEVEL);
  expr b = entry(data_letter(m), entry_index(level));
  if (is_bregman(level->h))
    add_bounds(&conditions, b, level->h->smooth->dual.domain, level->h->smooth->dual.limits,
               ex_number(1));
  if (maps_x_alike(level->term->map, margin_map()))
    add_constraint(&conditions, equal_to(ex_abs(b), ex_number(1)));
  for (const part *t = m->parts; t < m->parts + m->count; t++)
    if (t->h->weights)
      add_constraint(&conditions, at_least(entry_weight(t), ex_number(0)));
  if (conditions.count == 0)
    return "";
  return pool_format(" The solver checks that $%s$.",
                     constraints_in_tex(conditions, "$, and that $"));
}

static void put_assumptions(page *out) {
  model *m = out->model;
  put_heading(&out->doc, "Assumptions");
  for (const part *t = m->parts; t < m->parts + m->count; t++)
    if (t->term->role != ROLE_SET)
      put_proofs(out, t);
  put_prose(&out->doc,
            "Strong duality needs a relatively strictly feasible $x$. The bound that a dual "
            "point proves holds without one.%s",
            conditions_in_words(m));
}

static const char *substitution_in_words(const part *t) {
  const char *name = tex(function_letter(t)), *offset = tex(offset_letter(t));
  if (t->h->gauge)
    return pool_format("$%s$ is a gauge, so $%s = 0$ and $%s^\\sharp$ is its polar.", name, offset,
                       name);
  const char *level = tex(level_letter(t));
  if (is_gauge(t->h))
    return pool_format("$%s$ is a gauge, so $%s = 0$, and the level $%s$ stands for its polar.",
                       name, offset, level);
  return pool_format("The level $%s$ stands for $%s^\\sharp$, and the level-set theorem %s $%s$.",
                     level, name, t->term->role == ROLE_COST ? "bounds" : "eliminates", offset);
}

static void put_perspective_dual(page *out, const program *dual) {
  model *m = out->model;
  program lifted = lifted_dual(m);
  lines steps = {0};
  put_heading(&out->doc, pool_format("The %s", dual_name(m)));
  put_step(&out->doc, "Perspective duality",
           "Lifting $f$ and $g$ to their perspectives, which are gauges, gives");
  put_program(out, &lifted);
  if (uses_block(first_part(m, ROLE_LEVEL), BLOCK_INTERCEPT))
    put_prose(&out->doc, "The entries of $y$ sum to zero because the intercept has no cost.");
  for (const part *t = m->parts; t < m->parts + m->count; t++)
    if (t->term->role != ROLE_SET)
      add_line(&steps, "%s", substitution_in_words(t));
  put_step(&out->doc, "Substitution", "%s", joined(steps, " "));
  put_program(out, dual);
  const char *level = tex(level_letter(first_part(m, ROLE_COST)));
  put_step(&out->doc, "Weak and strong duality",
           "A feasible point of value $%s$ proves that $f(x) \\ge 1 / %s$ for every feasible $x$. "
           "At the optimum the two are equal; call that value $%s$.",
           level, level, tex(optimum_letter(m)));
}

static void put_other_duals(page *out, const program *dual) {
  model *m = out->model;
  program lagrange = lagrange_dual(m), conic = conic_form(m, dual);
  const char *optimum = tex(optimum_letter(m));
  put_heading(&out->doc, "The Lagrange dual");
  put_step(&out->doc, "Fenchel duality",
           "Here the data are in the objective and $A$ %s, the other way round. "
           "Its value is $%s$, and its solution is $%s$ times that of the %s.",
           is_gauge(first_part(m, ROLE_COST)->h) ? "is in a constraint" : "is under the conjugate",
           optimum, optimum, dual_name(m));
  put_program(out, &lagrange);
  put_heading(&out->doc, "The conic form");
  put_step(&out->doc, "Epigraphs",
           "The %s, with a bound in place of each term that is not linear:", dual_name(m));
  put_formula(&out->doc, "%s", program_in_tex(&conic, true));
}

/* The problem and its dual choose their letters first, so that they are those of the summary. */
void print_derivation(text *out, const spec *s, document_format format) {
  model *m = model_of(s);
  program primal = primal_problem(m), dual = perspective_dual(m);
  page p = {begin_document(out, format, pool_format("The %s of `%s`", dual_name(m), s->name)),
            .model = m};
  put_problem(&p, &primal);
  put_assumptions(&p);
  for (const part *t = m->parts; t < m->parts + m->count; t++)
    if (t->term->role != ROLE_SET)
      put_transforms(&p, t);
  put_perspective_dual(&p, &dual);
  put_other_duals(&p, &dual);
  put_optimality(&p);
  put_recovery(&p);
  end_document(&p.doc);
}
