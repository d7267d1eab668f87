#include "polargen/solver.h"

#include "polargen/clock.h"
#include "polargen/result.h"
#include "polargen/strategy.h"
#include "polargen/survey.h"
#include "polargen/vector.h"

#include <string.h>

struct pg_solver {
  pg_setup setup;
  pg_strategy strategy;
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
  pg_strategy *st = &solver->strategy;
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
  st->scratch_size = pg_strategy_needs(whole, limit);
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
  return pg_refresh(&solver->setup, solver->strategy.monitor.work, error) ? solver : NULL;
}

size_t pg_solver_cols(const pg_solver *solver) {
  return solver->setup.whole.n - solver->setup.whole.first;
}

void pg_set_matrix(pg_solver *solver, const pg_matrix *a) {
  solver->setup.data.A = *a;
  solver->setup.surveyed = solver->same_matrix = false;
  solver->strategy.set.packed = 0;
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
  pg_strategy *st = &solver->strategy;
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

/* Puts the latest x at f's minimiser nearest to zero, and y along the way from g's level set to the
 * residual. Returns f's least value. */
static pg_real start_cold(pg_solver *solver) {
  pg_monitor *monitor = &solver->strategy.monitor;
  const pg_problem *p = monitor->whole;
  pg_point *latest = &monitor->latest;
  pg_real *work = monitor->work, *r = monitor->local.v;
  pg_fill(p->n, 0, work);
  pg_fill(p->n, 0, latest->x);
  pg_real least =
      p->f->kernels.minimizer(p->f, &(pg_prox){1, NULL, work, latest->x + p->first, work + p->n});
  if (!pg_is_finite(pg_largest(p->n, latest->x)))
    pg_fill(p->n, 0, latest->x);
  if (pg_largest(p->n, latest->x) > 0)
    pg_times(&p->K, latest->x, latest->v);
  else
    pg_fill(p->m, 0, latest->v);
  pg_add(p->m, p->c, -1, latest->v, r);
  pg_copy(p->m, r, work);
  pg_projection onto = {{0, NULL, r, work, work + p->m}, work + 2 * p->m, false};
  pg_project(p->g, p->level, &onto);
  pg_add(p->m, r, -1, work, latest->y);
  latest->xi = onto.at.theta;
  return least;
}

/* Before any step, y = 0 proves that the optimum is at least f's least value. */
static void forget_best(pg_monitor *monitor, pg_real least) {
  const pg_problem *p = monitor->whole;
  pg_copy(p->n, monitor->latest.x, monitor->best.x);
  pg_copy(p->m, monitor->latest.v, monitor->best.v);
  pg_fill(p->m, monitor->best.xi = 0, monitor->best.y);
  pg_fill(p->n, 0, monitor->best.s);
  monitor->dual = (pg_dual){.bound = least, .scale = 1, .exact = true};
  monitor->primal = pg_measure_primal(p, &monitor->best, monitor->work);
  monitor->error = pg_total_error(p, &monitor->primal, &monitor->dual);
}

/* Swaps the last answer into the latest point. */
static void swap_points(pg_monitor *monitor) {
  pg_point kept = monitor->latest;
  monitor->latest = monitor->best;
  monitor->best = kept;
}

/* A stored product spares a pass over A, but only a fresh one may prove anything. */
static void resume_warm(pg_solver *solver, pg_real least) {
  pg_monitor *monitor = &solver->strategy.monitor;
  const pg_problem *p = monitor->whole;
  pg_point *latest = &monitor->latest;
  swap_points(monitor);
  if (p->first > 0)
    latest->x[0] = solver->intercept - pg_intercept_offset(&solver->setup, latest->x);
  if (p->f->kernels.clip)
    p->f->kernels.clip(p->f, latest->x + p->first);
  pg_times(&p->K, latest->x, latest->v);
  pg_admit_dual(p, latest, monitor->work);
  forget_best(monitor, least);
  pg_dual dual = pg_measure_dual(p, latest, false, monitor->work);
  monitor->latest_dual = dual;
  if (!solver->same_matrix || pg_total_error(p, &monitor->primal, &dual) <= monitor->settings.tol)
    pg_certify(monitor, false);
}

/* Returns whether the empty model leaves anything to solve. The best pair is untouched if so. */
static bool start_solve(pg_solver *solver, pg_real *least) {
  pg_monitor *monitor = &solver->strategy.monitor;
  const pg_problem *p = monitor->whole;
  *least = start_cold(solver);
  pg_primal primal = pg_measure_primal(p, &monitor->latest, monitor->work);
  pg_dual none = {.bound = *least, .scale = 1, .exact = true};
  if (!(p->sigma >= solver->setup.least_misfit * (1 - monitor->settings.tol)))
    pg_finish(monitor, PG_INFEASIBLE); /* no fit at all is close enough, so c(0) is infinite */
  else if (pg_total_error(p, &primal, &none) <= monitor->settings.tol)
    pg_finish(monitor, PG_OPTIMAL);
  if (monitor->finished)
    forget_best(monitor, *least);
  return !monitor->finished;
}

static pg_result end_solve(pg_solver *solver, pg_real *x) {
  pg_monitor *monitor = &solver->strategy.monitor;
  pg_result result = pg_make_result(&solver->setup, monitor, x);
  solver->warm = result.status != PG_INFEASIBLE && result.status != PG_NUMERICAL_ERROR &&
                 monitor->error < 1 && monitor->best.xi > 0;
  solver->same_matrix = true;
  solver->intercept = result.intercept;
  return result;
}

static void certify_cold_start(pg_monitor *monitor, pg_real least) {
  forget_best(monitor, least);
  pg_admit_dual(monitor->whole, &monitor->latest, monitor->work);
  pg_certify(monitor, true);
}

pg_result pg_solve(pg_solver *solver, const pg_settings *settings, pg_real *x) {
  pg_monitor *monitor = &solver->strategy.monitor;
  pg_result refusal = pg_blank_result(PG_INVALID_DATA);
  pg_real least;
  if (!(x || pg_refuse(&refusal.error, "x", "must be set", PG_NO_INDEX)) ||
      !begin_call(solver, settings, &refusal.error))
    return refusal;
  bool warm = solver->warm && monitor->settings.warm_start;
  if (!warm)
    solver->strategy.set.count = solver->strategy.set.packed = 0;
  if (start_solve(solver, &least)) {
    if (warm)
      resume_warm(solver, least);
    if (warm && !monitor->finished && !(monitor->latest_dual.bound > least))
      warm = false, start_cold(solver);
    if (!warm)
      certify_cold_start(monitor, least);
    pg_run_method(&solver->strategy, warm);
  } else if (monitor->status == PG_OPTIMAL) {
    pg_improve_intercept(&solver->strategy);
  }
  return end_solve(solver, x);
}

pg_result pg_recover(pg_solver *solver, const pg_settings *settings, const pg_real *y, pg_real *x) {
  pg_monitor *monitor = &solver->strategy.monitor;
  const pg_problem *p = monitor->whole;
  pg_result refusal = pg_blank_result(PG_INVALID_DATA);
  pg_real least, *given = monitor->local.y;
  if (!((x && y) || pg_refuse(&refusal.error, x ? "y" : "x", "must be set", PG_NO_INDEX)))
    return refusal;
  for (size_t i = 0; i < p->m; i++)
    if (!pg_is_finite(y[i]) && !pg_refuse(&refusal.error, "y", "must be finite", i))
      return refusal;
  pg_copy(p->m, y, given); /* y may be the last result's */
  if (!begin_call(solver, settings, &refusal.error))
    return refusal;
  if (start_solve(solver, &least)) {
    pg_copy(p->m, given, monitor->latest.y);
    if (p->K.signs)
      pg_multiply(p->m, p->K.signs, given, monitor->latest.y);
    pg_repair_dual(p, &monitor->latest, monitor->work, monitor->repairs);
    certify_cold_start(monitor, least);
    pg_run_recovery(&solver->strategy);
  }
  return end_solve(solver, x);
}

/* The least misfit on the part, or g's infimum if that is as good as reached. */
static pg_real fit_part(pg_solver *solver, pg_goal goal, pg_real unit, pg_status *status) {
  pg_strategy *st = &solver->strategy;
  pg_real enough = st->least_misfit + unit * st->monitor.settings.tol * PG_BY_PRECISION(1e-3, 1e-1);
  st->set.part.sigma = PG_INF;
  if (!pg_run_fit(st, goal, enough))
    *status = st->monitor.status;
  return st->monitor.fit <= enough && goal == PG_FIT_DOMAIN ? st->least_misfit : st->monitor.fit;
}

pg_sigma_range pg_find_sigma_range(pg_solver *solver, const pg_settings *settings) {
  pg_strategy *st = &solver->strategy;
  pg_monitor *monitor = &st->monitor;
  pg_problem *p = monitor->whole;
  pg_sigma_range range = {PG_INVALID_DATA, {NULL, NULL, PG_NO_INDEX, PG_NO_INDEX}, PG_NAN, PG_NAN};
  if (!begin_call(solver, settings, &range.error))
    return range;
  range.status = PG_OPTIMAL;
  st->least_misfit = pg_max(st->least_misfit, 0);
  monitor->dual.bound = 0;
  p->level = p->sigma = st->least_misfit + 1;
  start_cold(solver);
  pg_fill(p->n, 0, monitor->latest.s);
  pg_primal primal = pg_measure_primal(p, &monitor->latest, monitor->work);
  range.empty = primal.distance == 0 ? primal.misfit : PG_INF;
  pg_real unit = primal.misfit < PG_INF ? primal.misfit : 1;
  pg_fill(p->m, 0, monitor->latest.y);
  if (range.empty > st->least_misfit && pg_choose_free_columns(&st->set, st->scratch))
    range.empty = pg_min(fit_part(solver, PG_FIT_MINIMIZERS, unit, &range.status), range.empty);
  range.least = range.empty;
  pg_choose_all_columns(&st->set);
  if (range.empty > st->least_misfit)
    range.least = pg_min(fit_part(solver, PG_FIT_DOMAIN, pg_min(range.empty, unit), &range.status),
                         range.empty);
  range.least *= monitor->g_factor, range.empty *= monitor->g_factor;
  return range;
}
