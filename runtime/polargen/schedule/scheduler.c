#include "polargen/schedule/scheduler.h"

#include "polargen/schedule/fits.h"
#include "polargen/schedule/mend.h"
#include "polargen/schedule/part.h"
#include "polargen/schedule/state.h"

/* Errors at which a point is worth something. */
#define NEARLY_RIGHT PG_REAL(0.1)        /* it shows where the answer lies */
#define CLOSE PG_REAL(0.01)              /* its y is worth repairing, and keeping */
#define CLOSE_FROM_INSIDE PG_REAL(0.003) /* the barrier no longer blurs which columns matter */

/* A verdict is due each time the error falls by this factor, unless that is so near tol that the
 * final one is about to come. */
enum { GAIN_BETWEEN_VERDICTS = 1000, TOLS_FROM_THE_END = 30 };

/* A y whose bound is this many times the first objective may prove that nothing is feasible. */
#define RUNAWAY_BOUND PG_BY_PRECISION(1e6, 1e3)

pg_task pg_resume(pg_scheduler *s, pg_pace pace) {
  const pg_problem *part = s->part;
  s->ending = (pg_ending){false, false, false};
  s->timing = (pg_timing){.due = pace == PG_FROM_INSIDE ? CLOSE_FROM_INSIDE : CLOSE,
                          .sure = s->settings.tol,
                          .wait = PG_INF};
  if (PG_HAS_WORKING_SET && part != s->whole)
    pg_resume_on_part(s, pace);
  pg_copy(part->count, s->latest.xi, s->local.xi);
  return (pg_task){part,
                   &s->settings,
                   &s->local,
                   &s->local,
                   s->work,
                   pg_max(s->latest_dual.bound, s->certificate.dual.bound),
                   s->latest_dual.support};
}

/* The solver puts a refusal in the place of this status, if that is what the watch calls for. */
static void heed_watch(pg_scheduler *s) {
  if (pg_must_stop(s->whole->watch))
    pg_stop(s, PG_TIME_LIMIT);
}

bool pg_count_step(pg_scheduler *s, bool second_order) {
  if (s->iterations >= s->settings.max_iterations)
    pg_stop(s, PG_ITERATION_LIMIT);
  heed_watch(s);
  if (pg_has_ended(s))
    return false;
  if (PG_HAS_WORKING_SET && s->timing.wait < PG_INF)
    pg_count_effort(s, second_order);
  s->iterations++;
  s->newton_steps += second_order;
  return true;
}

#if PG_HAS_SWEEPS
void pg_find_fit(pg_scheduler *s, const pg_real *x, pg_real *v) {
  if (s->part->K.packed) {
    pg_times(&s->part->K, x, v);
    return;
  }
  pg_spread_x(s, x, s->work);
  pg_copy(s->whole->m, pg_certified_product(&s->certificate, s->work), v);
}
#endif

/* A point whose costs are least needs no y. */
pg_reading pg_estimate(pg_scheduler *s, const pg_point *point) {
  const pg_problem *part = s->part;
  pg_point clipped = *point;
  clipped.y = s->local.y;
  pg_copy(part->m, point->y, clipped.y);
  pg_clip_multipliers(part, &clipped, s->work);
  pg_primal primal = pg_measure_primal(part, point, s->work);
  pg_dual dual = pg_measure_dual(part, &clipped, false, s->work), none = pg_trivial_dual(part);
  pg_real error = pg_objective_error(part, &primal, &dual);
  if (PG_HAS_WORKING_SET && s->timing.wait < PG_INF)
    pg_hasten_if_hopeless(s, primal.objective, dual.bound);
  if (PG_HAS_FITS && s->is_fitting)
    error = primal.objective > 0 ? pg_min(pg_abs(1 - dual.bound / primal.objective), PG_INF) : 0;
  bool is_finite = primal.length < PG_INF && pg_norm(part->m, point->y) < PG_INF;
  s->seen = (pg_sighting){
      primal, is_finite ? error : PG_NAN,
      pg_min(pg_total_error(part, &primal, &none), pg_total_error(part, &primal, &dual)),
      dual.bound};
  return (pg_reading){s->seen.estimate, primal.objective, pg_infeasibility(part, &primal)};
}

static void judge_on_whole(pg_scheduler *s, const pg_point *point, bool last) {
  pg_real tol = s->settings.tol, estimate = s->seen.estimate;
  bool close = estimate < CLOSE || (last && !pg_has_direct_f(s->part));
  pg_real bound = pg_adopt_point(s, point, close).bound;
  (void)bound;
  pg_certify_latest(s, false);
  if (PG_HAS_WORKING_SET && s->part->n < s->whole->n && bound > 0)
    pg_judge_growth(s, bound);
  pg_real next = estimate / GAIN_BETWEEN_VERDICTS;
  s->timing.due = next > TOLS_FROM_THE_END * tol ? next : 0;
  s->timing.wait *= 2;
}

static void judge_if_due(pg_scheduler *s, const pg_point *point, bool last) {
  pg_timing *timing = &s->timing;
  bool sure = s->seen.total <= timing->sure;
  if (timing->runaway == 0 && s->part->n == s->whole->n)
    timing->runaway = RUNAWAY_BOUND * s->seen.primal.objective;
  bool runs_away = timing->runaway > 0 && s->seen.bound > timing->runaway;
  if (!(last || sure || runs_away || s->seen.estimate <= timing->due ||
        timing->effort >= timing->wait))
    return;
  judge_on_whole(s, point, last);
  if (sure && !s->ending.outgrown)
    timing->sure = s->seen.total / 2;
}

static void report_progress(pg_scheduler *s, const pg_point *point) {
  pg_spread_x(s, point->x, s->work);
  const pg_standing *of = s->seen.primal.of;
  const pg_dual *best = &s->certificate.dual;
  pg_progress now = {s->iterations,
                     pg_seconds_since(s->whole->watch->start),
                     s->units.f_factor * of[PG_OBJECTIVE].value,
                     pg_callers_bound(s->whole, s->units, best->bound, best->pinned),
                     s->units.g_factor * of[PG_MISFIT].value + s->units.misfit_offset,
                     s->work + pg_lead(&s->whole->K)};
  if (!s->settings.progress(s->settings.context, &now))
    pg_stop(s, PG_INTERRUPTED);
}

static void review_point(pg_scheduler *s, const pg_point *point, bool last) {
  if (!(s->seen.estimate >= 0))
    return;
  if (PG_HAS_FITS && s->is_fitting)
    pg_judge_fit(s, point);
  else
    judge_if_due(s, point, last);
  if (PG_HAS_OUTLIERS && !pg_has_ended(s) &&
      (s->ending.fitted || s->seen.estimate <= NEARLY_RIGHT) &&
      pg_is_chasing(&s->part->far, s->part->terms[PG_MISFIT].h, s->part->c, point->v)) {
    s->chasing = true;
    pg_stop(s, PG_NUMERICAL_ERROR);
  }
  if (s->settings.progress && s->reason != PG_INTERRUPTED)
    report_progress(s, point);
}

bool pg_heed(pg_scheduler *s, const pg_point *point) {
  review_point(s, point, false);
  if (s->reason == PG_INTERRUPTED)
    review_point(s, point, true);
  return !pg_has_ended(s) && !s->ending.outgrown && !s->ending.fitted;
}

void pg_settle(pg_scheduler *s, const pg_point *point) {
  s->ending.stalled = true;
  pg_estimate(s, point);
  review_point(s, point, true);
  heed_watch(s);
}
