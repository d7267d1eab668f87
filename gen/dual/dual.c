/* An atom h(o + d M x), with signs d, sees the slope s = d z if it is in the cost and s = -d y if
 * not. Its offset adds <o, s> to c(y). */
#include "dual/dual.h"

#include "dual/conjugates.h"

bool has_gauge_dual(const model *m) {
  for (const part *t = m->parts; t < m->parts + m->count; t++)
    if (t->atom && !is_gauge(t->h))
      return false;
  return true;
}

/* ---- The equations ---- */

/* The first cost on x itself, or NULL. Its multiplier takes up the equation of x. */
static const part *direct_cost(const model *m) {
  for (const part *t = m->parts; t < m->parts + m->count; t++)
    if (is_cost(t) && is_identity(t->map))
      return t;
  return NULL;
}

/* sum D^T z without the direct cost, or sum M^T y. */
static expr side_of_equation(const model *m, x_block which, bool of_costs) {
  expr sum = ex_number(0);
  for (const part *t = m->parts; t < m->parts + m->count; t++)
    if (t != direct_cost(m) && is_cost(t) == of_costs)
      sum = ex_add(sum, adjoint_image(t, which, multiplier_letter(t)));
  return sum;
}

expr pull_of_constraints(const model *m) {
  return side_of_equation(m, BLOCK_X, false);
}

expr multiplier_of(const part *t) {
  if (t != direct_cost(t->model))
    return multiplier_letter(t);
  return ex_sub(pull_of_constraints(t->model), side_of_equation(t->model, BLOCK_X, true));
}

static void add_equations(program *p, const model *m) {
  expr shift = side_of_equation(m, BLOCK_INTERCEPT, false);
  if (!direct_cost(m))
    add_constraint(&p->constraints,
                   equal_to(side_of_equation(m, BLOCK_X, true), pull_of_constraints(m)));
  if (!ex_is(shift, 0))
    add_constraint(&p->constraints, equal_to(shift, ex_number(0)));
}

/* Those of the constraints come first. */
static program over_multipliers(const model *m) {
  program p = {0};
  for (int of_costs = 0; of_costs <= 1; of_costs++)
    for (const part *t = m->parts; t < m->parts + m->count; t++)
      if (t != direct_cost(m) && is_cost(t) == of_costs)
        add_variable(&p, multiplier_letter(t));
  return p;
}

/* ---- Sums and maxima ---- */

expr slope_of(const part *t) {
  return slope_at(t, multiplier_of(t));
}

static expr own_polar(program *p, const part *t) {
  (void)p;
  return gauge_polar(t, slope_of(t));
}

static expr add_conjugates(program *p, model *m, composite *f, expr level);

/* What an operand of a maximum takes of the level: its polar, or a variable that bounds that. */
static expr add_share(program *p, model *m, composite *operand) {
  if (has_closed_polar(operand))
    return joined_polars(p, m, operand, own_polar);
  expr share = add_variable(p, share_letter(m, operand));
  add_conjugates(p, m, operand, share);
  return share;
}

/* level f*(slopes / level). Each atom has a multiplier of its own, so the conjugate of a sum is the
 * sum of the conjugates. That of a gauge is 0 where its polar is at most 1. */
static expr add_conjugates(program *p, model *m, composite *f, expr level) {
  if (f->kind == AN_ATOM)
    return add_conjugate(p, part_of(m, f), slope_of(part_of(m, f)), level);
  expr sum = ex_number(0);
  for (size_t k = 0; k < f->operands.count; k++)
    sum = ex_add(sum, f->kind == A_SUM ? add_conjugates(p, m, f->operands.at[k], level)
                                       : add_share(p, m, f->operands.at[k]));
  if (f->kind == A_SUM)
    return sum;
  add_constraint(&p->constraints, at_most(sum, level));
  return ex_number(0);
}

/* ---- The rule of each role ---- */

/* A product of complex entries is no part of the real inner product. */
static expr complex_pairing(const part *t, expr slope) {
  expr_list terms = ex_terms(whole_image_of_zero(t));
  for (size_t k = 0; k < terms.count && !ex_is(terms.at[k], 0); k++)
    terms.at[k] = ex_scale(ex_coefficient(terms.at[k]), inner(ex_monomial(terms.at[k]), slope));
  return ex_sum(terms);
}

expr pairing_of(const part *t, expr slope) {
  if (t->model->letters.spec->is_complex)
    return complex_pairing(t, slope);
  expr offset = image_of_zero(t), index = entry_index(t);
  return total(ex_mul(entry(offset, index), entry(slope, index)), index);
}

expr least_on_bounds(program *p, const part *t) {
  expr y = multiplier_letter(t), index = entry_index(t), zero = ex_number(0);
  range ends = ends_of_bounds(t);
  bool has_lo = !ex_is_infinite(ends.lo), has_hi = !ex_is_infinite(ends.hi);
  if (!has_lo || !has_hi)
    add_constraint(&p->constraints, (has_lo ? at_least : at_most)(entry(y, index), zero));
  expr at_lo = has_lo ? ex_mul(entry(ends.lo, index), entry(y, index)) : zero;
  expr at_hi = has_hi ? ex_mul(entry(ends.hi, index), entry(y, index)) : zero;
  expr least = total(has_lo && has_hi ? ex_min(at_lo, at_hi) : ex_add(at_lo, at_hi), index);
  return length_of(ends.lo) || length_of(ends.hi) ? least_on_box(least, y, ends) : least;
}

/* A weight of 0 makes a polar infinite for some slopes, and a factor of 0 would hide that. */
static bool can_scale_polar(composite *f, expr sigma) {
  composite_list atoms = atoms_of(f);
  for (size_t k = 0; k < atoms.count; k++)
    if (!atoms.at[k]->h.gauge || (ex_is(sigma, 0) && gauge_has_data(atoms.at[k]->h.gauge)))
      return false;
  return true;
}

/* The greatest <s, a> over f(a) <= sigma is the least sigma xi + xi f*(s / xi). For gauges of the
 * registry the best xi is the polar. */
static expr support_at(program *p, model *m, const term *t, expr sigma) {
  if (can_scale_polar(t->f, sigma))
    return ex_mul(sigma, joined_polars(p, m, t->f, own_polar));
  expr level = add_variable(p, level_of_term(m, t));
  return ex_add(ex_mul(sigma, level), add_conjugates(p, m, t->f, level));
}

typedef expr support_rule(program *p, model *m, const term *t);

static expr level_support(program *p, model *m, const term *t) {
  return support_at(p, m, t, sigma_of(m, t));
}

/* The sum of c(y). An equation has no support to subtract. */
static expr add_supports(program *p, model *m, support_rule *of_level) {
  term_list terms = terms_of(m);
  expr sum = ex_number(0);
  for (const term *t = terms.at; t < terms.at + terms.count; t++)
    if (t->role == ROLE_LEVEL)
      sum = ex_sub(sum, of_level(p, m, t));
  for (const part *t = m->parts; t < m->parts + m->count; t++)
    if (!is_cost(t))
      sum = ex_add(sum, t->atom ? pairing_of(t, slope_of(t)) : least_on_bounds(p, t));
  add_equations(p, m);
  return sum;
}

/* ---- The duals ---- */

static void add_signs_of_levels(program *p) {
  for (size_t k = 0; k < p->variables.count; k++)
    if (is_symbol(p->variables.at[k], UNKNOWN_LEVEL))
      add_constraint(&p->constraints, at_least(p->variables.at[k], ex_number(0)));
}

static void put_first(program *p, constraint c) {
  constraint_list all = {0};
  add_constraint(&all, c);
  add_constraints(&all, p->constraints);
  p->constraints = all;
}

/* Makes lambda the objective. Returns alpha, which is 0 where the conjugates are. */
static expr add_level_of_cost(program *p, model *m, const term *cost) {
  p->objective = add_variable(p, level_of_term(m, cost));
  expr conjugates = add_conjugates(p, m, cost->f, p->objective);
  if (ex_is(conjugates, 0))
    return conjugates;
  expr alpha = add_variable(p, offset_of_cost(m));
  add_constraint(&p->constraints, at_most(ex_add(alpha, conjugates), ex_number(0)));
  return alpha;
}

program perspective_dual(model *m) {
  const term *cost = objective_of(terms_of(m));
  program p = over_multipliers(m);
  expr reach = add_supports(&p, m, level_support);
  if (has_closed_polar(cost->f))
    p.objective = joined_polars(&p, m, cost->f, own_polar);
  else
    reach = ex_add(reach, add_level_of_cost(&p, m, cost));
  put_first(&p, at_least(reach, ex_number(1)));
  add_signs_of_levels(&p);
  return p;
}

static program maximizing(program p, expr objective) {
  p.maximizes = true;
  p.objective = objective;
  add_signs_of_levels(&p);
  return p;
}

static program weighted_dual(model *m, support_rule *of_level, expr weight) {
  program p = over_multipliers(m);
  expr reach = add_supports(&p, m, of_level);
  expr conjugates = add_conjugates(&p, m, objective_of(terms_of(m))->f, weight);
  return maximizing(p, ex_sub(reach, conjugates));
}

program lagrange_dual(model *m) {
  return weighted_dual(m, level_support, ex_number(1));
}

/* A misfit that is minimised has the level 1, and no sigma. */
static expr support_with_misfit_as_cost(program *p, model *m, const term *t) {
  if (t == misfit_of(terms_of(m)))
    return add_conjugates(p, m, t->f, ex_number(1));
  return level_support(p, m, t);
}

program penalty_dual(model *m, expr weight) {
  return weighted_dual(m, support_with_misfit_as_cost, weight);
}

program budget_dual(model *m, expr budget) {
  program p = over_multipliers(m);
  expr reach = add_supports(&p, m, support_with_misfit_as_cost);
  expr support = support_at(&p, m, objective_of(terms_of(m)), budget);
  return maximizing(p, ex_sub(reach, support));
}

static expr named_polar(program *p, const part *t) {
  expr polar = transformed(function_letter(t), PERSPECTIVE_POLAR);
  return call_with_two(polar, slope_of(t), add_variable(p, offset_letter(t)));
}

static expr sum_of_offsets(const model *m, const term *whole) {
  expr sum = ex_number(0);
  for (const part *t = m->parts; t < m->parts + m->count; t++)
    if (t->term == whole)
      sum = ex_add(sum, offset_letter(t));
  return sum;
}

static expr lifted_support(program *p, model *m, const term *t) {
  expr polar = joined_polars(p, m, t->f, named_polar);
  return ex_sub(ex_mul(sigma_of(m, t), polar), sum_of_offsets(m, t));
}

program lifted_dual(model *m) {
  const term *cost = objective_of(terms_of(m));
  program p = over_multipliers(m);
  expr reach = add_supports(&p, m, lifted_support);
  p.objective = joined_polars(&p, m, cost->f, named_polar);
  put_first(&p, at_least(ex_add(reach, sum_of_offsets(m, cost)), ex_number(1)));
  return p;
}
