#include "polargen/calls.h"

#include "polargen/plan/fit.h"
#include "polargen/plan/recovery.h"
#include "polargen/plan/strategy.h"
#include "polargen/problem/pose.h"
#include "polargen/schedule/start.h"

void pg_forget_matrix(struct pg_solver *solver) {
  solver->setup.surveyed = solver->same_matrix = false;
  solver->setup.watch.spoiled = NULL;
  solver->stages.set.packed = 0;
}

static bool refuse_callbacks(const char *name, pg_error *error) {
  return pg_refuse(error, name, "has a callback whose product is not finite", PG_NO_INDEX);
}

static bool read_data(struct pg_solver *solver, pg_error *error) {
  pg_real *work = solver->stages.scheduler.work;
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

/* Nothing that came of a spoiled product is kept. */
static bool check_callbacks(struct pg_solver *solver, pg_error *error) {
  const char *spoiled = solver->setup.watch.spoiled;
  if (!spoiled)
    return true;
  pg_forget_matrix(solver);
  solver->warm = false;
  return refuse_callbacks(spoiled, error);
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

static bool holds_labels(const pg_statement *s) {
  bool found = false;
  for (size_t k = 0; k < s->atom_count; k++)
    found = found || s->room.blocks[k].signs;
  return found;
}

/* Checks everything, and starts the clock and the counts. */
static bool begin_call(struct pg_solver *solver, const pg_settings *settings, pg_error *error) {
  pg_setup *setup = &solver->setup;
  setup->watch.start = pg_clock();
  setup->watch.time_limit = settings->time_limit;
  if (!check_settings(settings, error) || !check_callbacks(solver, error))
    return false;
  bool sound = read_data(solver, error);
  if (!check_callbacks(solver, error) || !sound)
    return false;
  if (holds_labels(&setup->statement)) { /* so K changes with b */
    solver->stages.set.packed = 0;
    solver->same_matrix = false;
  }
  pg_begin_counting(&solver->stages.scheduler, settings);
  return true;
}

/* A call makes another attempt whenever its fit chases an outlier. */
static void begin_attempt(struct pg_solver *solver, pg_question question, pg_real number) {
  pg_setup *setup = &solver->setup;
  pg_stages *st = &solver->stages;
  pg_pose(setup, question, number, st->scheduler.work);
  pg_begin_judging(&st->scheduler,
                   (pg_units){pg_factor_of(setup, PG_OBJECTIVE), pg_factor_of(setup, PG_MISFIT),
                              setup->drawn_in.head - setup->moved});
  st->set.part = setup->whole;
  st->churn = 0;
  pg_start_at_origin(&st->scheduler);
}

/* The centring and the shift may have changed under the last answer's intercept. */
static bool resume_last_answer(struct pg_solver *solver) {
  const pg_setup *setup = &solver->setup;
  pg_scheduler *s = &solver->stages.scheduler;
  pg_real offset = setup->model.intercept ? pg_intercept_offset(setup, s->certificate.best.x) : 0;
  return pg_start_warm(s, solver->intercept - offset, solver->same_matrix);
}

static void attempt_solve(struct pg_solver *solver, pg_question question, pg_real number,
                          bool may_resume) {
  pg_stages *st = &solver->stages;
  pg_scheduler *s = &st->scheduler;
  begin_attempt(solver, question, number);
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

static void solve_unchased(struct pg_solver *solver, pg_question question, pg_real number) {
  const pg_scheduler *s = &solver->stages.scheduler;
  while (s->chasing && !s->certificate.closed)
    attempt_solve(solver, question, number, false);
}

/* y may be the last result's, which lies in the latest point. */
static void attempt_recovery(struct pg_solver *solver, const pg_real *y) {
  pg_scheduler *s = &solver->stages.scheduler;
  pg_real *kept = s->local.y;
  pg_copy(s->whole->m, y, kept);
  begin_attempt(solver, PG_ASK_SIGMA, solver->setup.data.number);
  pg_judge_origin(&s->certificate, &s->latest);
  if (pg_has_ended(s))
    return;
  pg_start_from_dual(s, kept);
  pg_run_recovery(&solver->stages);
}

/* y alone is a solution of the dual only for sigma, and for a problem of two terms. */
pg_result pg_answer(struct pg_solver *solver, const pg_settings *settings, const pg_real *y,
                    pg_real *x) {
  const pg_data *data = &solver->setup.data;
  pg_scheduler *s = &solver->stages.scheduler;
  pg_result result = pg_blank_result(PG_INVALID_DATA);
  if (!begin_call(solver, settings, &result.error))
    return result;
  if (y && data->form == PG_BY_SIGMA && !s->whole->K.stack)
    attempt_recovery(solver, y);
  else
    attempt_solve(solver, (pg_question)data->form, data->number,
                  solver->warm && settings->warm_start);
  solve_unchased(solver, (pg_question)data->form, data->number);
  if (pg_status_of(s) != PG_OPTIMAL)
    pg_remeasure_best(&s->certificate);
  if (!check_callbacks(solver, &result.error))
    return result;
  result = pg_make_result(&solver->setup, s, &solver->answers, x);
  solver->warm = result.status != PG_INFEASIBLE && result.status != PG_NUMERICAL_ERROR &&
                 s->certificate.error < 1;
  solver->same_matrix = true;
  solver->intercept = result.intercept;
  return result;
}

/* A budget this many tols over the least f leaves room for the error in that. */
enum { TOLS_OVER_LEAST_F = 2 };

/* Where further constraints keep f from its infimum, the empty model is the best fit among the x
 * whose f is least to tol. Returns whether they do, and then writes that end, or else the status of
 * a solve that gave no answer. */
static bool find_constrained_end(struct pg_solver *solver, pg_bracket *end, pg_status *status) {
  const pg_scheduler *s = &solver->stages.scheduler;
  const pg_certificate *c = &s->certificate;
  solver->warm = false;
  attempt_solve(solver, PG_ASK_LEAST_F, 0, false);
  *status = pg_status_of(s);
  if (*status != PG_OPTIMAL || c->primal.objective <= pg_least_cost(s->whole))
    return *status != PG_OPTIMAL;
  pg_real budget = s->units.f_factor * c->primal.objective * (1 + TOLS_OVER_LEAST_F * c->tol);
  attempt_solve(solver, PG_ASK_BUDGET, budget, false);
  solve_unchased(solver, PG_ASK_BUDGET, budget);
  *status = pg_status_of(s);
  *end = (pg_bracket){c->primal.objective, c->primal.objective};
  return true;
}

static void measure_range(struct pg_solver *solver, pg_sigma_range *range) {
  const pg_setup *setup = &solver->setup;
  const pg_statement *stated = &setup->statement;
  pg_bracket end = {PG_NAN, PG_NAN};
  bool is_constrained = (stated->bounds || stated->term_count > PG_FURTHER) &&
                        find_constrained_end(solver, &end, &range->status);
  pg_real lost = solver->stages.scheduler.units.misfit_offset;
  if (is_constrained && range->status != PG_OPTIMAL)
    return;
  do {
    begin_attempt(solver, PG_ASK_RANGE, 0);
    const pg_units *units = &solver->stages.scheduler.units;
    pg_real known = end.reached + (lost - units->misfit_offset) / units->g_factor;
    pg_measure_range(&solver->stages, is_constrained ? &(pg_bracket){known, known} : NULL, range);
  } while (solver->stages.scheduler.chasing);
}

pg_sigma_range pg_answer_range(struct pg_solver *solver, const pg_settings *settings) {
  const pg_setup *setup = &solver->setup;
  pg_sigma_range refusal = {
      PG_INVALID_DATA, {NULL, NULL, PG_NO_INDEX, PG_NO_INDEX}, PG_NAN, PG_NAN, PG_NAN};
  pg_sigma_range range = refusal;
  if (!begin_call(solver, settings, &refusal.error))
    return refusal;
  measure_range(solver, &range);
  if (!check_callbacks(solver, &refusal.error))
    return refusal;
  solver->range.base = setup->drawn_in;
  solver->range.least = pg_factor_of(setup, PG_MISFIT) * range.least - setup->moved;
  solver->range.empty = pg_factor_of(setup, PG_MISFIT) * range.empty - setup->moved;
  range.least = pg_above_base(solver, solver->range.least);
  range.empty = pg_above_base(solver, solver->range.empty);
  range.width = solver->range.empty - solver->range.least;
  return range;
}
