#include "polargen/plan/fit.h"

#include "polargen/methods/chambolle_pock.h"
#include "polargen/methods/newton.h"
#include "polargen/plan/by_coordinates.h"
#include "polargen/plan/by_interior.h"
#include "polargen/schedule/fits.h"
#include "polargen/schedule/restart.h"

/* Newton is a fit's last resort, so it gets all the steps that it has been seen to use well. */
enum { NEWTON_STEPS_IN_FIT = 300 };

/* A fit toward sigma may stop this share of the way up from g's infimum, which is well clear. */
#define CLEAR_SHARE PG_REAL(0.5)

/* An intercept alone is cheap enough to fit in full: down to tol over this. */
#define TOL_OVER_FULL_FIT 1000

#if PG_HAS_SYSTEM
static pg_primal measure_latest(const pg_scheduler *s) {
  return pg_measure_primal(s->whole, &s->latest, s->work);
}
#endif

#if PG_HAS_INTERIOR
static void fit_by_interior(pg_stages *st, size_t target) {
  pg_primal latest = measure_latest(&st->scheduler);
  pg_real value = latest.of[target].value, rows = (pg_real)st->set.part.m;
  pg_overestimate start = {value > 0 && value < PG_INF ? value : rows, {0}, false};
  pg_cover_levels(st, &latest, &start);
  pg_run_interior(st, start);
}
#endif

/* Minimises the target on the part. Returns whether it got its answer. */
static bool run_fit(pg_stages *st, pg_fit fit) {
  pg_scheduler *s = &st->scheduler;
  pg_begin_fit(s, fit);
  if (PG_HAS_SWEEPS && (st->parts & PG_SWEEPS) && fit.for_range && !fit.is_empty)
    pg_fit_by_coordinates(st);
  if (PG_HAS_INTERIOR && !s->ending.fitted && pg_interior_can_run(st))
    fit_by_interior(st, fit.target);
  if (PG_HAS_NEWTON && (st->parts & PG_NEWTON) && !s->ending.fitted && !pg_has_ended(s))
    pg_newton(s, &st->system, NEWTON_STEPS_IN_FIT, st->scratch);
  if (PG_HAS_CP && !(st->parts & (PG_NEWTON | PG_INTERIOR)))
    pg_chambolle_pock(s, true, 0, st->scratch);
  pg_end_fit(s);
  return s->ending.fitted;
}

/* Down to this share of the way from the target's infimum to its sigma, or to its minimisers. */
static bool fit_toward_sigma(pg_stages *st, size_t target, bool is_empty, pg_real share) {
  const pg_term *t = &st->set.whole->terms[target];
  pg_real enough = t->role == PG_LEVEL ? t->least + share * (t->sigma - t->least) : 0;
  return run_fit(st, (pg_fit){.target = target,
                              .is_empty = is_empty,
                              .enough = enough,
                              .bracket = {.reached = PG_INF}});
}

static void fit_empty_model(pg_stages *st) {
  pg_real full = st->scheduler.settings.tol / TOL_OVER_FULL_FIT;
  bool is_intercept_alone = st->set.part.terms[PG_OBJECTIVE].size == 0;
  fit_toward_sigma(st, PG_MISFIT, true, is_intercept_alone ? full : CLEAR_SHARE);
  pg_certify_latest(&st->scheduler, true);
}

static bool has_sigma(const pg_problem *p) {
  return pg_is_constraint(&p->terms[PG_MISFIT]);
}

void pg_try_empty_model(pg_stages *st) {
  const pg_scheduler *s = &st->scheduler;
  if (!pg_has_ended(s) && has_sigma(s->whole) &&
      pg_largest(s->whole->m, s->certificate.best.y) == 0 &&
      pg_choose_free_columns(&st->set, st->scratch))
    fit_empty_model(st);
}

void pg_improve_intercept(pg_stages *st) {
  pg_certificate *c = &st->scheduler.certificate;
  if (!has_sigma(c->p) || c->p->centred || pg_lead(&c->p->K) == 0 ||
      c->primal.of[PG_MISFIT].value <= c->p->terms[PG_MISFIT].least ||
      !pg_choose_free_columns(&st->set, st->scratch) || st->set.part.n > pg_lead(&c->p->K))
    return;
  pg_open_certificate(c, c->tol);
  fit_empty_model(st);
}

#if PG_HAS_SYSTEM
static bool is_well_inside(const pg_scheduler *s, size_t k) {
  const pg_term *t = &s->whole->terms[k];
  pg_standing own = measure_latest(s).of[k];
  return t->role == PG_LEVEL ? own.value < t->sigma : own.distance <= s->settings.tol * own.span;
}

static void seek_to_meet(pg_stages *st, size_t k) {
  pg_scheduler *s = &st->scheduler;
  while (!pg_has_ended(s)) {
    pg_start_over_if_lost(s);
    bool meets = fit_toward_sigma(st, k, false, CLEAR_SHARE) && is_well_inside(s, k);
    if (meets && s->whole->terms[k].role != PG_LEVEL) /* an exact fit's y is only rounding */
      pg_return_to_best_y(s);
    pg_certify_latest(s, true);
    if (pg_has_ended(s) || st->set.everything || meets)
      break;
    pg_grow_boldly(st);
  }
}

void pg_seek_feasibility(pg_stages *st) {
  const pg_problem *whole = st->set.whole;
  if (PG_HAS_INTERIOR && PG_HAS_SPARSE_FACTOR && !pg_has_ended(&st->scheduler) &&
      pg_interior_goes_first(st))
    pg_try_empty_model(st);
  for (size_t k = whole->count; k-- > 0;) {
    bool is_lone_budget = k == PG_OBJECTIVE && !whole->K.stack; /* the empty model meets it */
    if (pg_is_constraint(&whole->terms[k]) && !is_lone_budget)
      seek_to_meet(st, k);
  }
  pg_stop_shedding(st);
}

static pg_real ordinary_misfit(const pg_scheduler *s) {
  return pg_ordinary_misfit(s->whole, s->settings.tol, s->latest.v,
                            measure_latest(s).of[PG_MISFIT].value, s->work);
}

/* The least misfit on the part, given one that the latest point has reached. */
static pg_bracket least_on_part(pg_stages *st, bool is_empty, pg_real known) {
  const pg_scheduler *s = &st->scheduler;
  run_fit(st, (pg_fit){.target = PG_MISFIT,
                       .is_empty = is_empty,
                       .enough = pg_trace_of_misfit(s->whole, s->settings.tol, ordinary_misfit(s)),
                       .for_range = true,
                       .ceiling = is_empty ? 0 : known,
                       .bracket = {known, s->whole->terms[PG_MISFIT].least}});
  return s->fit.bracket;
}

/* For an f that never attains its infimum, x = 0 stands in for the empty model. */
static pg_bracket find_empty_end(pg_stages *st) {
  const pg_problem *whole = st->set.whole;
  const pg_term *f = &whole->terms[PG_OBJECTIVE];
  pg_primal origin = measure_latest(&st->scheduler);
  bool is_least = origin.objective <= f->least * (1 + PG_MANY_ROUNDINGS);
  bool counts = pg_infeasibility(whole, &origin) <= 0 && (is_least || f->on_x);
  pg_real start = counts ? origin.of[PG_MISFIT].value : PG_INF;
  if ((is_least || !f->on_x) && start > whole->terms[PG_MISFIT].least &&
      pg_choose_free_columns(&st->set, st->scratch) &&
      !(st->set.part.terms[PG_OBJECTIVE].size == 0 && whole->centred))
    return least_on_part(st, true, start);
  return (pg_bracket){start, start};
}

/* Twice as many dense columns as rows mostly reach g's infimum, which needs no proof. They are
 * tried first if they are a small share of all. */
enum { SAMPLE_PER_ROW = 2, COLUMNS_PER_SAMPLE = 4 };

static pg_bracket find_least_end(pg_stages *st, pg_real empty, pg_real ordinary) {
  const pg_problem *whole = st->set.whole;
  size_t sample = SAMPLE_PER_ROW * whole->m;
  if (pg_is_dense(whole->K.a) && whole->n / COLUMNS_PER_SAMPLE >= sample &&
      !whole->terms[PG_OBJECTIVE].h->nonnegative &&
      pg_sample_columns(&st->set, sample, st->scratch)) {
    pg_real reached = least_on_part(st, false, empty).reached;
    if (reached <= pg_trace_of_misfit(whole, st->scheduler.settings.tol, ordinary))
      return (pg_bracket){reached, whole->terms[PG_MISFIT].least};
  }
  pg_choose_all_columns(&st->set);
  return least_on_part(st, false, empty);
}

void pg_measure_range(pg_stages *st, const pg_bracket *known_empty, pg_sigma_range *range) {
  const pg_scheduler *s = &st->scheduler;
  const pg_problem *whole = s->whole;
  pg_real ordinary = ordinary_misfit(s);
  pg_bracket empty = known_empty ? *known_empty : find_empty_end(st), least = empty;
  if (empty.reached > pg_trace_of_misfit(whole, s->settings.tol, ordinary)) {
    ordinary = ordinary_misfit(s);
    least = find_least_end(st, empty.reached, ordinary);
  }
  range->status = s->reason;
  pg_judge_range(whole, s->settings.tol, ordinary, &least, &empty, range);
}
#endif
