#include "solve/run.h"

#include "base/memory.h"
#include "solve/threads.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

typedef struct runner {
  outcome *found;
  pg_solver *solver;
  pg_settings settings;
  watch watch;
  text *notes;
  failure *why;
} runner;

static pg_settings settings_now(const runner *r) {
  pg_settings settings = r->settings;
  settings.time_limit = fmax(settings.time_limit - seconds_watched(&r->watch), DBL_MIN);
  return settings;
}

static bool is_stopped(pg_status status) {
  return status == PG_TIME_LIMIT || status == PG_INTERRUPTED;
}

/* The user's method and limit on iterations are for the problem itself, not for this search. */
static pg_sigma_range find_range(runner *r) {
  pg_settings settings = settings_now(r), defaults = pg_default_settings();
  settings.method = defaults.method;
  settings.max_iterations = defaults.max_iterations;
  start_stage(&r->watch, "range of sigma");
  return pg_find_sigma_range(r->solver, &settings);
}

static void keep_range(runner *r, pg_sigma_range range) {
  r->found->least_sigma = range.least;
  r->found->empty_sigma = range.empty;
  if (range.status != PG_OPTIMAL)
    text_format(r->notes, "the range of sigma is not certain, as the search for it ended with %s\n",
                pg_status_name(range.status));
}

/* After a search that was stopped there is still a point to return, but not the one asked for. */
static bool require_range(runner *r) {
  pg_sigma_range range = find_range(r);
  if (range.status == PG_INVALID_DATA)
    return explain_error(r->found->problem, range.error, r->why);
  if (!isfinite(range.least) || !isfinite(range.empty))
    return failed(r->why, "the misfit of the empty model is not finite, so sigma has no range; "
                          "give --sigma a number, without --path");
  keep_range(r, range);
  if (is_stopped(range.status))
    r->found->status = range.status;
  return true;
}

static void find_least_sigma(runner *r) {
  pg_sigma_range range = find_range(r);
  if (!is_stopped(range.status))
    keep_range(r, range);
}

/* Copies the result's arrays out of the workspace, which the solver's next call will reuse. */
static void keep_arrays(outcome *found, pg_result *result) {
  const double **arrays[] = {&result->fit, &result->y, &result->b_sensitivity};
  size_t rows = found->problem->matrix.rows;
  found->row_arrays = allocate(rows, COUNT_OF(arrays) * sizeof(double));
  for (size_t k = 0; k < COUNT_OF(arrays); k++)
    if (*arrays[k])
      *arrays[k] = memcpy(found->row_arrays + k * rows, *arrays[k], rows * sizeof(double));
}

static bool solve_at(runner *r, double sigma) {
  outcome *found = r->found;
  size_t cols = found->problem->matrix.cols;
  point *next = &found->points[found->count++];
  *next = (point){.sigma = sigma, .x = allocate(cols, sizeof(double))};
  pg_settings settings = settings_now(r);
  pg_set_sigma(r->solver, sigma);
  next->result = pg_solve(r->solver, &settings, next->x);
  if (next->result.status == PG_INVALID_DATA)
    return explain_error(found->problem, next->result.error, r->why);
  for (size_t j = 0; j < cols; j++)
    next->nonzeros += next->x[j] != 0;
  found->iterations += next->result.iterations;
  return true;
}

static bool ends_path(pg_status status) {
  return status == PG_INFEASIBLE || is_stopped(status);
}

/* The points crowd toward the end, where the trade-off bends. For a quadratic misfit they are then
 * about evenly spaced in the weight of the penalty. */
static double sigma_on_path(const outcome *found, double end, size_t k, size_t length) {
  if (k + 1 == length)
    return end;
  double left = 1 - (double)k / (double)(length - 1);
  return k == 0 ? found->empty_sigma : end + (found->empty_sigma - end) * left * left;
}

static bool solve_points(runner *r, double end, size_t length) {
  outcome *found = r->found;
  found->points = allocate(length, sizeof *found->points);
  for (size_t k = 0;; k++) {
    char stage[32];
    (void)snprintf(stage, sizeof stage, "point %zu of %zu", k + 1, length);
    start_stage(&r->watch, length > 1 ? stage : "");
    if (!solve_at(r, sigma_on_path(found, end, k, length)))
      return false;
    pg_result *result = &found->points[k].result;
    pg_status status = was_interrupted() && k + 1 < length ? PG_INTERRUPTED : result->status;
    if (found->status == PG_OPTIMAL || ends_path(status))
      found->status = status;
    if (k + 1 == length || ends_path(found->status)) {
      keep_arrays(found, result);
      found->history = r->watch.history;
      return true;
    }
    result->fit = result->y = result->b_sensitivity = NULL;
  }
}

static bool solve_request(runner *r) {
  outcome *found = r->found;
  const run_request *request = found->request;
  bool needs_range = request->is_share || request->path_length;
  if (needs_range && !require_range(r))
    return false;
  double sigma = request->sigma;
  if (request->is_share)
    sigma = sigma * found->empty_sigma + (1 - sigma) * found->least_sigma;
  bool has_path = request->path_length && sigma < found->empty_sigma;
  if (request->path_length && !has_path)
    text_add(r->notes, "the path has one point, as the empty model already meets sigma\n");
  if (!solve_points(r, sigma, has_path ? request->path_length : 1))
    return false;
  found->seconds = seconds_watched(&r->watch);
  if (found->status == PG_INFEASIBLE && !needs_range)
    find_least_sigma(r);
  return true;
}

static bool run_in_workspace(runner *r, const pg_model *model, const pg_data *data) {
  size_t size = pg_work_size(model, data);
  void *work = size ? malloc(size) : NULL;
  if (!work)
    return failed(r->why, "%s: there is not enough memory to solve with %zu rows and %zu columns",
                  r->found->problem->matrix.path, data->A.rows, data->A.cols);
  start_blas(&data->A);
  pg_error error;
  start_watching(&r->watch, &r->settings);
  r->solver = pg_init(model, data, work, size, &error);
  bool solved = r->solver ? solve_request(r) : explain_error(r->found->problem, error, r->why);
  stop_watching(&r->watch);
  free(work);
  return solved;
}

bool run_solver(const compiled_solver *code, const problem *posed, const run_request *request,
                outcome *found, text *notes, failure *why) {
  *found = (outcome){.problem = posed,
                     .request = request,
                     .status = PG_OPTIMAL,
                     .least_sigma = NAN,
                     .empty_sigma = NAN};
  void *params = allocate(code->model.params_size, 1);
  code->fill_params(params, posed->numbers, posed->arrays);
  pg_data data = {.A = dataset_matrix(&posed->matrix),
                  .b = posed->b,
                  .sigma = request->sigma,
                  .params = params};
  runner r = {.found = found, .settings = request->settings, .notes = notes, .why = why};
  bool solved = run_in_workspace(&r, &code->model, &data);
  free(params);
  return solved;
}

void outcome_free(outcome *found) {
  for (size_t k = 0; k < found->count; k++)
    free(found->points[k].x);
  free(found->points);
  free(found->row_arrays);
}
