#include "polargen/plan/by_interior.h"

#include "polargen/methods/dense_system.h"
#include "polargen/methods/fold.h"
#include "polargen/schedule/restart.h"

/* Every cone for g fits in this many numbers a row, so rows never shut the interior method out. */
enum { INTERIOR_ROOM_PER_ROW = 100 };

/* The interior-point method gets room for its longest need, whatever the roles, unless that is over
 * the limit. Then it runs on those working sets that fit. */
size_t pg_interior_room(const pg_problem *whole, size_t limit, bool folds) {
  pg_problem p = *whole;
  for (const pg_term *t = p.terms; t < p.terms + p.count; t++)
    if (t < p.terms + PG_FURTHER || !t->on_x)
      pg_give_longest_role(&p, (size_t)(t - p.terms));
  size_t needs = pg_interior_needs(&p);
  (void)folds;
  if (PG_HAS_FOLDS && folds)
    needs = pg_size_sum(needs, pg_fold_needs(&p));
  size_t cap = pg_size_sum(limit / 2, pg_size_product(INTERIOR_ROOM_PER_ROW, whole->m));
  return needs == SIZE_MAX ? 0 : pg_fewer(needs, cap);
}

bool pg_interior_can_run(const pg_stages *st) {
  const pg_problem *part = &st->set.part;
  return !pg_has_ended(&st->scheduler) && (st->parts & PG_INTERIOR) &&
         pg_interior_needs(part) <= st->scratch_size && pg_can_factor(&st->system);
}

#if PG_HAS_FOLDS
static bool may_fold(const pg_stages *st) {
  const pg_problem *part = &st->set.part;
  return st->parts & PG_FOLDS && pg_rows_of_fold(st->set.whole) > 0 && pg_can_fold(part) &&
         pg_size_sum(pg_interior_needs(part), pg_fold_needs(part)) <= st->scratch_size;
}
#endif

void pg_run_interior(pg_stages *st, pg_overestimate start) {
  bool folds = false;
  if (PG_HAS_FOLDS)
    folds = may_fold(st);
  pg_interior(&st->scheduler, &st->system, start, folds, st->scratch);
}

/* First-order steps seldom reach a tol under this if f has rows, or if the misfit has only kinks.
 */
#define TIGHT_TOL PG_REAL(5e-5)

#if PG_HAS_FOLDS
bool pg_interior_will_fold(const pg_stages *st) {
  return st->scheduler.settings.tol <= TIGHT_TOL && pg_interior_can_run(st) && may_fold(st);
}
#endif

#if PG_HAS_SPARSE_FACTOR
/* With a sparse factor, a whole run costs about as much as they take to prove any bound. */
bool pg_interior_goes_first(const pg_stages *st) {
  const pg_settings *settings = &st->scheduler.settings;
  const pg_problem *part = &st->set.part;
  if (settings->method != PG_AUTO || settings->tol > TIGHT_TOL || part->terms[PG_OBJECTIVE].on_x ||
      !pg_interior_can_run(st))
    return false;
  return pg_factor_cost(&st->system, part->n) < pg_dense_factor_cost(&st->system, part->n);
}
#endif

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

/* Each of its runs starts afresh, so a change of the set costs this many cheap rounds. */
enum { CHURN_OF_INTERIOR = 4 };

/* How far out it starts, by its footing. Each factor of 100 too far costs a step or two, and too
 * near may cost the run, so the margins rise steeply. With no steps before it, it has only the
 * first y to go by, which understates the gap about tenfold. */
enum { FIRST_MARGIN = 4, FEASIBLE_MARGIN = 10, COLD_MARGIN = 50, WIDE_MARGIN = 1000 };

void pg_finish_by_interior(pg_stages *st, pg_footing footing) {
  static const pg_real margins[] = {FIRST_MARGIN, FEASIBLE_MARGIN, WIDE_MARGIN};
  pg_scheduler *s = &st->scheduler;
  pg_real margin = margins[footing];
  if (PG_HAS_FOLDS && footing == PG_AFTER_METHOD && pg_support_size(st) == 0 &&
      pg_interior_will_fold(st))
    margin = COLD_MARGIN;
  if (footing == PG_AFTER_METHOD && !pg_has_ended(s))
    pg_start_over_if_lost(s);
  if (footing == PG_AFTER_FAILURE && pg_interior_can_run(st))
    pg_return_to_best(st);
  while (!pg_has_ended(s) && pg_interior_can_run(st)) {
    pg_run_interior(st, overestimate(st, margin, footing));
    st->churn += CHURN_OF_INTERIOR;
    if (!pg_has_grown(st))
      return;
    footing = footing == PG_AFTER_FIT ? PG_AFTER_METHOD : footing;
  }
}
