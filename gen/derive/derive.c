/* The derivation as a document. */
#include "derive/derive.h"

#include "derive/page.h"
#include "dual/conic.h"
#include "dual/dual.h"
#include "dual/primal.h"
#include "plan/plan.h"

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

static const char *intercept_in_words(const part *level) {
  if (!uses_block(level, BLOCK_INTERCEPT))
    return "";
  if (level->model->letters.spec->multivariate)
    return " The intercept $x_0$ is a free row, added to every row.";
  return " The intercept $x_0$ is a free number, added to every entry.";
}

static void put_problem(page *out, const program *primal) {
  const part *level = first_part(out->model, ROLE_LEVEL);
  put_heading(&out->doc, "The problem");
  put_program(out, primal);
  put_prose(&out->doc,
            "Call the objective $f$%s.%s A condition with an index holds for "
            "each value of it. $\\iota(\\ldots)$ is 0 where its conditions hold, and infinite "
            "elsewhere. A quotient by zero is 0 if its numerator is, and otherwise infinite with "
            "the numerator's sign.",
            level->term->f == level->atom ? " and the misfit $g$" : "", intercept_in_words(level));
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

static constraint_list conditions_on_data(const part *t) {
  constraint_list conditions = {0};
  expr b = t->map.source == FROM_X ? NULL : entry(data_letter(t->model), entry_index(t));
  if (is_bregman(t->h))
    add_bounds(&conditions, b, t->h->smooth->dual.domain, t->h->smooth->dual.limits, ex_number(1));
  if (t->map.source == FROM_MARGIN)
    add_constraint(&conditions, equal_to(ex_abs(b), ex_number(1)));
  if (t->h->weights)
    add_constraint(&conditions, at_least(entry_weight(t), ex_number(0)));
  return conditions;
}

static void add_conditions(lines *all, constraint_list conditions) {
  for (size_t k = 0; k < conditions.count; k++)
    if (!has_line(*all, constraint_in_tex(conditions.at[k])))
      add_line(all, "%s", constraint_in_tex(conditions.at[k]));
}

static const char *conditions_in_words(model *m) {
  lines conditions = {0};
  add_conditions(&conditions, conditions_on_params(m));
  for (const part *t = m->parts; t < m->parts + m->count; t++)
    add_conditions(&conditions, conditions_on_data(t));
  if (conditions.count == 0)
    return "";
  return pool_format(" The solver checks that $%s$.", joined(conditions, "$, and that $"));
}

static void put_assumptions(page *out) {
  model *m = out->model;
  put_heading(&out->doc, "Assumptions");
  for (const part *t = m->parts; t < m->parts + m->count; t++)
    if (is_function(t))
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
  const char *verb = t->term->f == t->atom ? "stands for" : "bounds";
  if (is_gauge(t->h))
    return pool_format("$%s$ is a gauge, so $%s = 0$, and the level $%s$ %s its polar.", name,
                       offset, level, verb);
  return pool_format("The level $%s$ %s $%s^\\sharp$, and the level-set theorem %s $%s$.", level,
                     verb, name, is_cost(t) ? "bounds" : "eliminates", offset);
}

static const char *substitutions_in_words(model *m) {
  composite *cost = objective_of(terms_of(m))->f;
  lines steps = {0};
  for (const part *t = m->parts; t < m->parts + m->count; t++)
    if (is_function(t))
      add_line(&steps, "%s", substitution_in_words(t));
  if (cost->kind != AN_ATOM && !is_all_gauges(cost))
    add_line(&steps, "Only the sum of the offsets of $f$ matters, which is $%s$.",
             tex(offset_of_cost(m)));
  return joined(steps, " ");
}

static void put_reasons_for_equations(page *out) {
  const part *level = first_part(out->model, ROLE_LEVEL);
  if (!uses_block(level, BLOCK_INTERCEPT))
    return;
  if (out->model->letters.spec->multivariate)
    put_prose(&out->doc, "The sum of each column is zero because the intercept has no cost.");
  else if (level->term->f == level->atom && level->map.count == 0)
    put_prose(&out->doc, "The entries of $y$ sum to zero because the intercept has no cost.");
  else
    put_prose(&out->doc, "The sum over $i$ is zero because the intercept has no cost.");
}

static void put_perspective_dual(page *out, const program *dual) {
  model *m = out->model;
  program lifted = lifted_dual(m);
  put_heading(&out->doc, pool_format("The %s", dual_name(m)));
  put_step(&out->doc, "Perspective duality",
           "Lifting %s to their perspectives, which are gauges, gives",
           m->count == 2 && is_direct(m->parts->atom) ? "$f$ and $g$" : "the functions");
  put_program(out, &lifted);
  put_reasons_for_equations(out);
  put_step(&out->doc, "Substitution", "%s", substitutions_in_words(m));
  put_program(out, dual);
  const char *level = tex(level_of_term(m, objective_of(terms_of(m))));
  put_step(&out->doc, "Weak and strong duality",
           "A feasible point of value $%s$ proves that $f(x) \\ge 1 / %s$ for every feasible $x$. "
           "At the optimum the two are equal; call that value $%s$.",
           level, level, tex(optimum_letter(m)));
}

/* Whether A is, in the Lagrange dual. It goes with the first cost on x itself. */
static bool is_under_conjugate(const model *m) {
  for (const part *t = m->parts; t < m->parts + m->count; t++)
    if (is_cost(t) && is_identity(t->map))
      return !is_gauge(t->h);
  return false;
}

static void put_other_duals(page *out, const program *dual) {
  model *m = out->model;
  program lagrange = lagrange_dual(m), conic = conic_form(m, dual);
  const char *optimum = tex(optimum_letter(m));
  put_heading(&out->doc, "The Lagrange dual");
  put_step(&out->doc, "Fenchel duality",
           "Here the data are in the objective and $A$ %s, the other way round. "
           "Its value is $%s$, and its solution is $%s$ times that of the %s.",
           is_under_conjugate(m) ? "is under the conjugate" : "is in a constraint", optimum,
           optimum, dual_name(m));
  put_program(out, &lagrange);
  put_heading(&out->doc, "The conic form");
  put_step(&out->doc, "Epigraphs",
           "The %s, with a bound in place of each term that is not linear:", dual_name(m));
  put_formula(&out->doc, "%s", program_in_tex(&conic, true));
}

static void put_other_forms(page *out) {
  model *m = out->model;
  expr weight = letter(&m->letters, NULL, (wish){"W V U", .kind = GIVEN_NUMBER});
  expr budget = letter(&m->letters, NULL, (wish){"B C S", .kind = GIVEN_NUMBER});
  expr f = objective_at(m, block_letter(m, BLOCK_X)), g = value_of_term(m, misfit_of(terms_of(m)));
  program with_weight = penalty_dual(m, weight), with_budget = budget_dual(m, budget);
  put_heading(&out->doc, "A penalty weight or a budget in place of sigma");
  put_step(&out->doc, "Penalty",
           "A function that is minimized has its weight as its level. So the least $%s$%s is the "
           "value of",
           tex(ex_add(g, ex_mul(weight, f))), further_constraints_in_words(m));
  put_program(out, &with_weight);
  put_step(&out->doc, "Budget",
           "With the roles exchanged, the least $%s$ for $%s$%s is the value of", tex(g),
           constraint_in_tex(at_most(f, budget)), further_constraints_in_words(m));
  put_program(out, &with_budget);
}

static void put_plan(page *out, const spec *s) {
  plan chosen = plan_of(s);
  put_heading(&out->doc, "The plan");
  if (s->is_factored)
    put_prose(&out->doc,
              "The matrix is held as factors, which the method of multipliers improves. Leading "
              "vectors of the polar become new columns. The rest of this plan is for a matrix so "
              "small that it is stored whole.");
  put_prose(&out->doc, "%s The method `auto` takes these steps, until one gives a certificate.",
            chosen.premise);
  for (const stage *each = chosen.stages; each < chosen.stages + chosen.count; each++)
    put_step(&out->doc, each->name, "%s", each->reason);
}

/* The problem and its dual choose their letters first, so that they are those of the summary. */
void print_derivation(text *out, const spec *s, document_format format) {
  model *m = model_of(s);
  program primal = primal_problem(m), dual = perspective_dual(m);
  page p = {begin_document(out, format, pool_format("The %s of `%s`", dual_name(m), s->name)),
            .model = m};
  put_problem(&p, &primal);
  put_assumptions(&p);
  put_terms(&p);
  put_perspective_dual(&p, &dual);
  put_other_duals(&p, &dual);
  put_optimality(&p);
  put_recovery(&p);
  put_other_forms(&p);
  put_plan(&p, s);
  end_document(&p.doc);
}
