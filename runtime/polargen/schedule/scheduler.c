#include "polargen/schedule/scheduler.h"

#include "polargen/schedule/fits.h"
#include "polargen/schedule/mend.h"

/* Efforts are times, as pg_product_cost counts them. */
enum {
  KERNELS_IN_VERDICT = 4,  /* value, polar, conjugate, and the prox that scores the columns */
  STEPS_IN_NEWTON = 8,     /* a second-order step takes about this many first-order ones */
  VERDICTS_IN_WAIT = 2,    /* so that verdicts take at most a third of the time, */
  STEPS_IN_WAIT = 4,       /* and none comes before the method has got going */
  HASTE_IF_HOPELESS = 8,   /* how much sooner a part that seems unable to meet sigma gets one */
  HOPELESS_BOUND_RATIO = 3 /* it seems so when its bound is this many times f(x) */
};

/* Errors at which a point is worth something. */
#define NEARLY_RIGHT PG_REAL(0.1)        /* it shows where the answer lies */
#define CLOSE PG_REAL(0.01)              /* its y is worth repairing, and keeping */
#define CLOSE_FROM_INSIDE PG_REAL(0.003) /* the barrier no longer blurs which columns matter */

/* A verdict is due each time the error falls by this factor, unless that is so near tol that the
 * final one is about to come. */
enum { GAIN_BETWEEN_VERDICTS = 1000, TOLS_FROM_THE_END = 30 };

/* The other columns may cost the bound as much as the part's own error, within these limits: a
 * share of tol, so that the rest of it is the part's, and a loss that is plain at any stage. */
#define LEAST_LOSS_OVER_TOL PG_REAL(0.25)
#define PLAIN_LOSS PG_REAL(0.2)

static bool is_partial(const pg_scheduler *s) {
  return s->part->n < s->whole->n;
}

static void start_timing(pg_scheduler *s, pg_pace pace) {
  const pg_problem *whole = s->whole;
  pg_timing *timing = &s->timing;
  pg_real verdict = 2 * pg_product_cost(&whole->K) + KERNELS_IN_VERDICT * pg_kernels_cost(whole);
  timing->effort = 0;
  timing->wait = PG_INF;
  timing->sure = s->settings.tol;
  timing->due = is_partial(s) ? 0 : CLOSE;
  if (pace == PG_FROM_INSIDE)
    timing->due = CLOSE_FROM_INSIDE;
  if (pace == PG_STEADY && is_partial(s))
    timing->wait = VERDICTS_IN_WAIT * verdict + STEPS_IN_WAIT * pg_step_cost(s->part);
}

pg_task pg_resume(pg_scheduler *s, pg_pace pace) {
  const pg_problem *part = s->part;
  for (size_t j = 0; j < part->n; j++) {
    s->local.x[j] = s->latest.x[pg_index_in_whole(&part->K, j)];
    s->local.s[j] = s->latest.s[pg_index_in_whole(&part->K, j)];
  }
  pg_copy(part->m, s->latest.v, s->local.v);
  pg_copy(part->m, s->latest.y, s->local.y);
  pg_copy(part->count, s->latest.xi, s->local.xi);
  s->ending = (pg_ending){false, false, false};
  start_timing(s, pace);
  return (pg_task){part, &s->settings, &s->local,
                   pg_max(s->latest_dual.bound, s->certificate.dual.bound), s->latest_dual.support};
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
  s->timing.effort += (second_order ? STEPS_IN_NEWTON : 1) * pg_step_cost(s->part);
  s->iterations++;
  s->newton_steps += second_order;
  return true;
}

static pg_real error_of_fit(const pg_primal *primal, const pg_dual *dual) {
  return primal->objective > 0 ? pg_min(pg_abs(1 - dual->bound / primal->objective), PG_INF) : 0;
}

static pg_real excess_over_sigmas(const pg_problem *p, const pg_primal *primal) {
  pg_real excess = 0;
  for (size_t k = 0; k < p->count; k++) {
    pg_real sigma = p->terms[k].sigma;
    if (pg_is_constraint(&p->terms[k]))
      excess += pg_max(0, primal->of[k].value - sigma) / (sigma > 0 ? sigma : 1);
  }
  return excess;
}

/* A point whose costs are least needs no y. */
pg_reading pg_estimate(pg_scheduler *s, const pg_point *point) {
  const pg_problem *part = s->part;
  pg_point clipped = *point;
  clipped.y = s->local.y;
  pg_copy(part->m, point->y, clipped.y);
  pg_clip_multipliers(part, &clipped, s->work);
  pg_primal primal = pg_measure_primal(part, point, s->work);
  pg_dual dual = pg_measure_dual(part, &clipped, false, s->work), none = pg_trivial_dual(part);
  if (dual.bound > HOPELESS_BOUND_RATIO * primal.objective && primal.objective > 0)
    s->timing.effort *= HASTE_IF_HOPELESS;
  pg_real error =
      s->fit.is_on ? error_of_fit(&primal, &dual) : pg_objective_error(part, &primal, &dual);
  bool is_finite = primal.length < PG_INF && pg_norm(part->m, point->y) < PG_INF;
  s->seen = (pg_sighting){
      primal, is_finite ? error : PG_NAN,
      pg_min(pg_total_error(part, &primal, &none), pg_total_error(part, &primal, &dual)),
      dual.bound};
  return (pg_reading){s->seen.estimate, primal.objective, excess_over_sigmas(part, &primal)};
}

/* The part has been outgrown when the other columns account for much of the error. */
static void judge_on_whole(pg_scheduler *s, const pg_point *point, bool last) {
  pg_real tol = s->settings.tol, estimate = s->seen.estimate;
  pg_dual dual = pg_adopt_point(s, point, estimate < CLOSE || (last && !pg_has_direct_f(s->part)));
  pg_certify_latest(s, false);
  if (is_partial(s) && dual.bound > 0) {
    s->shortfall = s->latest_dual.bound / dual.bound;
    pg_real allowed = pg_clamp(estimate, LEAST_LOSS_OVER_TOL * tol, PLAIN_LOSS);
    s->ending.outgrown = !(1 - s->shortfall <= allowed);
  }
  pg_real next = estimate / GAIN_BETWEEN_VERDICTS;
  s->timing.due = next > TOLS_FROM_THE_END * tol ? next : 0;
  s->timing.wait *= 2;
}

static void judge_if_due(pg_scheduler *s, const pg_point *point, bool last) {
  pg_timing *timing = &s->timing;
  bool sure = s->seen.total <= timing->sure;
  if (!(last || sure || s->seen.estimate <= timing->due || timing->effort >= timing->wait))
    return;
  judge_on_whole(s, point, last);
  if (sure && !s->ending.outgrown)
    timing->sure = s->seen.total / 2;
}

static void look_for_chase(pg_scheduler *s, const pg_point *point) {
  const pg_problem *part = s->part;
  if (!pg_has_ended(s) && (s->ending.fitted || s->seen.estimate <= NEARLY_RIGHT) &&
      pg_is_chasing(&part->far, part->terms[PG_MISFIT].h, part->c, point->v)) {
    s->chasing = true;
    pg_stop(s, PG_NUMERICAL_ERROR);
  }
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
  if (s->fit.is_on)
    pg_judge_fit(s, point);
  else
    judge_if_due(s, point, last);
  look_for_chase(s, point);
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
