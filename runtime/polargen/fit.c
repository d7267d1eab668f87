#include "polargen/fit.h"

#include "polargen/interior.h"
#include "polargen/newton.h"

static pg_primal measure_latest(pg_monitor *monitor) {
  return pg_measure_primal(monitor->whole, &monitor->latest, monitor->work);
}

/* Minimises the misfit on the part, stopping early at `enough`. Returns whether it got its answer.
 */
static bool run_fit(pg_stages *st, pg_goal goal, pg_real enough) {
  pg_monitor *monitor = &st->monitor;
  pg_problem *part = &st->set.part;
  pg_real misfit = measure_latest(monitor).misfit;
  part->goal = goal;
  part->level = enough;
  monitor->fit = PG_INF;
  monitor->fitted = false;
  if (pg_interior_can_run(st))
    pg_interior(monitor, &st->system,
                (pg_overestimate){misfit < PG_INF ? misfit : (pg_real)part->m, 1}, st->scratch);
  if (!monitor->fitted && !monitor->finished)
    pg_newton(monitor, &st->system, 300, st->scratch);
  part->goal = PG_MEET_SIGMA;
  part->level = monitor->whole->level;
  return monitor->fitted;
}

/* The misfit that lies this share of the way from g's infimum to sigma, or the lowest level. */
static pg_real misfit_at_share(const pg_stages *st, pg_real share) {
  const pg_problem *whole = st->monitor.whole;
  return whole->level > 0 ? st->least_misfit + share * (whole->sigma - st->least_misfit) : 0;
}

/* An intercept alone is cheap enough to fit in full. */
static void fit_empty_model(pg_stages *st) {
  pg_real share = st->set.part.f->size == 0 ? st->monitor.settings.tol / 1000 : PG_REAL(0.5);
  run_fit(st, PG_FIT_MINIMIZERS, misfit_at_share(st, share));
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
  if (whole->first == 0 || whole->g->radial || monitor->primal.misfit <= st->least_misfit ||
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
    bool fitted = run_fit(st, PG_FIT_DOMAIN, misfit_at_share(st, PG_REAL(0.5)));
    pg_primal primal = measure_latest(monitor);
    bool meets = whole->level > 0 ? primal.misfit < whole->sigma
                                  : primal.distance <= monitor->settings.tol * whole->b_length;
    pg_certify(monitor, true);
    monitor->outgrown = !st->set.everything && !(fitted && meets);
    monitor->shortfall = 0;
    st->rounds += PG_FREE_ROUNDS;
  } while (pg_has_grown(st));
}

/* The least misfit on the part, which is at most `known`. One that is a trace of that above g's
 * infimum counts as the infimum, which a fit may never attain. */
static pg_real least_on_part(pg_stages *st, pg_goal goal, pg_real known, pg_status *status) {
  pg_monitor *monitor = &st->monitor;
  pg_real unit = pg_min(measure_latest(monitor).misfit, known);
  pg_real trace = (unit < PG_INF ? unit : 1) * monitor->settings.tol * PG_BY_PRECISION(1e-3, 1e-1);
  st->set.part.sigma = PG_INF;
  if (!run_fit(st, goal, st->least_misfit + trace))
    *status = monitor->status;
  bool reached = goal == PG_FIT_DOMAIN && monitor->fit <= st->least_misfit + trace;
  return reached ? st->least_misfit : pg_min(monitor->fit, known);
}

void pg_measure_range(pg_stages *st, pg_sigma_range *range) {
  pg_primal origin = measure_latest(&st->monitor);
  range->status = PG_OPTIMAL;
  range->empty = origin.distance == 0 ? origin.misfit : PG_INF;
  if (range->empty > st->least_misfit && pg_choose_free_columns(&st->set, st->scratch))
    range->empty = least_on_part(st, PG_FIT_MINIMIZERS, range->empty, &range->status);
  range->least = range->empty;
  pg_choose_all_columns(&st->set);
  if (range->empty > st->least_misfit)
    range->least = least_on_part(st, PG_FIT_DOMAIN, range->empty, &range->status);
}
