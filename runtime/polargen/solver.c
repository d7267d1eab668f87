#include "polargen/solver.h"

#include "polargen/clock.h"
#include "polargen/fit.h"
#include "polargen/recovery.h"
#include "polargen/result.h"
#include "polargen/start.h"
#include "polargen/strategy.h"
#include "polargen/survey.h"
#include "polargen/traps.h"
#include "polargen/vector.h"

#include <string.h>

struct pg_solver {
  pg_setup setup;
  pg_stages stages;
  void *params;      /* the copy that the data points to */
  bool warm;         /* the monitor's best pair is the last answer */
  bool same_matrix;  /* and its products still hold */
  pg_real intercept; /* of that answer */
  struct {
    pg_wide base;
    pg_real least, empty;
  } range; /* the last one found, whose ends are the base plus these */
};

enum { WORK_ALIGNMENT = 64 };

static size_t aligned_size(size_t size) {
  return (size + WORK_ALIGNMENT - 1) / WORK_ALIGNMENT * WORK_ALIGNMENT;
}

pg_settings pg_default_settings(void) {
  return (pg_settings){PG_AUTO, PG_BY_PRECISION(1e-6, 1e-3), 200000, PG_INF, true, 0, NULL, NULL};
}

const char *pg_status_name(pg_status status) {
  static const char names[][16] = {"optimal",     "infeasible",      "iteration_limit",
                                   "time_limit",  "numerical_error", "interrupted",
                                   "invalid_data"};
  return (size_t)status <= PG_INVALID_DATA ? names[status] : "unknown";
}

static void take_solver_arrays(pg_solver *solver, pg_arena *arena) {
  pg_stages *st = &solver->stages;
  pg_monitor *monitor = &st->monitor;
  pg_problem *whole = &solver->setup.whole;
  size_t limit = solver->setup.data.working_set_limit;
  limit = limit > 0 ? limit : (size_t)1 << 24;
  pg_take_setup(&solver->setup, arena);
  size_t m = whole->m, n = whole->n;
  st->set.whole = monitor->whole = whole;
  st->system.p = monitor->part = &st->set.part;
  st->set.construct = solver->setup.model.objective;
  pg_take_working_set(&st->set, limit, arena);
  pg_take_system(&st->system, m, n, limit, arena);
  monitor->best = pg_take_point(arena, m, n);
  monitor->latest = pg_take_point(arena, m, n);
  monitor->local = pg_take_point(arena, m, n);
  monitor->work = pg_take(arena, pg_size_product(3, pg_more(m, n)));
  monitor->repairs.reals = pg_take(arena, pg_repair_needs(m, n));
  st->scratch_size = pg_stages_needs(whole, limit);
  st->scratch.reals = pg_take(arena, st->scratch_size);
}

pg_needs pg_work_needs(const pg_model *model, const pg_data *data) {
  pg_solver solver = {.setup = {.model = *model, .data = *data}};
  pg_arena counter = {0};
  if (data->A.rows >= INT32_MAX || data->A.cols >= INT32_MAX)
    return (pg_needs){SIZE_MAX, SIZE_MAX, SIZE_MAX};
  pg_traps traps;
  pg_mask_traps(&traps);
  take_solver_arrays(&solver, &counter);
  pg_restore_traps(&traps);
  size_t bytes = WORK_ALIGNMENT + aligned_size(sizeof solver) + aligned_size(model->params_size);
  return (pg_needs){bytes, counter.real_count, counter.int_count};
}

size_t pg_work_size(const pg_model *model, const pg_data *data) {
  pg_needs needs = pg_work_needs(model, data);
  size_t size = pg_size_sum(pg_size_sum(needs.bytes, pg_size_product(needs.reals, sizeof(pg_real))),
                            pg_size_product(needs.ints, sizeof(int)));
  return size > SIZE_MAX / 2 ? 0 : size;
}

static bool check_workspace(size_t needed, const void *work, size_t size, pg_error *error) {
  if (needed == 0)
    return pg_refuse(error, "A", "is too large for any workspace", PG_NO_INDEX);
  return (work && size >= needed) ||
         pg_refuse(error, "work", "must have the size that work_size gives", PG_NO_INDEX);
}

static bool refuse_callbacks(pg_error *error) {
  return pg_refuse(error, "A", "has a callback whose product is not finite", PG_NO_INDEX);
}

/* Callbacks that fail twice are refused. A fault that passes does not cost the caller the solver,
 * but the first call reports it. */
static bool check_first_data(pg_solver *solver, pg_error *error) {
  pg_setup *setup = &solver->setup;
  pg_real *work = solver->stages.monitor.work;
  bool sound = pg_refresh(setup, work, error);
  if (!setup->watch.spoiled)
    return sound;
  setup->watch.spoiled = false;
  sound = pg_refresh(setup, work, error);
  if (setup->watch.spoiled)
    return refuse_callbacks(error);
  setup->watch.spoiled = true;
  return sound && !pg_refuse(error, NULL, NULL, PG_NO_INDEX);
}

pg_solver *pg_init(const pg_model *model, const pg_data *data, void *work, size_t size,
                   pg_error *error) {
  pg_error unread;
  error = error ? error : &unread;
  pg_refuse(error, NULL, NULL, PG_NO_INDEX);
  if (!pg_check_matrix(&data->A, error) ||
      !check_workspace(pg_work_size(model, data), work, size, error))
    return NULL;
  char *next = (char *)work + (WORK_ALIGNMENT - (uintptr_t)work % WORK_ALIGNMENT);
  pg_solver *solver = (void *)next;
  memset(solver, 0, sizeof *solver);
  solver->setup.model = *model;
  solver->setup.data = *data;
  solver->setup.data.params = solver->params = next += aligned_size(sizeof *solver);
  pg_set_params(solver, data->params);
  pg_real *reals = (void *)(next + aligned_size(model->params_size));
  pg_arena arena = {reals, (void *)(reals + pg_work_needs(model, data).reals), 0, 0};
  pg_set_matrix(solver, &data->A);
  pg_traps traps;
  pg_mask_traps(&traps);
  take_solver_arrays(solver, &arena);
  bool sound = check_first_data(solver, error);
  pg_restore_traps(&traps);
  return sound ? solver : NULL;
}

size_t pg_solver_cols(const pg_solver *solver) {
  return solver->setup.whole.n - solver->setup.whole.first;
}

static void forget_matrix(pg_solver *solver) {
  solver->setup.surveyed = solver->same_matrix = solver->setup.watch.spoiled = false;
  solver->stages.set.packed = 0;
}

void pg_set_matrix(pg_solver *solver, const pg_matrix *a) {
  solver->setup.data.A = pg_watch_matrix(&solver->setup.watch, a);
  forget_matrix(solver);
}

void pg_set_b(pg_solver *solver, const pg_real *b) {
  solver->setup.data.b = b;
}

void pg_set_sigma(pg_solver *solver, pg_real sigma) {
  solver->setup.base = (pg_wide){0, 0};
  solver->setup.data.sigma = sigma;
}

static pg_real above_base(const pg_solver *solver, pg_real rest) {
  return solver->range.base.head + (solver->range.base.tail + rest);
}

pg_real pg_set_share(pg_solver *solver, pg_real share) {
  solver->setup.base = solver->range.base;
  solver->setup.data.sigma = share * solver->range.empty + (1 - share) * solver->range.least;
  return above_base(solver, solver->setup.data.sigma);
}

void pg_set_params(pg_solver *solver, const void *params) {
  if (solver->setup.model.params_size > 0)
    memmove(solver->params, params, solver->setup.model.params_size);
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

/* Checks everything, and leaves the monitor with a fresh count. */
static bool begin_call(pg_solver *solver, const pg_settings *settings, pg_error *error) {
  pg_stages *st = &solver->stages;
  pg_monitor *monitor = &st->monitor;
  monitor->settings = settings ? *settings : pg_default_settings();
  solver->setup.watch.start = pg_clock();
  solver->setup.watch.time_limit = monitor->settings.time_limit;
  if (!check_settings(&monitor->settings, error) || solver->setup.watch.spoiled ||
      !pg_refresh(&solver->setup, monitor->work, error))
    return false;
  if (solver->setup.model.argument == PG_OF_MARGIN) /* K holds the labels */
    st->set.packed = 0, solver->same_matrix = false;
  monitor->f_factor = solver->setup.f_factor, monitor->g_factor = solver->setup.g_factor;
  monitor->iterations = monitor->newton_steps = 0;
  return true;
}

/* A call makes another attempt whenever its fit chases an outlier. Returns f's least value. */
static pg_real begin_attempt(pg_solver *solver, bool for_any_sigma) {
  pg_setup *setup = &solver->setup;
  pg_stages *st = &solver->stages;
  pg_monitor *monitor = &st->monitor;
  pg_pose(setup, for_any_sigma, monitor->work);
  monitor->misfit_offset = setup->drawn_in.head - setup->moved;
  monitor->status = PG_NUMERICAL_ERROR;
  monitor->finished = monitor->outgrown = monitor->fitted = monitor->chasing = false;
  monitor->sure = monitor->settings.tol;
  st->least_misfit = setup->least_misfit;
  st->set.part = setup->whole;
  st->rounds = 0;
  return pg_start_at_origin(monitor);
}

/* Nothing that came of a spoiled product is kept. Returns whether there was one. */
static bool purge_if_spoiled(pg_solver *solver, pg_error *error) {
  if (!solver->setup.watch.spoiled)
    return false;
  forget_matrix(solver);
  solver->warm = false;
  return !refuse_callbacks(error);
}

static pg_result end_solve(pg_solver *solver, pg_real *x) {
  pg_monitor *monitor = &solver->stages.monitor;
  pg_result result = pg_blank_result(PG_INVALID_DATA);
  if (monitor->status != PG_OPTIMAL)
    pg_remeasure_best(monitor);
  if (solver->setup.watch.spoiled)
    return result;
  result = pg_make_result(&solver->setup, monitor, x);
  solver->warm =
      result.status != PG_INFEASIBLE && result.status != PG_NUMERICAL_ERROR && monitor->error < 1;
  solver->same_matrix = true;
  solver->intercept = result.intercept;
  return result;
}

/* The centring and the shift may have changed under the last answer's intercept. */
static bool resume_last_answer(pg_solver *solver, pg_real least) {
  pg_monitor *monitor = &solver->stages.monitor;
  if (monitor->whole->first > 0)
    monitor->best.x[0] = solver->intercept - pg_intercept_offset(&solver->setup, monitor->best.x);
  if (pg_start_warm(monitor, least, solver->same_matrix))
    return true;
  pg_start_at_origin(monitor);
  return false;
}

static void attempt_solve(pg_solver *solver, bool may_resume) {
  pg_stages *st = &solver->stages;
  pg_monitor *monitor = &st->monitor;
  pg_real least = begin_attempt(solver, false);
  pg_judge_origin(monitor, least, st->least_misfit);
  if (monitor->status == PG_OPTIMAL) {
    pg_improve_intercept(st);
  } else if (!monitor->finished) {
    bool warm = may_resume && resume_last_answer(solver, least);
    if (!warm) {
      st->set.count = st->set.packed = 0;
      pg_guess_dual(monitor);
      pg_start_cold(monitor, least);
    }
    pg_run_method(st, warm);
  }
}

/* y may be the last result's, which lies in the latest point. */
static void attempt_recovery(pg_solver *solver, const pg_real *y) {
  pg_monitor *monitor = &solver->stages.monitor;
  const pg_problem *p = monitor->whole;
  pg_copy(p->m, y, monitor->local.y);
  pg_real least = begin_attempt(solver, false);
  pg_judge_origin(monitor, least, solver->stages.least_misfit);
  if (monitor->finished)
    return;
  pg_copy(p->m, monitor->local.y, monitor->latest.y);
  if (p->K.signs)
    pg_multiply(p->m, p->K.signs, monitor->latest.y, monitor->latest.y);
  pg_repair_dual(p, &monitor->latest, monitor->work, monitor->repairs);
  pg_start_cold(monitor, least);
  pg_run_recovery(&solver->stages);
}

/* Solves from y if there is one. */
static pg_result answer(pg_solver *solver, const pg_settings *settings, const pg_real *y,
                        pg_real *x) {
  pg_monitor *monitor = &solver->stages.monitor;
  pg_result refusal = pg_blank_result(PG_INVALID_DATA);
  if (!begin_call(solver, settings, &refusal.error))
    return refusal;
  if (y)
    attempt_recovery(solver, y);
  else
    attempt_solve(solver, solver->warm && monitor->settings.warm_start);
  while (monitor->chasing)
    attempt_solve(solver, false);
  return end_solve(solver, x);
}

static pg_result answer_untrapped(pg_solver *solver, const pg_settings *settings, bool from_y,
                                  const pg_real *y, pg_real *x) {
  pg_traps traps;
  pg_mask_traps(&traps);
  pg_result result = pg_blank_result(PG_INVALID_DATA);
  if (pg_check_array(x, "x", 0, &result.error) &&
      (!from_y || pg_check_array(y, "y", solver->setup.whole.m, &result.error))) {
    result = answer(solver, settings, y, x);
    purge_if_spoiled(solver, &result.error);
  }
  pg_restore_traps(&traps);
  return result;
}

pg_result pg_solve(pg_solver *solver, const pg_settings *settings, pg_real *x) {
  return answer_untrapped(solver, settings, false, NULL, x);
}

pg_result pg_recover(pg_solver *solver, const pg_settings *settings, const pg_real *y, pg_real *x) {
  return answer_untrapped(solver, settings, true, y, x);
}

static void measure_range(pg_solver *solver, pg_sigma_range *range) {
  const pg_setup *setup = &solver->setup;
  pg_stages *st = &solver->stages;
  do {
    st->monitor.dual.bound = begin_attempt(solver, true);
    st->least_misfit = pg_max(st->least_misfit, 0);
    st->monitor.whole->level = PG_INF; /* whatever sigma is now */
    pg_measure_range(st, range);
  } while (st->monitor.chasing);
  solver->range.base = setup->drawn_in;
  solver->range.least = setup->g_factor * range->least - setup->moved;
  solver->range.empty = setup->g_factor * range->empty - setup->moved;
  range->width = solver->range.empty - solver->range.least;
  range->least = above_base(solver, solver->range.least);
  range->empty = above_base(solver, solver->range.empty);
}

pg_sigma_range pg_find_sigma_range(pg_solver *solver, const pg_settings *settings) {
  pg_sigma_range range = {
      PG_INVALID_DATA, {NULL, NULL, PG_NO_INDEX, PG_NO_INDEX}, PG_NAN, PG_NAN, PG_NAN};
  pg_traps traps;
  pg_mask_traps(&traps);
  if (begin_call(solver, settings, &range.error))
    measure_range(solver, &range);
  if (purge_if_spoiled(solver, &range.error))
    range = (pg_sigma_range){PG_INVALID_DATA, range.error, PG_NAN, PG_NAN, PG_NAN};
  pg_restore_traps(&traps);
  return range;
}
