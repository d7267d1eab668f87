#include "polargen/calls.h"

#include "polargen/plan/fit.h"
#include "polargen/plan/recovery.h"
#include "polargen/plan/strategy.h"
#include "polargen/result.h"
#include "polargen/schedule/start.h"

void pg_forget_matrix(struct pg_solver *solver) {
  solver->setup.surveyed = solver->same_matrix = solver->setup.watch.spoiled = false;
  solver->stages.set.packed = 0;
}

static bool refuse_callbacks(pg_error *error) {
  return pg_refuse(error, "A", "has a callback whose product is not finite", PG_NO_INDEX);
}

/* Callbacks that fail twice are refused. A fault that passes does not cost the caller the solver,
 * but the first call reports it. */
bool pg_check_first_data(struct pg_solver *solver, pg_error *error) {
  pg_setup *setup = &solver->setup;
  pg_real *work = solver->stages.scheduler.work;
  bool sound = pg_refresh(setup, work, error);
  if (!setup->watch.spoiled)
    return sound;
  setup->watch.spoiled = false;
  pg_refuse(error, NULL, NULL, PG_NO_INDEX);
  sound = pg_refresh(setup, work, error);
  if (setup->watch.spoiled)
    return refuse_callbacks(error);
  setup->watch.spoiled = true;
  return sound;
}

/* Nothing that came of a spoiled product is kept. */
static bool check_callbacks(struct pg_solver *solver, pg_error *error) {
  if (!solver->setup.watch.spoiled)
    return true;
  pg_forget_matrix(solver);
  solver->warm = false;
  return refuse_callbacks(error);
}

static bool check_settings(const pg_settings *settings, pg_error *error) {
  if ((size_t)settings->method > PG_CP_PRIMAL)
    return pg_refuse(error, "method", "must be one of the three", PG_NO_INDEX);
  if (!(settings->tol > 0 && settings->tol < 1))
    return pg_refuse(error, "tol", "must lie between 0 and 1", PG_NO_INDEX);
  if (settings->max_iterations < 0)
    return pg_refuse(error, "max_iterations", "must not be negative", PG_NO_INDEX);
  return settings->time_limit >= 0 ||
         pg_refuse(error, "time_limit", "must not be negative", PG_NO_INDEX);
}

/* Checks everything, and starts the clock and the counts. */
static bool begin_call(struct pg_solver *solver, const pg_settings *settings, pg_error *error) {
  pg_setup *setup = &solver->setup;
  setup->watch.start = pg_clock();
  setup->watch.time_limit = settings->time_limit;
  if (!check_settings(settings, error) || !check_callbacks(solver, error))
    return false;
  bool sound = pg_refresh(setup, solver->stages.scheduler.work, error);
  if (!check_callbacks(solver, error) || !sound)
    return false;
  if (setup->model.argument == PG_OF_MARGIN) { /* K holds the labels */
    solver->stages.set.packed = 0;
    solver->same_matrix = false;
  }
  pg_begin_counting(&solver->stages.scheduler, settings);
  return true;
}

/* A call makes another attempt whenever its fit chases an outlier. */
static void begin_attempt(struct pg_solver *solver, bool for_any_sigma) {
  pg_setup *setup = &solver->setup;
  pg_stages *st = &solver->stages;
  pg_pose(setup, for_any_sigma, st->scheduler.work);
  pg_units units = {setup->f_factor, setup->g_factor, setup->drawn_in.head - setup->moved};
  pg_begin_judging(&st->scheduler, units);
  st->set.part = setup->whole;
  st->churn = 0;
  pg_start_at_origin(&st->scheduler);
}

/* The centring and the shift may have changed under the last answer's intercept. */
static bool resume_last_answer(struct pg_solver *solver) {
  pg_scheduler *s = &solver->stages.scheduler;
  pg_real offset = s->whole->first ? pg_intercept_offset(&solver->setup, s->certificate.best.x) : 0;
  return pg_start_warm(s, solver->intercept - offset, solver->same_matrix);
}

static void attempt_solve(struct pg_solver *solver, bool may_resume) {
  pg_stages *st = &solver->stages;
  pg_scheduler *s = &st->scheduler;
  begin_attempt(solver, false);
  pg_judge_origin(&s->certificate, &s->latest);
  if (pg_status_of(s) == PG_OPTIMAL) {
    pg_improve_intercept(st);
  } else if (!pg_has_ended(s)) {
    bool warm = may_resume && resume_last_answer(solver);
    if (!warm) {
      st->set.count = st->set.packed = 0;
      pg_start_cold(s);
    }
    pg_run_method(st, warm);
  }
}

/* y may be the last result's, which lies in the latest point. */
static void attempt_recovery(struct pg_solver *solver, const pg_real *y) {
  pg_scheduler *s = &solver->stages.scheduler;
  pg_real *kept = s->local.y;
  pg_copy(s->whole->m, y, kept);
  begin_attempt(solver, false);
  pg_judge_origin(&s->certificate, &s->latest);
  if (pg_has_ended(s))
    return;
  pg_start_from_dual(s, kept);
  pg_run_recovery(&solver->stages);
}

pg_result pg_answer(struct pg_solver *solver, const pg_settings *settings, const pg_real *y,
                    pg_real *x) {
  pg_scheduler *s = &solver->stages.scheduler;
  pg_result result = pg_blank_result(PG_INVALID_DATA);
  if (!begin_call(solver, settings, &result.error))
    return result;
  if (y)
    attempt_recovery(solver, y);
  else
    attempt_solve(solver, solver->warm && settings->warm_start);
  while (s->chasing && !s->certificate.closed)
    attempt_solve(solver, false);
  if (pg_status_of(s) != PG_OPTIMAL)
    pg_remeasure_best(&s->certificate);
  if (!check_callbacks(solver, &result.error))
    return result;
  result = pg_make_result(&solver->setup, s, x);
  solver->warm = result.status != PG_INFEASIBLE && result.status != PG_NUMERICAL_ERROR &&
                 s->certificate.error < 1;
  solver->same_matrix = true;
  solver->intercept = result.intercept;
  return result;
}

pg_sigma_range pg_answer_range(struct pg_solver *solver, const pg_settings *settings) {
  const pg_setup *setup = &solver->setup;
  pg_sigma_range refusal = {
      PG_INVALID_DATA, {NULL, NULL, PG_NO_INDEX, PG_NO_INDEX}, PG_NAN, PG_NAN, PG_NAN};
  pg_sigma_range range = refusal;
  if (!begin_call(solver, settings, &refusal.error))
    return refusal;
  do {
    begin_attempt(solver, true);
    pg_measure_range(&solver->stages, &range);
  } while (solver->stages.scheduler.chasing);
  if (!check_callbacks(solver, &refusal.error))
    return refusal;
  solver->range.base = setup->drawn_in;
  solver->range.least = setup->g_factor * range.least - setup->moved;
  solver->range.empty = setup->g_factor * range.empty - setup->moved;
  range.least = pg_above_base(solver, solver->range.least);
  range.empty = pg_above_base(solver, solver->range.empty);
  range.width = solver->range.empty - solver->range.least;
  return range;
}
