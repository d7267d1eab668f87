#include "polargen/certificate/bracket.h"

/* A range narrower than this share of its ends is placed only as well as one that wide would be. */
#define NARROWEST_RANGE PG_REAL(1e-3)

#define FEWEST_ROUNDINGS_IN_WIDTH 100

/* The share of tol, of an ordinary misfit, that is a mere trace. */
#define TRACE_OF_TOL PG_BY_PRECISION(1e-3, 1e-1)

static bool has_curved_set(const pg_problem *p) {
  for (const pg_term *t = p->terms; t < p->terms + p->count; t++)
    if (pg_is_set(t) && !pg_is_box(t->h, pg_set_of(t)))
      return true;
  return false;
}

/* Where a set is curved, y is never quite exact, and the leak stands for what is left. */
pg_real pg_narrow_bracket(pg_bracket *bracket, const pg_problem *p, bool is_reached,
                          const pg_primal *primal, const pg_dual *dual) {
  bool counts = dual->exact || (has_curved_set(p) && p->far.count == 0);
  pg_real gap = counts ? pg_abs(primal->objective - dual->bound) + dual->leak : PG_INF;
  bracket->proved = pg_max(primal->objective - gap, bracket->proved);
  if (is_reached)
    bracket->reached = pg_min(primal->objective, bracket->reached);
  return gap;
}

/* Rounding alone is excused, unless it is that of outliers and hides the other rows. */
bool pg_is_tight(const pg_bracket *bracket, const pg_problem *p, pg_real tol, pg_real width) {
  pg_real rounding = pg_value_rounding(&p->terms[PG_MISFIT]) * bracket->reached;
  pg_real unit = pg_max(width, 0) + NARROWEST_RANGE * pg_min(bracket->reached, p->far.bulk);
  pg_real excused = pg_min(PG_WORST_OVER_USUAL * rounding, PG_HIDDEN_SHARE * p->far.bulk);
  return bracket->reached < PG_INF &&
         pg_max(rounding, bracket->reached - bracket->proved) <= tol * unit + excused;
}

/* The misfit at v is no guide if g is steep, so this is at most what a parabola would reach there
 * that matches g close to its minimiser. */
pg_real pg_ordinary_misfit(const pg_problem *p, pg_real tol, const pg_real *v, pg_real misfit,
                           pg_real *work) {
  const pg_function *g = p->terms[PG_MISFIT].h;
  pg_real ordinary = pg_min(misfit - p->terms[PG_MISFIT].least, p->far.bulk),
          trace = TRACE_OF_TOL * tol;
  pg_real *r = work, *nearest = work + g->size;
  pg_add(g->size, p->c, -1, v, r);
  pg_copy(g->size, r, nearest);
  g->kernels.minimizer(g, &(pg_prox){1, NULL, r, nearest, nearest + g->size});
  if (g->kernels.derivatives && pg_is_finite(pg_largest(g->size, nearest))) {
    pg_add(g->size, r, -1, nearest, r);
    pg_add(g->size, nearest, pg_sqrt(trace), r, r);
    pg_real close = g->kernels.value(g, r) - p->terms[PG_MISFIT].least;
    ordinary = close > 0 ? pg_min(close / trace, ordinary) : ordinary;
  }
  return ordinary < PG_INF ? ordinary : 1;
}

pg_real pg_trace_of_misfit(const pg_problem *p, pg_real tol, pg_real ordinary) {
  return p->terms[PG_MISFIT].least * (1 + PG_FEW_ROUNDINGS) + TRACE_OF_TOL * tol * ordinary;
}

/* g's infimum is a bound that needs no y. */
static bool places_end(const pg_bracket *end, const pg_problem *p, pg_real tol, pg_real ordinary,
                       pg_real width) {
  return end->reached <= p->terms[PG_MISFIT].least + tol * ordinary ||
         pg_is_tight(end, p, tol, width);
}

/* A width within rounding is none at all. Any other must be known to a hundredth. */
static bool is_resolved(const pg_problem *p, pg_real empty, pg_real width) {
  pg_real rounding = pg_value_rounding(&p->terms[PG_MISFIT]) * empty;
  return width <= rounding || width >= FEWEST_ROUNDINGS_IN_WIDTH * rounding;
}

void pg_judge_range(const pg_problem *p, pg_real tol, pg_real ordinary, const pg_bracket *least,
                    const pg_bracket *empty, pg_sigma_range *range) {
  pg_real width = empty->reached - least->reached;
  pg_real trace = pg_trace_of_misfit(p, tol, ordinary);
  range->least = least->reached <= trace && empty->reached > trace ? p->terms[PG_MISFIT].least
                                                                   : least->reached;
  range->empty = empty->reached;
  if (places_end(least, p, tol, ordinary, pg_min(width, least->reached)) &&
      places_end(empty, p, tol, ordinary, width) && is_resolved(p, empty->reached, width))
    range->status = PG_OPTIMAL;
}
