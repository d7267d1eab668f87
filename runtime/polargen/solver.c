#include "polargen/solver.h"

#include "polargen/clock.h"
#include "polargen/fit.h"
#include "polargen/recovery.h"
#include "polargen/result.h"
#include "polargen/start.h"
#include "polargen/strategy.h"
#include "polargen/survey.h"
#include "polargen/vector.h"

#include <string.h>

struct pg_solver {
  pg_setup setup;
  pg_stages stages;
  void *params;      /* the copy that the data points to */
  bool warm;         /* the monitor's best pair is the last answer */
  bool same_matrix;  /* and its products still hold */
  pg_real intercept; /* of that answer */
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
  take_solver_arrays(&solver, &counter);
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
  take_solver_arrays(solver, &arena);
  return pg_refresh(&solver->setup, solver->stages.monitor.work, error) ? solver : NULL;
}

size_t pg_solver_cols(const pg_solver *solver) {
  return solver->setup.whole.n - solver->setup.whole.first;
}

void pg_set_matrix(pg_solver *solver, const pg_matrix *a) {
  solver->setup.data.A = *a;
  solver->setup.surveyed = solver->same_matrix = false;
  solver->stages.set.packed = 0;
}

void pg_set_b(pg_solver *solver, const pg_real *b) {
  solver->setup.data.b = b;
}

void pg_set_sigma(pg_solver *solver, pg_real sigma) {
  solver->setup.data.sigma = sigma;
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

/* Checks everything, and leaves the monitor with a fresh count and no status. */
static bool begin_call(pg_solver *solver, const pg_settings *settings, pg_error *error) {
  pg_stages *st = &solver->stages;
  pg_monitor *monitor = &st->monitor;
  monitor->start = pg_clock();
  monitor->settings = settings ? *settings : pg_default_settings();
  if (!check_settings(&monitor->settings, error) ||
      !pg_refresh(&solver->setup, monitor->work, error))
    return false;
  if (solver->setup.model.argument == PG_OF_MARGIN) /* K holds the labels */
    st->set.packed = 0, solver->same_matrix = false;
  monitor->f_factor = solver->setup.f_factor, monitor->g_factor = solver->setup.g_factor;
  monitor->iterations = monitor->newton_steps = 0;
  monitor->status = PG_NUMERICAL_ERROR;
  monitor->finished = monitor->outgrown = monitor->fitted = false;
  monitor->sure = monitor->settings.tol;
  st->least_misfit = solver->setup.least_misfit;
  st->set.part = solver->setup.whole;
  st->rounds = 0;
  return true;
}

static pg_result end_solve(pg_solver *solver, pg_real *x) {
  pg_monitor *monitor = &solver->stages.monitor;
  pg_result result = pg_make_result(&solver->setup, monitor, x);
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

pg_result pg_solve(pg_solver *solver, const pg_settings *settings, pg_real *x) {
  pg_stages *st = &solver->stages;
  pg_monitor *monitor = &st->monitor;
  pg_result refusal = pg_blank_result(PG_INVALID_DATA);
  if (!pg_check_array(x, "x", 0, &refusal.error) || !begin_call(solver, settings, &refusal.error))
    return refusal;
  pg_real least = pg_start_at_origin(monitor);
  pg_judge_origin(monitor, least, st->least_misfit);
  if (monitor->status == PG_OPTIMAL) {
    pg_improve_intercept(st);
  } else if (!monitor->finished) {
    bool warm = solver->warm && monitor->settings.warm_start && resume_last_answer(solver, least);
    if (!warm) {
      st->set.count = st->set.packed = 0;
      pg_guess_dual(monitor);
      pg_start_cold(monitor, least);
    }
    pg_run_method(st, warm);
  }
  return end_solve(solver, x);
}

pg_result pg_recover(pg_solver *solver, const pg_settings *settings, const pg_real *y, pg_real *x) {
  pg_monitor *monitor = &solver->stages.monitor;
  const pg_problem *p = monitor->whole;
  pg_result refusal = pg_blank_result(PG_INVALID_DATA);
  if (!pg_check_array(x, "x", 0, &refusal.error) || !pg_check_array(y, "y", p->m, &refusal.error) ||
      !begin_call(solver, settings, &refusal.error))
    return refusal;
  pg_copy(p->m, y, monitor->local.y); /* y may be the last result's */
  pg_real least = pg_start_at_origin(monitor);
  pg_judge_origin(monitor, least, solver->stages.least_misfit);
  if (!monitor->finished) {
    pg_copy(p->m, monitor->local.y, monitor->latest.y);
    if (p->K.signs)
      pg_multiply(p->m, p->K.signs, monitor->latest.y, monitor->latest.y);
    pg_repair_dual(p, &monitor->latest, monitor->work, monitor->repairs);
    pg_start_cold(monitor, least);
    pg_run_recovery(&solver->stages);
  }
  return end_solve(solver, x);
}

pg_sigma_range pg_find_sigma_range(pg_solver *solver, const pg_settings *settings) {
  pg_stages *st = &solver->stages;
  pg_sigma_range range = {PG_INVALID_DATA, {NULL, NULL, PG_NO_INDEX, PG_NO_INDEX}, PG_NAN, PG_NAN};
  if (!begin_call(solver, settings, &range.error))
    return range;
  st->least_misfit = pg_max(st->least_misfit, 0);
  st->monitor.whole->level = PG_INF; /* whatever sigma is now */
  st->monitor.dual.bound = pg_start_at_origin(&st->monitor);
  pg_measure_range(st, &range);
  range.least *= solver->setup.g_factor;
  range.empty *= solver->setup.g_factor;
  return range;
}
