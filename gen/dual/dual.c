/* A term h(o + d M x), with signs d, sees the slope s = d z if it is a cost and s = -d y if not.
 * Its offset adds <o, s> to c(y), or takes that from the conjugate. */
#include "dual/dual.h"

#include "dual/conjugates.h"

static bool is_cost(const part *t) {
  return t->term->role == ROLE_COST;
}

bool has_gauge_dual(const model *m) {
  for (const part *t = m->parts; t < m->parts + m->count; t++)
    if (t->term->role != ROLE_SET && !is_gauge(t->h))
      return false;
  return true;
}

/* ---- The equations ---- */

/* The first cost on x itself, or NULL. Its multiplier takes up the equation of x. */
static const part *direct_cost(const model *m) {
  for (const part *t = m->parts; t < m->parts + m->count; t++)
    if (is_cost(t) && t->term->map.of[BLOCK_X].kind == LINEAR_IDENTITY &&
        !uses_block(t, BLOCK_INTERCEPT))
      return t;
  return NULL;
}

/* sum M^T y - sum D^T z, without the direct cost. */
static expr imbalance(const model *m, x_block which) {
  expr sum = ex_number(0);
  for (const part *t = m->parts; t < m->parts + m->count; t++)
    if (t != direct_cost(m))
      sum = (is_cost(t) ? ex_sub : ex_add)(sum, adjoint_image(t, which, multiplier_letter(t)));
  return sum;
}

expr multiplier_of(const part *t) {
  return t == direct_cost(t->model) ? imbalance(t->model, BLOCK_X) : multiplier_letter(t);
}

static void add_equations(program *p, const model *m) {
  for (x_block which = 0; which < BLOCK_COUNT; which++) {
    expr sum = imbalance(m, which);
    if (!ex_is(sum, 0) && !(which == BLOCK_X && direct_cost(m)))
      add_constraint(&p->constraints, equal_to(sum, ex_number(0)));
  }
}

static program over_multipliers(const model *m) {
  program p = {0};
  for (const part *t = m->parts; t < m->parts + m->count; t++)
    if (t != direct_cost(m))
      add_variable(&p, multiplier_letter(t));
  return p;
}

/* ---- The rule of each role ---- */

static expr slope_of(const part *t) {
  return slope_at(t, multiplier_of(t));
}

expr pairing_of(const part *t, expr slope) {
  expr offset = image_of_zero(t), index = entry_index(t);
  return total(ex_mul(entry(offset, index), entry(slope, index)), index);
}

/* The greatest <s, a> over the set. An end that is infinite gives s a sign. */
static expr set_support(program *p, const part *t, expr slope) {
  range ends = t->term->bounds;
  expr index = entry_index(t), s = entry(slope, index), zero = ex_number(0);
  bool has_lo = !ex_is_infinite(ends.lo), has_hi = !ex_is_infinite(ends.hi);
  if (!has_lo || !has_hi)
    add_constraint(&p->constraints,
                   (constraint){has_hi ? NULL : zero, ex_neg(s), .hi = has_lo ? NULL : zero});
  expr at_lo = has_lo ? ex_mul(ends.lo, s) : zero, at_hi = has_hi ? ex_mul(ends.hi, s) : zero;
  return total(has_lo && has_hi ? ex_max(at_lo, at_hi) : ex_add(at_lo, at_hi), index);
}

/* The greatest <s, a> over h(a) <= sigma is the least sigma xi + xi h*(s / xi). For a gauge of the
 * registry the best xi is the polar. */
static expr level_support(program *p, const part *t, expr slope) {
  expr sigma = in_letters(t->model, t->term->sigma);
  if (t->h->gauge)
    return ex_mul(sigma, gauge_polar(t, slope));
  expr level = add_variable(p, level_letter(t));
  return ex_add(ex_mul(sigma, level), add_conjugate(p, t, slope, level));
}

typedef expr support_rule(program *p, const part *t, expr slope);

/* The sum of c(y). */
static expr add_supports(program *p, const model *m, support_rule *of_level) {
  expr sum = ex_number(0);
  for (const part *t = m->parts; t < m->parts + m->count; t++) {
    if (is_cost(t))
      continue;
    expr slope = slope_of(t),
         support = (t->term->role == ROLE_SET ? set_support : of_level)(p, t, slope);
    sum = ex_add(sum, ex_sub(pairing_of(t, slope), support));
  }
  return sum;
}

/* The sum of level f*(z / level). */
static expr add_costs(program *p, const model *m, expr level) {
  expr sum = ex_number(0);
  for (const part *t = m->parts; t < m->parts + m->count; t++)
    if (is_cost(t))
      sum =
          ex_add(sum, ex_sub(add_conjugate(p, t, slope_of(t), level), pairing_of(t, slope_of(t))));
  return sum;
}

/* The polar of a sum of gauges of the registry is the greatest of their polars. NULL for any other
 * objective. */
static expr polar_of_costs(const model *m) {
  expr polar = NULL;
  for (const part *t = m->parts; t < m->parts + m->count; t++) {
    if (!is_cost(t))
      continue;
    if (!t->h->gauge || !ex_is(image_of_zero(t), 0))
      return NULL;
    expr own = gauge_polar(t, slope_of(t));
    polar = polar ? ex_max(polar, own) : own;
  }
  return polar;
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
static expr add_level_of_costs(program *p, const model *m) {
  const part *first = first_part(m, ROLE_COST);
  p->objective = add_variable(p, level_letter(first));
  expr costs = add_costs(p, m, p->objective);
  if (ex_is(costs, 0))
    return costs;
  expr alpha = add_variable(p, offset_letter(first));
  add_constraint(&p->constraints, at_most(ex_add(alpha, costs), ex_number(0)));
  return alpha;
}

program perspective_dual(model *m) {
  program p = over_multipliers(m);
  expr reach = add_supports(&p, m, level_support);
  add_equations(&p, m);
  p.objective = polar_of_costs(m);
  if (!p.objective)
    reach = ex_add(reach, add_level_of_costs(&p, m));
  put_first(&p, at_least(reach, ex_number(1)));
  add_signs_of_levels(&p);
  return p;
}

program lagrange_dual(model *m) {
  program p = over_multipliers(m);
  expr reach = add_supports(&p, m, level_support);
  add_equations(&p, m);
  p.maximizes = true;
  p.objective = ex_sub(reach, add_costs(&p, m, ex_number(1)));
  add_signs_of_levels(&p);
  return p;
}

static expr named_polar(program *p, const part *t, expr slope) {
  expr polar = transformed(function_letter(t), PERSPECTIVE_POLAR);
  return call_with_two(polar, slope, add_variable(p, offset_letter(t)));
}

static expr lifted_support(program *p, const part *t, expr slope) {
  expr sigma = in_letters(t->model, t->term->sigma);
  return ex_sub(ex_mul(sigma, named_polar(p, t, slope)), offset_letter(t));
}

program lifted_dual(model *m) {
  program p = over_multipliers(m);
  expr reach = add_supports(&p, m, lifted_support);
  add_equations(&p, m);
  for (const part *t = m->parts; t < m->parts + m->count; t++) {
    if (!is_cost(t))
      continue;
    expr polar = named_polar(&p, t, slope_of(t));
    p.objective = p.objective ? ex_max(p.objective, polar) : polar;
    reach = ex_add(reach, ex_add(offset_letter(t), pairing_of(t, slope_of(t))));
  }
  put_first(&p, at_least(reach, ex_number(1)));
  return p;
}
