#include "polargen/calls.h"

#include "polargen/methods/sparse_system.h"
#include "polargen/plan/by_newton.h"
#include "polargen/plan/fit.h"
#include "polargen/schedule/restart.h"
#include "polargen/schedule/start.h"

static void forget_products(struct pg_solver *solver) {
  solver->same_matrix = false;
  if (PG_HAS_WORKING_SET)
    solver->stages.set.packed = 0;
}

void pg_forget_matrix(struct pg_solver *solver) {
  solver->setup.surveyed = false;
  solver->setup.watch.spoiled = NULL;
  forget_products(solver);
  if (PG_HAS_SWEEPS) {
    solver->stages.descent.gram.held = 0;
    pg_forget_known_products(&solver->stages.scheduler.certificate);
  }
}

static bool refuse_callbacks(const char *name, pg_error *error) {
  return pg_refuse(error, name, "has a callback whose product is not finite", PG_NO_INDEX);
}

static bool read_data(struct pg_solver *solver, pg_error *error) {
  pg_real *work = solver->stages.scheduler.work;
  if (PG_HAS_SPARSE_FACTOR)
    pg_forget_sparse_system(&solver->stages.system);
  return pg_refresh(&solver->setup, work, error) && pg_centre(&solver->setup, work, error);
}

/* Callbacks that fail twice are refused. A fault that passes does not cost the caller the solver,
 * but the first call reports it. */
bool pg_check_first_data(struct pg_solver *solver, pg_error *error) {
  pg_watch *watch = &solver->setup.watch;
  bool sound = read_data(solver, error);
  const char *spoiled = watch->spoiled;
  if (!spoiled)
    return sound;
  watch->spoiled = NULL;
  pg_refuse(error, NULL, NULL, PG_NO_INDEX);
  sound = read_data(solver, error);
  if (watch->spoiled)
    return refuse_callbacks(watch->spoiled, error);
  watch->spoiled = spoiled;
  return sound;
}

bool pg_check_callbacks(struct pg_solver *solver, pg_error *error) {
  const char *spoiled = solver->setup.watch.spoiled;
  if (!spoiled)
    return true;
  pg_forget_matrix(solver);
  solver->warm = false;
  return refuse_callbacks(spoiled, error);
}

bool pg_check_settings(const pg_settings *settings, unsigned parts, pg_error *error) {
  if ((size_t)settings->method > PG_CP_PRIMAL)
    return pg_refuse(error, "method", "must be one of the three", PG_NO_INDEX);
  if (settings->method == PG_CP && !(parts & PG_ON_DUAL))
    return pg_refuse(error, "method", "cannot be cp: the spec's methods leave it out", PG_NO_INDEX);
  if (settings->method == PG_CP_PRIMAL && !(parts & PG_ON_PRIMAL))
    return pg_refuse(error, "method", "cannot be cp-primal: the spec's methods leave it out",
                     PG_NO_INDEX);
  if (!(settings->tol > 0 && settings->tol < 1))
    return pg_refuse(error, "tol", "must lie between 0 and 1", PG_NO_INDEX);
  if (settings->max_iterations < 0)
    return pg_refuse(error, "max_iterations", "must not be negative", PG_NO_INDEX);
  return settings->time_limit >= 0 ||
         pg_refuse(error, "time_limit", "must not be negative", PG_NO_INDEX);
}

#if PG_HAS_SIGNS
static bool holds_labels(const pg_statement *s) {
  bool found = false;
  for (size_t k = 0; k < s->atom_count; k++)
    found = found || s->room.blocks[k].signs;
  return found;
}
#endif

bool pg_begin_call(struct pg_solver *solver, const pg_settings *settings, pg_error *error) {
  pg_setup *setup = &solver->setup;
  setup->watch.start = pg_clock();
  setup->watch.time_limit = settings->time_limit;
  if (!pg_check_settings(settings, setup->model.parts, error) || !pg_check_callbacks(solver, error))
    return false;
  bool sound = read_data(solver, error);
  if (!pg_check_callbacks(solver, error) || !sound)
    return false;
  if (PG_HAS_SIGNS && holds_labels(&setup->statement)) /* so K changes with b */
    forget_products(solver);
  solver->stages.parts = setup->model.parts;
  if (settings->method != PG_AUTO)
    solver->stages.parts &= ~(unsigned)(settings->method == PG_CP ? PG_ON_PRIMAL : PG_ON_DUAL);
  pg_begin_counting(&solver->stages.scheduler, settings);
  return true;
}

void pg_begin_attempt(struct pg_solver *solver, pg_question question, pg_real number) {
  pg_setup *setup = &solver->setup;
  pg_stages *st = &solver->stages;
  pg_pose(setup, question, number, st->scheduler.work);
  pg_begin_judging(&st->scheduler,
                   (pg_units){pg_factor_of(setup, PG_OBJECTIVE), pg_factor_of(setup, PG_MISFIT),
                              setup->drawn_in.head - setup->moved});
  pg_reset_stages(st, true);
  pg_start_at_origin(&st->scheduler);
}

/* The centring and the shift may have changed under the last answer's intercept. */
static bool resume_last_answer(struct pg_solver *solver) {
  pg_scheduler *s = &solver->stages.scheduler;
  const pg_real *x = s->certificate.best.x;
  pg_real *intercept = solver->answers.intercept;
  (void)x;
  if (PG_HAS_INTERCEPT)
    for (size_t j = 0; j < pg_intercept_size(&solver->setup); j++)
      intercept[j] -= pg_intercept_offset(&solver->setup, x, j);
  return pg_start_warm(s, intercept, solver->same_matrix);
}

static void start_afresh(pg_stages *st) {
  if (PG_HAS_SWEEPS && (st->parts & PG_SWEEPS) && st->scheduler.settings.method == PG_AUTO &&
      pg_start_along_slope(&st->scheduler))
    return;
  pg_start_cold(&st->scheduler);
}

static void attempt_solve(struct pg_solver *solver, pg_question question, pg_real number,
                          bool may_resume) {
  pg_stages *st = &solver->stages;
  pg_scheduler *s = &st->scheduler;
  pg_begin_attempt(solver, question, number);
  pg_judge_origin(&s->certificate, &s->latest);
  if (PG_HAS_FITS && (st->parts & PG_FITS) && pg_status_of(s) == PG_OPTIMAL) {
    pg_improve_intercept(st);
  } else if (!pg_has_ended(s)) {
    bool warm = may_resume && resume_last_answer(solver);
    if (!warm) {
      pg_reset_stages(st, false);
      start_afresh(st);
    }
    pg_run_method(st, warm);
  }
}

void pg_solve_question(struct pg_solver *solver, pg_question question, pg_real number,
                       bool may_resume) {
  const pg_scheduler *s = &solver->stages.scheduler;
  do {
    attempt_solve(solver, question, number, may_resume);
    may_resume = false;
  } while (s->chasing && !s->certificate.closed);
}

#if PG_HAS_NEWTON
/* y may be the last result's, which lies in the latest point. */
static void attempt_recovery(struct pg_solver *solver, const pg_real *y) {
  pg_scheduler *s = &solver->stages.scheduler;
  pg_real *kept = s->local.y;
  pg_copy(s->whole->m, y, kept);
  pg_begin_attempt(solver, PG_ASK_SIGMA, solver->setup.data.number);
  pg_judge_origin(&s->certificate, &s->latest);
  if (pg_has_ended(s))
    return;
  pg_start_from_dual(s, kept);
  pg_run_recovery(&solver->stages);
  if (s->chasing && !s->certificate.closed)
    pg_solve_question(solver, PG_ASK_SIGMA, solver->setup.data.number, false);
}
#endif

/* y alone is a solution of the dual only for sigma, and for a problem of two terms. */
pg_result pg_answer(struct pg_solver *solver, const pg_settings *settings, const pg_real *y,
                    pg_real *x) {
  const pg_data *data = &solver->setup.data;
  pg_scheduler *s = &solver->stages.scheduler;
  pg_result result = pg_blank_result(PG_INVALID_DATA);
  if (!pg_begin_call(solver, settings, &result.error))
    return result;
  if (PG_HAS_NEWTON && y && (solver->stages.parts & PG_NEWTON) && data->form == PG_BY_SIGMA &&
      !s->whole->K.stack)
    attempt_recovery(solver, y);
  else
    pg_solve_question(solver, (pg_question)data->form, data->number,
                      solver->warm && settings->warm_start && !y);
  if (pg_status_of(s) != PG_OPTIMAL)
    pg_remeasure_best(&s->certificate);
  if (!pg_check_callbacks(solver, &result.error))
    return result;
  result = pg_make_result(&solver->setup, s, &solver->answers, x);
  solver->warm = result.status != PG_INFEASIBLE && result.status != PG_NUMERICAL_ERROR &&
                 s->certificate.error < 1;
  solver->same_matrix = true;
  return result;
}
