#include "polargen/start.h"

pg_real pg_start_at_origin(pg_monitor *monitor) {
  const pg_problem *p = monitor->whole;
  pg_point *latest = &monitor->latest;
  pg_fill(p->n, 0, latest->x);
  pg_fill(p->m, 0, latest->v);
  pg_fill(p->m, latest->xi = 0, latest->y);
  pg_fill(p->n, 0, latest->s);
  pg_real least = p->f->kernels.minimizer(
      p->f, &(pg_prox){1, NULL, latest->s, latest->x + p->first, monitor->work});
  monitor->whole->least = monitor->part->least = least;
  pg_real largest = pg_largest(p->n, latest->x);
  if (!pg_is_finite(largest))
    pg_fill(p->n, 0, latest->x);
  else if (largest > 0)
    pg_times(&p->K, latest->x, latest->v);
  return least;
}

static void forget_best(pg_monitor *monitor, pg_real least) {
  const pg_problem *p = monitor->whole;
  pg_copy(p->n, monitor->latest.x, monitor->best.x);
  pg_copy(p->m, monitor->latest.v, monitor->best.v);
  pg_fill(p->m, monitor->best.xi = 0, monitor->best.y);
  pg_fill(p->n, 0, monitor->best.s);
  monitor->dual = pg_trivial_dual(least);
  monitor->primal = pg_measure_primal(p, &monitor->best, monitor->work);
  monitor->error = pg_total_error(p, &monitor->primal, &monitor->dual);
}

void pg_judge_origin(pg_monitor *monitor, pg_real least, pg_real least_misfit) {
  const pg_problem *p = monitor->whole;
  pg_primal primal = pg_measure_primal(p, &monitor->latest, monitor->work);
  pg_dual none = pg_trivial_dual(least);
  if (!(pg_sigma_to_rounding(p) >= least_misfit))
    pg_finish(monitor, PG_INFEASIBLE); /* no fit at all is close enough, so c(0) is infinite */
  else if (pg_total_error(p, &primal, &none) <= monitor->settings.tol)
    pg_finish(monitor, PG_OPTIMAL);
  if (monitor->finished)
    forget_best(monitor, least);
}

void pg_guess_dual(pg_monitor *monitor) {
  const pg_problem *p = monitor->whole;
  pg_real *residual = monitor->local.v, *nearest = monitor->work;
  pg_projection onto = {{0, NULL, residual, nearest, nearest + p->m}, nearest + 2 * p->m, false};
  pg_add(p->m, p->c, -1, monitor->latest.v, residual);
  pg_copy(p->m, residual, nearest);
  pg_project(p->g, p->level, &onto);
  pg_add(p->m, residual, -1, nearest, monitor->latest.y);
  monitor->latest.xi = onto.at.theta;
}

void pg_start_cold(pg_monitor *monitor, pg_real least) {
  forget_best(monitor, least);
  pg_admit_dual(monitor->whole, &monitor->latest, monitor->work);
  pg_certify(monitor, true);
}

/* A stored product spares a pass over A, but only a fresh one may prove anything. */
bool pg_start_warm(pg_monitor *monitor, pg_real least, bool same_matrix) {
  const pg_problem *p = monitor->whole;
  pg_point *latest = &monitor->latest, spare = *latest;
  *latest = monitor->best;
  monitor->best = spare;
  if (p->f->kernels.clip)
    p->f->kernels.clip(p->f, latest->x + p->first);
  pg_times(&p->K, latest->x, latest->v);
  pg_admit_dual(p, latest, monitor->work);
  forget_best(monitor, least);
  monitor->latest_dual = pg_measure_dual(p, latest, false, monitor->work);
  pg_real error =
      pg_min(pg_total_error(p, &monitor->primal, &monitor->latest_dual), monitor->error);
  if (!same_matrix || error <= monitor->settings.tol)
    pg_certify(monitor, false);
  return monitor->finished || monitor->latest_dual.bound > least;
}
