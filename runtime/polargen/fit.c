#include "polargen/fit.h"

#include "polargen/interior.h"
#include "polargen/newton.h"

static pg_primal measure_latest(pg_monitor *monitor) {
  return pg_measure_primal(monitor->whole, &monitor->latest, monitor->work);
}

/* Minimises the misfit on the part, stopping early at `enough`. Returns whether it got its answer.
 */
static bool run_fit(pg_stages *st, pg_goal goal, pg_real enough, pg_fit fit) {
  pg_monitor *monitor = &st->monitor;
  pg_problem *part = &st->set.part;
  pg_real misfit = measure_latest(monitor).misfit;
  part->goal = goal;
  part->level = enough;
  monitor->fit = fit;
  monitor->fitted = false;
  if (pg_interior_can_run(st))
    pg_interior(monitor, &st->system,
                (pg_overestimate){misfit < PG_INF ? misfit : (pg_real)part->m, 1, false},
                st->scratch);
  if (!monitor->fitted && !monitor->finished)
    pg_newton(monitor, &st->system, 300, st->scratch);
  part->goal = PG_MEET_SIGMA;
  part->level = monitor->whole->level;
  return monitor->fitted;
}

static bool fit_toward_sigma(pg_stages *st, pg_goal goal, pg_real enough) {
  return run_fit(st, goal, enough, (pg_fit){.reached = PG_INF});
}

/* The misfit that lies this share of the way from g's infimum to sigma, or the lowest level. */
static pg_real misfit_at_share(const pg_stages *st, pg_real share) {
  const pg_problem *whole = st->monitor.whole;
  return whole->level > 0 ? st->least_misfit + share * (whole->sigma - st->least_misfit) : 0;
}

/* An intercept alone is cheap enough to fit in full. */
static void fit_empty_model(pg_stages *st) {
  pg_real share = st->set.part.f->size == 0 ? st->monitor.settings.tol / 1000 : PG_REAL(0.5);
  fit_toward_sigma(st, PG_FIT_MINIMIZERS, misfit_at_share(st, share));
  pg_certify(&st->monitor, true);
}

void pg_try_empty_model(pg_stages *st) {
  const pg_monitor *monitor = &st->monitor;
  if (!monitor->finished && pg_largest(monitor->whole->m, monitor->best.y) == 0 &&
      pg_choose_free_columns(&st->set, st->scratch))
    fit_empty_model(st);
}

void pg_improve_intercept(pg_stages *st) {
  pg_monitor *monitor = &st->monitor;
  const pg_problem *whole = monitor->whole;
  if (whole->first == 0 || whole->centred || monitor->primal.misfit <= st->least_misfit ||
      !pg_choose_free_columns(&st->set, st->scratch) || st->set.part.n > 1)
    return;
  monitor->finished = false;
  fit_empty_model(st);
}

void pg_seek_feasibility(pg_stages *st) {
  pg_monitor *monitor = &st->monitor;
  const pg_problem *whole = monitor->whole;
  if (monitor->finished)
    return;
  do {
    bool fitted = fit_toward_sigma(st, PG_FIT_DOMAIN, misfit_at_share(st, PG_REAL(0.5)));
    pg_primal primal = measure_latest(monitor);
    bool meets = whole->level > 0 ? primal.misfit < whole->sigma
                                  : primal.distance <= monitor->settings.tol * whole->b_length;
    pg_certify(monitor, true);
    monitor->outgrown = !st->set.everything && !(fitted && meets);
    monitor->shortfall = 0;
    st->rounds += PG_FREE_ROUNDS;
  } while (pg_has_grown(st));
}

/* A misfit within this share of tol of g's infimum counts as that, which a fit may never attain. */
#define TRACE_OF_TOL PG_BY_PRECISION(1e-3, 1e-1)

/* The size of an ordinary misfit above g's infimum. The latest one is no guide if g is steep, so
 * this is at most what a parabola would reach that matches g close to its minimiser. */
static pg_real ordinary_misfit(pg_stages *st, pg_real trace) {
  pg_monitor *monitor = &st->monitor;
  const pg_problem *p = monitor->whole;
  pg_real misfit = pg_min(measure_latest(monitor).misfit - st->least_misfit, p->far.bulk);
  pg_real *r = monitor->work, *nearest = r + p->m;
  pg_add(p->m, p->c, -1, monitor->latest.v, r);
  pg_copy(p->m, r, nearest);
  p->g->kernels.minimizer(p->g, &(pg_prox){1, NULL, r, nearest, nearest + p->m});
  if (p->g->kernels.derivatives && pg_is_finite(pg_largest(p->m, nearest))) {
    pg_add(p->m, r, -1, nearest, r);
    pg_add(p->m, nearest, pg_sqrt(trace), r, r);
    pg_real close = p->g->kernels.value(p->g, r) - st->least_misfit;
    misfit = close > 0 ? pg_min(close / trace, misfit) : misfit;
  }
  return misfit < PG_INF ? misfit : 1;
}

/* The least misfit on the part, given one that the latest point has reached. */
static pg_fit least_on_part(pg_stages *st, pg_goal goal, pg_real known) {
  pg_monitor *monitor = &st->monitor;
  pg_real trace = TRACE_OF_TOL * monitor->settings.tol, unit = ordinary_misfit(st, trace);
  pg_real enough = st->least_misfit * (1 + 4 * PG_EPSILON) + trace * unit;
  pg_fit fit = {true, goal == PG_FIT_DOMAIN ? known : 0, known, st->least_misfit};
  if (!run_fit(st, goal, enough, fit) &&
      monitor->fit.reached > st->least_misfit + monitor->settings.tol * unit)
    return monitor->fit;
  fit = monitor->fit;
  if (goal == PG_FIT_DOMAIN && fit.reached <= enough)
    fit.reached = st->least_misfit;
  if (!monitor->fitted || fit.reached <= enough)
    fit.proved = fit.reached;
  return fit;
}

void pg_measure_range(pg_stages *st, pg_sigma_range *range) {
  pg_monitor *monitor = &st->monitor;
  pg_primal origin = measure_latest(monitor);
  pg_real start = origin.distance == 0 ? origin.misfit : PG_INF;
  pg_fit empty = {true, 0, start, start};
  if (start > st->least_misfit && pg_choose_free_columns(&st->set, st->scratch) &&
      !(st->set.part.f->size == 0 && monitor->whole->centred))
    empty = least_on_part(st, PG_FIT_MINIMIZERS, start);
  pg_fit least = empty;
  pg_choose_all_columns(&st->set);
  if (empty.reached > st->least_misfit)
    least = least_on_part(st, PG_FIT_DOMAIN, empty.reached);
  pg_real width = empty.reached - least.reached;
  bool proved = pg_fit_is_proved(monitor, &empty, width) &&
                pg_fit_is_proved(monitor, &least, pg_min(width, least.reached));
  range->status = proved && !monitor->chasing ? PG_OPTIMAL : monitor->status;
  range->least = least.reached;
  range->empty = empty.reached;
}
