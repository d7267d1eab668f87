#include "polargen/plan/stages.h"

#include "polargen/methods/chambolle_pock.h"
#include "polargen/methods/interior.h"
#include "polargen/methods/newton.h"
#include "polargen/schedule/start.h"

/* While the churn is low, columns that have lost their claim leave the set. After that the sets are
 * nested, so that they cannot cycle, and in the end the set is every column. */
enum {
  CHURN_OF_INTERIOR = 4, /* each of its runs starts afresh */
  CHURN_OF_SETBACK = 8,  /* after one, the sets must be nested */
  CHURN_TO_NEST = 8,
  CHURN_TO_TAKE_ALL = 60
};

/* Under these sizes a step costs less than choosing its columns would. */
enum { FEW_COLUMNS = 24, FEW_ENTRIES = 2000 };

/* A sparse model seldom has more than one entry for each five rows. The spare columns let a small
 * support grow by more than a few at a time. */
enum { ROWS_PER_COLUMN = 5, FIRST_SPARE_COLUMNS = 32, SPARE_COLUMNS = 16 };

/* A column may join if s, this many times as long, would attain the polar there. A cold s is only a
 * rough guide. Later the reach is half as much again as the part's own columns would need. */
enum { NEAR_REACH = 2, COLD_REACH = 10, FAR_REACH = 100 };
#define REACH_OVER_NEED PG_REAL(1.5)
#define LARGEST_SCALE PG_REAL(1e30) /* stands for an infinite one, without making NaN of 0 */

/* Every cone for g fits in this many numbers a row, so rows never shut the interior method out. */
enum { INTERIOR_ROOM_PER_ROW = 100 };

/* The interior-point method gets room for its longest need, unless that is over the limit. Then it
 * runs on those working sets that fit. */
static size_t scratch_needs(const pg_problem *whole, size_t limit) {
  static const pg_goal goals[] = {PG_MEET_SIGMA, PG_MEET_SIGMA, PG_FIT_DOMAIN, PG_FIT_MINIMIZERS};
  size_t needs =
      pg_more(pg_chambolle_pock_needs(whole->m, whole->n), pg_newton_needs(whole->m, whole->n));
  size_t cap = pg_size_sum(limit / 2, pg_size_product(INTERIOR_ROOM_PER_ROW, whole->m));
  pg_problem p = *whole;
  for (size_t k = 0; k < sizeof goals / sizeof *goals; k++) {
    p.goal = goals[k];
    p.level = k > 0 ? 1 : 0;
    size_t interior = pg_interior_needs(&p);
    if (interior != SIZE_MAX)
      needs = pg_more(needs, pg_fewer(interior, cap));
  }
  return needs;
}

void pg_take_stages(pg_stages *st, pg_problem *whole, pg_real (*construct)(pg_function *f),
                    size_t limit, pg_arena *arena) {
  st->set.whole = whole;
  st->set.construct = construct;
  st->system.p = &st->set.part;
  pg_take_working_set(&st->set, limit, arena);
  pg_take_system(&st->system, whole->m, whole->n, limit, arena);
  pg_take_scheduler(&st->scheduler, whole, &st->set.part, arena);
  st->scratch_size = scratch_needs(whole, limit);
  st->scratch.reals = pg_take(arena, st->scratch_size);
}

static size_t support_size(const pg_stages *st) {
  const pg_problem *whole = st->set.whole;
  size_t count = 0;
  for (size_t j = whole->first; j < whole->n; j++)
    count += st->scheduler.latest.x[j] != 0;
  return count;
}

static size_t half_as_many_again(size_t count) {
  return count + count / 2;
}

void pg_choose_first_columns(pg_stages *st, bool warm) {
  const pg_problem *whole = st->set.whole;
  size_t count = warm ? half_as_many_again(support_size(st)) + SPARE_COLUMNS
                      : whole->m / ROWS_PER_COLUMN + FIRST_SPARE_COLUMNS;
  if (whole->n <= FEW_COLUMNS || pg_size_product(whole->m, whole->n) <= FEW_ENTRIES)
    count = SIZE_MAX;
  pg_choose_columns(&st->set, &st->scheduler.latest, count, false, warm ? NEAR_REACH : COLD_REACH,
                    st->scratch);
}

/* Twice the support, as celer does. The whole's bound is `shortfall` times the part's. */
static void grow_working_set(pg_stages *st, pg_real shortfall) {
  const pg_scheduler *s = &st->scheduler;
  bool keep = ++st->churn > CHURN_TO_NEST;
  size_t count = pg_more(2 * support_size(st), keep ? half_as_many_again(st->set.count) : 0);
  pg_real reach = pg_clamp(REACH_OVER_NEED / pg_max(shortfall, 0), NEAR_REACH, FAR_REACH);
  if (st->set.everything || st->churn > CHURN_TO_TAKE_ALL)
    pg_choose_all_columns(&st->set);
  else
    pg_choose_columns(&st->set, &s->latest, count + SPARE_COLUMNS, keep,
                      reach * pg_min(s->latest_dual.scale, LARGEST_SCALE), st->scratch);
}

bool pg_has_grown(pg_stages *st) {
  if (pg_has_ended(&st->scheduler) || !st->scheduler.ending.outgrown)
    return false;
  grow_working_set(st, st->scheduler.shortfall);
  return true;
}

void pg_stop_shedding(pg_stages *st) {
  st->churn += CHURN_OF_SETBACK;
}

void pg_grow_boldly(pg_stages *st) {
  pg_stop_shedding(st);
  grow_working_set(st, 0);
}

void pg_return_to_best(pg_stages *st) {
  if (pg_has_ended(&st->scheduler) || !pg_start_at_best(&st->scheduler))
    return;
  pg_stop_shedding(st);
  grow_working_set(st, 1);
}

bool pg_interior_can_run(const pg_stages *st) {
  const pg_problem *part = &st->set.part;
  return pg_interior_needs(part) <= st->scratch_size &&
         pg_factor_cost(&st->system, part->n) < PG_INF;
}

/* For an f that is not a gauge, a step on the dual has one nested search more than on the primal.
 */
void pg_run_chambolle_pock(pg_stages *st, long patience) {
  bool on_primal = st->set.part.f->kernels.conjugate != NULL;
  if (!pg_has_ended(&st->scheduler))
    pg_chambolle_pock(&st->scheduler, on_primal, patience, st->scratch);
}

void pg_run_newton(pg_stages *st, bool eager, long budget) {
  if (pg_has_ended(&st->scheduler))
    return;
  do
    (eager ? pg_eager_newton : pg_newton)(&st->scheduler, &st->system, budget, st->scratch);
  while (pg_has_grown(st) && !st->scheduler.ending.stalled);
}

/* xi times the misfit overstates the gap that the start must cover by about this factor. */
#define LEVEL_OVER_GAP 3

/* For a feasible x, f(x) / (sigma - misfit) bounds xi. With no level to weigh, y sets the scale. */
static pg_overestimate overestimate(const pg_scheduler *s, pg_real margin, pg_footing footing) {
  const pg_problem *whole = s->whole;
  const pg_dual *best = &s->certificate.dual, *latest = &s->latest_dual;
  pg_primal primal = pg_measure_primal(whole, &s->latest, s->work);
  pg_real objective = pg_max(pg_max(latest->bound, best->bound), primal.objective);
  pg_real misfit = primal.misfit < PG_INF ? pg_max(primal.misfit, whole->sigma) : whole->sigma;
  pg_real xi = s->latest.xi < PG_INF ? s->latest.xi : 0;
  if (whole->level == 0 && pg_is_box(whole->g, PG_MINIMIZERS))
    return (pg_overestimate){
        margin * pg_max(objective, pg_max(best->length, latest->length) * whole->length), 1, false};
  if (footing == PG_AFTER_FIT && primal.misfit < whole->sigma)
    xi = objective / (whole->sigma - primal.misfit);
  xi = margin * pg_max(xi, objective / misfit);
  return (pg_overestimate){xi * misfit / LEVEL_OVER_GAP, xi, footing == PG_AFTER_FAILURE};
}

void pg_run_interior(pg_stages *st, pg_real margin, pg_footing footing) {
  pg_scheduler *s = &st->scheduler;
  while (!pg_has_ended(s) && pg_interior_can_run(st)) {
    pg_interior(s, &st->system, overestimate(s, margin, footing), st->scratch);
    st->churn += CHURN_OF_INTERIOR;
    if (!pg_has_grown(st))
      return;
    footing = footing == PG_AFTER_FIT ? PG_AFTER_METHOD : footing;
  }
}
