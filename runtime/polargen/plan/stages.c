#include "polargen/plan/stages.h"

#include "polargen/methods/chambolle_pock.h"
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

/* The interior-point method gets room for its longest need, whatever the roles, unless that is over
 * the limit. Then it runs on those working sets that fit. */
static size_t interior_room(const pg_problem *whole, size_t limit) {
  static const pg_role roles[] = {PG_COST, PG_LEVEL, PG_IN_DOMAIN, PG_IN_MINIMIZERS};
  pg_problem p = *whole;
  for (pg_term *t = p.terms; t < p.terms + p.count; t++) {
    pg_role longest = t->role;
    size_t most = 0;
    bool is_stated = t < p.terms + PG_FURTHER || !t->on_x;
    for (size_t k = 0; k < sizeof roles / sizeof *roles && is_stated; k++) {
      t->role = roles[k];
      size_t needs = pg_interior_needs(&p);
      longest = needs > most && needs != SIZE_MAX ? t->role : longest;
      most = needs != SIZE_MAX ? pg_more(needs, most) : most;
    }
    t->role = longest;
  }
  size_t needs = pg_interior_needs(&p);
  size_t cap = pg_size_sum(limit / 2, pg_size_product(INTERIOR_ROOM_PER_ROW, whole->m));
  return needs == SIZE_MAX ? 0 : pg_fewer(needs, cap);
}

void pg_take_stages(pg_stages *st, pg_problem *whole, size_t limit, pg_arena *arena) {
  st->set.whole = whole;
  st->system.p = &st->set.part;
  pg_take_working_set(&st->set, limit, arena);
  pg_take_system(&st->system, whole, limit, arena);
  pg_take_scheduler(&st->scheduler, whole, &st->set.part, arena);
  st->scratch_size = pg_more(pg_more(pg_chambolle_pock_needs(whole), pg_newton_needs(whole)),
                             interior_room(whole, limit));
  st->scratch.reals = pg_take(arena, st->scratch_size);
}

static size_t support_size(const pg_stages *st) {
  const pg_problem *whole = st->set.whole;
  size_t count = 0;
  for (size_t j = pg_lead(&whole->K); j < whole->n; j++)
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

/* A step on the dual has more nested searches than on the primal, unless f is a gauge of x itself.
 */
void pg_run_chambolle_pock(pg_stages *st, long patience) {
  const pg_term *f = &st->set.part.terms[PG_OBJECTIVE];
  bool on_primal = !f->on_x || f->h->kernels.conjugate != NULL;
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

static pg_real value_to_weigh(const pg_term *t, const pg_standing *own) {
  return own->value < PG_INF ? pg_max(own->value, t->sigma) : t->sigma;
}

static bool has_xi(const pg_term *t) {
  return t->role == PG_LEVEL || (t->role == PG_IN_MINIMIZERS && !pg_is_box(t->h, PG_MINIMIZERS));
}

void pg_cover_levels(const pg_stages *st, const pg_primal *latest, pg_overestimate *start) {
  const pg_problem *p = &st->set.part;
  for (size_t k = 0; k < p->count; k++) {
    pg_real value = value_to_weigh(&p->terms[k], &latest->of[k]);
    if (has_xi(&p->terms[k]))
      start->xi[k] =
          pg_max(start->xi[k], value > 0 ? LEVEL_OVER_GAP * start->objective / value : 1);
  }
}

/* Each constraint asks for a gap. For a feasible x, its cost / (sigma - value) bounds xi. With no
 * level to weigh, y sets the scale. */
static pg_overestimate overestimate(const pg_stages *st, pg_real margin, pg_footing footing) {
  const pg_scheduler *s = &st->scheduler;
  const pg_problem *whole = s->whole;
  const pg_dual *best = &s->certificate.dual, *latest = &s->latest_dual;
  pg_primal primal = pg_measure_primal(whole, &s->latest, s->work);
  pg_real cost = pg_max(latest->bound < PG_INF ? latest->bound : 0, best->bound);
  cost = primal.objective < PG_INF ? pg_max(cost, primal.objective) : cost;
  cost = cost > 0 ? cost : 1;
  pg_overestimate start = {margin * cost / LEVEL_OVER_GAP, {0}, footing == PG_AFTER_FAILURE};
  for (size_t k = 0; k < whole->count; k++) {
    const pg_term *t = &whole->terms[k];
    pg_real value = value_to_weigh(t, &primal.of[k]), gap = 0;
    pg_real xi = s->latest.xi[k] < PG_INF ? s->latest.xi[k] : 0;
    if (footing == PG_AFTER_FIT && primal.of[k].value < t->sigma)
      xi = cost / (t->sigma - primal.of[k].value);
    if (has_xi(t))
      gap = margin * xi * value / LEVEL_OVER_GAP;
    else if (t->role == PG_IN_MINIMIZERS)
      gap = margin * pg_max(cost, pg_max(best->length[k], latest->length[k]) * whole->length);
    start.objective = gap < PG_INF ? pg_max(gap, start.objective) : start.objective;
  }
  pg_cover_levels(st, &primal, &start);
  return start;
}

void pg_run_interior(pg_stages *st, pg_real margin, pg_footing footing) {
  pg_scheduler *s = &st->scheduler;
  while (!pg_has_ended(s) && pg_interior_can_run(st)) {
    pg_interior(s, &st->system, overestimate(st, margin, footing), st->scratch);
    st->churn += CHURN_OF_INTERIOR;
    if (!pg_has_grown(st))
      return;
    footing = footing == PG_AFTER_FIT ? PG_AFTER_METHOD : footing;
  }
}
