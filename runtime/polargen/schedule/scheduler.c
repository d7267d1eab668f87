#include "polargen/schedule/scheduler.h"

#include "polargen/schedule/fits.h"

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
  pg_real verdict = 2 * pg_product_cost(&whole->K) +
                    KERNELS_IN_VERDICT * (pg_kernel_cost(whole->f) + pg_kernel_cost(whole->g));
  timing->effort = 0;
  timing->wait = PG_INF;
  timing->due = is_partial(s) ? 0 : CLOSE;
  if (pace == PG_FROM_INSIDE)
    timing->due = CLOSE_FROM_INSIDE;
  if (pace == PG_STEADY && is_partial(s))
    timing->wait = VERDICTS_IN_WAIT * verdict + STEPS_IN_WAIT * pg_step_cost(s->part);
}

pg_task pg_resume(pg_scheduler *s, pg_pace pace) {
  const pg_problem *part = s->part;
  for (size_t j = 0; j < part->n; j++) {
    s->local.x[j] = s->latest.x[pg_index_in_whole(part, j)];
    s->local.s[j] = s->latest.s[pg_index_in_whole(part, j)];
  }
  pg_copy(part->m, s->latest.v, s->local.v);
  pg_copy(part->m, s->latest.y, s->local.y);
  s->local.xi = s->latest.xi;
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

static pg_real error_in_goal(const pg_problem *part, const pg_primal *primal, const pg_dual *dual) {
  if (part->goal == PG_MEET_SIGMA)
    return pg_objective_error(part, primal, dual);
  return primal->misfit > 0 ? pg_min(pg_abs(1 - dual->bound / primal->misfit), PG_INF) : 0;
}

pg_reading pg_estimate(pg_scheduler *s, const pg_point *point) {
  const pg_problem *part = s->part;
  pg_point clipped = *point;
  if (part->g->kernels.clip_dual) {
    clipped.y = s->local.y;
    pg_copy(part->m, point->y, clipped.y);
    part->g->kernels.clip_dual(part->g, clipped.y);
  }
  pg_primal primal = pg_measure_primal(part, point, s->work);
  pg_dual dual = pg_measure_dual(part, &clipped, false, s->work);
  if (dual.bound > HOPELESS_BOUND_RATIO * primal.objective && primal.objective > 0)
    s->timing.effort *= HASTE_IF_HOPELESS;
  bool is_finite = primal.length < PG_INF && pg_norm(part->m, point->y) < PG_INF;
  s->seen = (pg_sighting){primal, is_finite ? error_in_goal(part, &primal, &dual) : PG_NAN,
                          pg_total_error(part, &primal, &dual)};
  return (pg_reading){s->seen.estimate, primal.misfit};
}

/* The part has been outgrown when the other columns account for much of the error. */
static void judge_on_whole(pg_scheduler *s, const pg_point *point) {
  pg_real tol = s->settings.tol, estimate = s->seen.estimate;
  pg_dual dual = pg_adopt_point(s, point, estimate < CLOSE);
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
  judge_on_whole(s, point);
  if (sure && !s->ending.outgrown)
    timing->sure = s->seen.total / 2;
}

static void look_for_chase(pg_scheduler *s, const pg_point *point) {
  const pg_problem *part = s->part;
  if (!pg_has_ended(s) && (s->ending.fitted || s->seen.estimate <= NEARLY_RIGHT) &&
      pg_is_chasing(&part->far, part->g, part->c, point->v)) {
    s->chasing = true;
    pg_stop(s, PG_NUMERICAL_ERROR);
  }
}

static void report_progress(pg_scheduler *s, const pg_point *point) {
  pg_spread_x(s, point->x, s->work);
  pg_progress now = {s->iterations,
                     pg_seconds_since(s->whole->watch->start),
                     s->units.f_factor * s->seen.primal.objective,
                     s->units.f_factor * s->certificate.dual.bound,
                     s->units.g_factor * s->seen.primal.misfit + s->units.misfit_offset,
                     s->work + s->whole->first};
  if (!s->settings.progress(s->settings.context, &now))
    pg_stop(s, PG_INTERRUPTED);
}

static void review_point(pg_scheduler *s, const pg_point *point, bool last) {
  if (!(s->seen.estimate >= 0))
    return;
  if (s->part->goal == PG_MEET_SIGMA)
    judge_if_due(s, point, last);
  else
    pg_judge_fit(s, point);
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
