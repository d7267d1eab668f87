#include "polargen/strategy.h"

#include "polargen/chambolle_pock.h"
#include "polargen/fit.h"
#include "polargen/start.h"

/* Semismooth Newton finds the kinks of a polyhedral misfit only a few at a time. */
static bool misfit_suits_newton(const pg_problem *p) {
  const pg_function *g = p->g;
  bool curved = g->radial || g->kernels.derivatives || p->level == 0;
  for (size_t k = 0; k < g->piece_count; k++)
    curved = curved || g->piece(g, k).curvature > 0;
  return curved;
}

/* A smooth misfit's prox is a search in every entry, which the interior method does without. */
static bool prox_is_dear(const pg_stages *st) {
  const pg_problem *p = &st->set.part;
  return p->g->kernels.derivatives && pg_interior_can_run(st) &&
         pg_factor_cost(&st->system, p->n) < 10 * pg_step_cost(p);
}

/* As many steps of Chambolle-Pock as cost what the finish would. That takes the most steps for the
 * spectral gauges. Without a factor, each takes hundreds of conjugate gradients. */
static long cp_patience(const pg_stages *st) {
  const pg_problem *p = &st->set.part;
  bool newton = misfit_suits_newton(p);
  pg_real factor = pg_factor_cost(&st->system, newton && p->f->sparse ? p->n - p->n / 3 : p->n);
  pg_real steps = p->f->kernels.rotate && !p->f->sparse ? 12 : newton ? 4 : 7;
  return (long)(steps * (3 + pg_min(factor / pg_step_cost(p), 400)));
}

/* Alternates the two methods that always apply, for ever longer, while that still gains. */
static void persevere(pg_stages *st) {
  pg_monitor *monitor = &st->monitor;
  long effort = 50;
  for (int idle = 0; !monitor->finished; effort += effort < 400 ? effort : 0) {
    pg_real before = monitor->error;
    pg_return_to_best(st);
    pg_run_newton(st, false, effort);
    pg_run_chambolle_pock(st, 8 * effort);
    pg_has_grown(st);
    idle = monitor->error < before * PG_REAL(0.8) ? 0 : idle + 1;
    if (idle == 3 && !monitor->finished)
      pg_finish(monitor, PG_NUMERICAL_ERROR);
  }
}

/* Each step runs only if those before it have left the problem unsolved. */
void pg_finish_surely(pg_stages *st) {
  pg_monitor *monitor = &st->monitor;
  if (!monitor->finished &&
      !(pg_norm(monitor->whole->m, monitor->latest.v) < 1000 * monitor->whole->length)) {
    pg_start_at_origin(monitor); /* Newton has run off, as it does when sigma cannot be met */
    monitor->latest_dual = monitor->dual;
  }
  pg_run_interior(st, 4, false);
  pg_seek_feasibility(st);
  pg_run_interior(st, 10, true);
  for (int attempt = 0; attempt < 2 && pg_interior_can_run(st); attempt++) {
    pg_return_to_best(st);
    pg_run_interior(st, attempt == 0 ? 1000 : 100000, false);
  }
  persevere(st);
}

static void run_automatically(pg_stages *st, bool warm) {
  const pg_problem *whole = st->monitor.whole;
  bool newton = misfit_suits_newton(whole);
  pg_choose_first_columns(st, warm);
  if (warm)
    pg_run_newton(st, true, newton ? 12 : 4);
  if (!prox_is_dear(st)) {
    do
      pg_run_chambolle_pock(st, cp_patience(st));
    while (pg_has_grown(st));
    if (newton)
      pg_run_newton(st, true, 12);
  }
  if (!pg_interior_can_run(st) || whole->f->ranked) /* the sorted norm's cone is large */
    pg_run_newton(st, false, 100);
  pg_finish_surely(st);
}

void pg_run_method(pg_stages *st, bool warm) {
  pg_monitor *monitor = &st->monitor;
  pg_method method = monitor->settings.method;
  if (!warm)
    pg_try_empty_model(st);
  if (monitor->finished)
    return;
  if (method == PG_AUTO) {
    run_automatically(st, warm);
    return;
  }
  pg_choose_all_columns(&st->set);
  pg_chambolle_pock(monitor, method == PG_CP_PRIMAL, 0, st->scratch);
  if (!monitor->finished)
    pg_finish(monitor, PG_NUMERICAL_ERROR);
}
