#include "polargen/certificate/verdicts.h"

/* The delta of `infeasible`: this, or as much more as rounding needs, up to the second. */
#define LEAST_DELTA PG_BY_PRECISION(1e-13, 1e-6)
#define LARGEST_DELTA PG_BY_PRECISION(1e-9, 1e-4)

/* Infinite if either is NaN. */
static pg_real worse_error(pg_real a, pg_real b) {
  if (a >= b)
    return a;
  return b > a ? b : PG_INF;
}

static pg_real relative_error(pg_real error, pg_real unit) {
  return error == 0 ? 0 : worse_error(error / pg_max(unit, 0), 0);
}

pg_real pg_infeasibility(const pg_problem *p, const pg_primal *primal) {
  pg_real error = 0;
  for (size_t k = 0; k < p->count; k++) {
    const pg_standing *own = &primal->of[k];
    if (p->terms[k].sigma > 0)
      error = worse_error(error, own->value / p->terms[k].sigma - 1);
    error = worse_error(error, relative_error(own->distance, own->span));
  }
  return error;
}

bool pg_is_feasible(const pg_problem *p, const pg_primal *primal) {
  for (size_t k = 0; k < p->count; k++) {
    const pg_term *t = &p->terms[k];
    const pg_standing *own = &primal->of[k];
    if (!(own->distance <= own->noise) ||
        (t->role == PG_LEVEL && !(own->value <= pg_sigma_to_rounding(t))))
      return false;
  }
  return true;
}

pg_real pg_gain_by_misses(const pg_problem *p, const pg_primal *primal, const pg_dual *dual) {
  pg_real gain = 0;
  for (size_t k = 0; k < p->count; k++) {
    const pg_standing *own = &primal->of[k];
    if (p->terms[k].role == PG_LEVEL)
      gain += pg_max(own->value - p->terms[k].sigma, 0) * (dual->xi[k] * dual->scale);
    gain += dual->length[k] * own->distance;
  }
  return gain;
}

pg_real pg_rounding_of_levels(const pg_problem *p, const pg_dual *dual) {
  pg_real worth = 0;
  for (size_t k = 0; k < p->count; k++)
    if (p->terms[k].role == PG_LEVEL)
      worth += pg_value_rounding(&p->terms[k]) * p->terms[k].sigma * (dual->xi[k] * dual->scale);
  return worth;
}

/* The rounding in <y, K x>, in <y, c> and in the levels. */
static pg_real rounding_in_bound(const pg_problem *p, const pg_primal *primal,
                                 const pg_dual *dual) {
  pg_real entry = PG_EPSILON * (primal->length + p->length) / pg_sqrt((pg_real)p->m);
  return entry * pg_norm(p->count, dual->length) + pg_rounding_of_levels(p, dual);
}

pg_real pg_sure_bound(const pg_problem *p, const pg_primal *primal, const pg_dual *dual) {
  pg_real rounding = rounding_in_bound(p, primal, dual), blur = p->terms[PG_MISFIT].blur;
  if (p->far.count > 0 && blur > 0) /* that of the pinned entries, times the caller's outliers */
    rounding += blur * dual->xi[PG_MISFIT] * dual->scale;
  return pg_max(dual->bound - PG_WORST_OVER_USUAL * rounding, -PG_INF);
}

/* The gap, and the rounding below which it means nothing.
 * Then what x gains by its misses, beside what y proves over the least cost: a y that proves
 * nothing does not know the multipliers, and so excuses no miss. */
pg_real pg_objective_error(const pg_problem *p, const pg_primal *primal, const pg_dual *dual) {
  pg_real f = primal->objective, proved = pg_min(f, dual->bound), least = pg_least_cost(p);
  pg_real gain = pg_gain_by_misses(p, primal, dual);
  pg_real error =
      worse_error(pg_abs(f - dual->bound) + dual->leak, rounding_in_bound(p, primal, dual));
  error = relative_error(error, proved);
  if (pg_is_feasible(p, primal))
    return worse_error(error, relative_error(gain, proved));
  return proved > least ? worse_error(error, gain / (proved - least)) : PG_INF;
}

pg_real pg_total_error(const pg_problem *p, const pg_primal *primal, const pg_dual *dual) {
  return worse_error(pg_objective_error(p, primal, dual), pg_infeasibility(p, primal));
}

/* c(y) where each cost is only its domain. Leaves in `rest` the part of s along which x is not
 * bounded. */
static pg_real support_without_costs(const pg_problem *p, const pg_point *point,
                                     const pg_dual *dual, pg_real *rest) {
  pg_real support = dual->of_rows;
  for (const pg_term *t = p->terms; t < p->terms + p->count; t++) {
    if (t->on_x || pg_is_constraint(t) || pg_largest(t->size, point->y + t->at) == 0)
      continue;
    pg_real reach = pg_support_of_set(p, t, PG_DOMAIN, point, rest, rest + t->size);
    if (!(pg_largest(t->size, rest) == 0))
      return -PG_INF;
    support -= t->role == PG_COST ? reach : 0;
  }
  if (p->terms[PG_OBJECTIVE].on_x && p->terms[PG_OBJECTIVE].role == PG_LEVEL) {
    pg_find_violation(p, point, rest, rest + p->n);
    return support + (dual->support - dual->of_rows);
  }
  for (const pg_term *t = p->terms; t < p->terms + p->count; t++)
    if (t->on_x)
      support -= pg_support_of_set(p, t, pg_set_of(t), point, rest + t->at, rest + p->n);
  return support;
}

/* A feasible x has <s, x> >= c(y). Where x is not bounded, that takes an x with some
 * |a_j| |x_j| of at least c(y) / (sum of |s_j| / |a_j|), which must be absurdly large. */
bool pg_proves_infeasible(const pg_problem *p, const pg_point *point, const pg_dual *dual,
                          pg_real *work) {
  if (PG_HAS_OUTLIERS &&
      !pg_is_pinned(&p->far, p->terms[PG_MISFIT].h, p->c,
                    pg_is_constraint(&p->terms[PG_MISFIT]) ? dual->xi[PG_MISFIT] : 0, point->y))
    return false;
  pg_real *rest = work, sum = 0, y_norm = pg_norm(p->m, point->y);
  pg_real support = support_without_costs(p, point, dual, rest);
  if (!(support > PG_ROUNDING_IN_PRODUCT * y_norm * pg_max(pg_norm(p->m, p->c), p->length)))
    return false;
  PG_SIMD_SUM(sum)
  for (size_t j = 0; j < p->n; j++)
    sum += pg_abs(rest[j]) / p->norms[j];
  pg_real usual = PG_EPSILON * y_norm * (pg_real)p->n / PG_WORST_OVER_USUAL;
  pg_real rounding = 2 * PG_EPSILON * y_norm * (pg_real)p->n, unit = support / p->length;
  return sum <= pg_max(rounding, LEAST_DELTA * unit) && sum + usual <= LARGEST_DELTA * unit;
}
