#include "polargen/stages.h"

#include "polargen/chambolle_pock.h"
#include "polargen/interior.h"
#include "polargen/newton.h"

/* The interior-point method gets room for its longest need, unless that is over the limit. Then it
 * runs on those working sets that fit. */
size_t pg_stages_needs(const pg_problem *whole, size_t limit) {
  size_t needs =
      pg_more(pg_chambolle_pock_needs(whole->m, whole->n), pg_newton_needs(whole->m, whole->n));
  size_t cap = pg_size_sum(limit / 2, pg_size_product(100, whole->m));
  pg_problem p = *whole;
  for (int variant = 0; variant < 4; variant++) {
    p.goal = variant < 2 ? PG_MEET_SIGMA : variant == 2 ? PG_FIT_DOMAIN : PG_FIT_MINIMIZERS;
    p.level = variant > 0 ? 1 : 0;
    size_t interior = pg_interior_needs(&p);
    if (interior != SIZE_MAX)
      needs = pg_more(needs, pg_fewer(interior, cap));
  }
  return needs;
}

static size_t support_size(const pg_stages *st) {
  const pg_problem *whole = st->monitor.whole;
  size_t count = 0;
  for (size_t j = whole->first; j < whole->n; j++)
    count += st->monitor.latest.x[j] != 0;
  return count;
}

void pg_choose_first_columns(pg_stages *st, bool warm) {
  const pg_problem *whole = st->monitor.whole;
  bool small = whole->n <= 24 || pg_size_product(whole->m, whole->n) <= 2000;
  size_t count = warm ? 3 * support_size(st) / 2 + 16 : 32 + whole->m / 5;
  pg_choose_columns(&st->set, &st->monitor.latest, small ? SIZE_MAX : count, false, warm ? 2 : 10,
                    st->scratch);
}

/* Twice the support, as celer does, from columns that come within reach of the part's own. */
static void grow_working_set(pg_stages *st) {
  const pg_monitor *monitor = &st->monitor;
  bool keep = ++st->rounds > PG_FREE_ROUNDS;
  size_t count = pg_more(2 * support_size(st), keep ? 3 * st->set.count / 2 : 0) + 16;
  pg_real reach = pg_clamp(PG_REAL(1.5) / pg_max(monitor->shortfall, 0), 2, 100);
  if (st->set.everything || st->rounds > PG_MOST_ROUNDS)
    pg_choose_all_columns(&st->set);
  else
    pg_choose_columns(&st->set, &monitor->latest, count, keep,
                      reach * pg_min(monitor->latest_dual.scale, PG_REAL(1e30)), st->scratch);
}

bool pg_has_grown(pg_stages *st) {
  if (st->monitor.finished || !st->monitor.outgrown)
    return false;
  grow_working_set(st);
  return true;
}

void pg_return_to_best(pg_stages *st) {
  pg_monitor *monitor = &st->monitor;
  if (monitor->finished || !(monitor->error < PG_INF))
    return;
  pg_copy_point(monitor->whole, &monitor->best, &monitor->latest);
  monitor->latest_dual = monitor->dual;
  monitor->shortfall = 1;
  st->rounds += PG_FREE_ROUNDS;
  grow_working_set(st);
}

bool pg_interior_can_run(const pg_stages *st) {
  const pg_problem *part = &st->set.part;
  return pg_interior_needs(part) <= st->scratch_size &&
         pg_factor_cost(&st->system, part->n) < PG_INF;
}

/* For an f that is not a gauge, a step on the dual has one nested search more than on the primal.
 */
void pg_run_chambolle_pock(pg_stages *st, long patience) {
  if (!st->monitor.finished)
    pg_chambolle_pock(&st->monitor, st->set.part.f->kernels.conjugate != NULL, patience,
                      st->scratch);
}

void pg_run_newton(pg_stages *st, bool eager, long budget) {
  if (st->monitor.finished)
    return;
  do
    (eager ? pg_eager_newton : pg_newton)(&st->monitor, &st->system, budget, st->scratch);
  while (pg_has_grown(st) && !st->monitor.stalled);
}

/* For a feasible x, f(x) / (sigma - misfit) bounds xi. With no level to weigh, y sets the scale. */
static pg_overestimate overestimate(pg_monitor *monitor, pg_real margin, bool feasible) {
  const pg_problem *whole = monitor->whole;
  const pg_dual *best = &monitor->dual, *latest = &monitor->latest_dual;
  pg_primal primal = pg_measure_primal(whole, &monitor->latest, monitor->work);
  pg_real objective = pg_max(pg_max(latest->bound, best->bound), primal.objective);
  pg_real misfit = primal.misfit < PG_INF ? pg_max(primal.misfit, whole->sigma) : whole->sigma;
  pg_real xi = monitor->latest.xi < PG_INF ? monitor->latest.xi : 0;
  if (whole->level == 0 && pg_is_box(whole->g, PG_MINIMIZERS))
    return (pg_overestimate){
        margin * pg_max(objective, pg_max(best->length, latest->length) * whole->length), 1, false};
  if (feasible && primal.misfit < whole->sigma)
    xi = objective / (whole->sigma - primal.misfit);
  xi = margin * pg_max(xi, objective / misfit);
  return (pg_overestimate){xi * misfit / 3, xi, margin > 100};
}

/* Each run starts afresh, so the set soon stops shedding columns. */
void pg_run_interior(pg_stages *st, pg_real margin, bool feasible) {
  pg_monitor *monitor = &st->monitor;
  for (; !monitor->finished && pg_interior_can_run(st); feasible = false) {
    pg_interior(monitor, &st->system, overestimate(monitor, margin, feasible), st->scratch);
    st->rounds += PG_FREE_ROUNDS / 2;
    if (!pg_has_grown(st))
      return;
  }
}
