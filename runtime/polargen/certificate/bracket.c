#include "polargen/certificate/bracket.h"

/* A range narrower than this share of its ends is placed only as well as one that wide would be. */
#define NARROWEST_RANGE PG_REAL(1e-3)

#define FEWEST_ROUNDINGS_IN_WIDTH 100

/* The share of tol, of an ordinary misfit, that is a mere trace. */
#define TRACE_OF_TOL PG_BY_PRECISION(1e-3, 1e-1)

/* Where f's set is curved, y is never quite exact, and the leak stands for what is left. */
pg_real pg_narrow_bracket(pg_bracket *bracket, const pg_problem *p, pg_real tol,
                          const pg_primal *primal, const pg_dual *dual) {
  bool curved_set = !pg_is_box(p->f, pg_set_to_fit(p));
  bool counts = dual->exact || (curved_set && p->far.count == 0);
  pg_real gap = counts ? pg_abs(primal->misfit - dual->bound) + dual->leak : PG_INF;
  bracket->proved = pg_max(primal->misfit - gap, bracket->proved);
  if (pg_is_in_domain(p, primal, tol))
    bracket->reached = pg_min(primal->misfit, bracket->reached);
  return gap;
}

/* Rounding alone is excused, unless it is that of outliers and hides the other rows. */
bool pg_is_tight(const pg_bracket *bracket, const pg_problem *p, pg_real tol, pg_real width) {
  pg_real rounding = pg_misfit_rounding(p) * bracket->reached;
  pg_real unit = pg_max(width, 0) + NARROWEST_RANGE * pg_min(bracket->reached, p->far.bulk);
  pg_real excused = pg_min(PG_WORST_OVER_USUAL * rounding, PG_HIDDEN_SHARE * p->far.bulk);
  return bracket->reached < PG_INF &&
         pg_max(rounding, bracket->reached - bracket->proved) <= tol * unit + excused;
}

/* The misfit at v is no guide if g is steep, so this is at most what a parabola would reach there
 * that matches g close to its minimiser. */
pg_real pg_ordinary_misfit(const pg_problem *p, pg_real tol, const pg_real *v, pg_real misfit,
                           pg_real *work) {
  pg_real ordinary = pg_min(misfit - p->least_misfit, p->far.bulk), trace = TRACE_OF_TOL * tol;
  pg_real *r = work, *nearest = work + p->m;
  pg_add(p->m, p->c, -1, v, r);
  pg_copy(p->m, r, nearest);
  p->g->kernels.minimizer(p->g, &(pg_prox){1, NULL, r, nearest, nearest + p->m});
  if (p->g->kernels.derivatives && pg_is_finite(pg_largest(p->m, nearest))) {
    pg_add(p->m, r, -1, nearest, r);
    pg_add(p->m, nearest, pg_sqrt(trace), r, r);
    pg_real close = p->g->kernels.value(p->g, r) - p->least_misfit;
    ordinary = close > 0 ? pg_min(close / trace, ordinary) : ordinary;
  }
  return ordinary < PG_INF ? ordinary : 1;
}

pg_real pg_trace_of_misfit(const pg_problem *p, pg_real tol, pg_real ordinary) {
  return p->least_misfit * (1 + PG_FEW_ROUNDINGS) + TRACE_OF_TOL * tol * ordinary;
}

/* g's infimum is a bound that needs no y. */
static bool places_end(const pg_bracket *end, const pg_problem *p, pg_real tol, pg_real ordinary,
                       pg_real width) {
  return end->reached <= p->least_misfit + tol * ordinary || pg_is_tight(end, p, tol, width);
}

/* A width within rounding is none at all. Any other must be known to a hundredth. */
static bool is_resolved(const pg_problem *p, pg_real empty, pg_real width) {
  pg_real rounding = pg_misfit_rounding(p) * empty;
  return width <= rounding || width >= FEWEST_ROUNDINGS_IN_WIDTH * rounding;
}

void pg_judge_range(const pg_problem *p, pg_real tol, pg_real ordinary, const pg_bracket *least,
                    const pg_bracket *empty, pg_sigma_range *range) {
  pg_real width = empty->reached - least->reached;
  pg_real trace = pg_trace_of_misfit(p, tol, ordinary);
  range->least =
      least->reached <= trace && empty->reached > trace ? p->least_misfit : least->reached;
  range->empty = empty->reached;
  if (places_end(least, p, tol, ordinary, pg_min(width, least->reached)) &&
      places_end(empty, p, tol, ordinary, width) && is_resolved(p, empty->reached, width))
    range->status = PG_OPTIMAL;
}
