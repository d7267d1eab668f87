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
  double width; /* of the range of sigma */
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

/* A range that is not proved at both ends is neither shown nor used. */
static void keep_range(runner *r, pg_sigma_range range) {
  if (range.status != PG_OPTIMAL)
    return;
  r->width = range.width;
  r->found->least_sigma = range.least;
  r->found->empty_sigma = range.empty;
}

static bool require_range(runner *r) {
  pg_sigma_range range = find_range(r);
  if (range.status == PG_INVALID_DATA)
    return explain_error(r->found->problem, range.error, r->why);
  if (!isfinite(range.empty) && !is_stopped(range.status))
    return failed(r->why, "the misfit of the empty model is not finite, so sigma has no range; "
                          "give --sigma a number, without --path");
  keep_range(r, range);
  r->found->status = range.status;
  return true;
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

/* For the sigma that the solver has been given. */
static bool solve_at(runner *r, double sigma) {
  outcome *found = r->found;
  size_t cols = found->problem->matrix.cols;
  point *next = &found->points[found->count++];
  *next = (point){.sigma = sigma, .x = allocate(cols, sizeof(double))};
  pg_settings settings = settings_now(r);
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

/* Gives the solver the sigma of point k, and returns it. The points crowd toward the end, where the
 * trade-off bends. For a quadratic misfit they are then about evenly spaced in the weight of the
 * penalty. */
static double set_sigma_on_path(runner *r, size_t k, size_t length) {
  const outcome *found = r->found;
  double end = found->request->sigma,
         left = k + 1 == length ? 0 : 1 - (double)k / (double)(length - 1);
  if (left == 1 || found->request->is_share)
    return pg_set_share(r->solver, left == 1 ? 1 : end + (1 - end) * left * left);
  double sigma = left == 0 ? end : end + (found->empty_sigma - end) * left * left;
  pg_set_number(r->solver, PG_BY_SIGMA, sigma);
  return sigma;
}

static bool solve_points(runner *r, size_t length) {
  outcome *found = r->found;
  found->points = allocate(length, sizeof *found->points);
  for (size_t k = 0;; k++) {
    char stage[64];
    (void)snprintf(stage, sizeof stage, "point %zu of %zu", k + 1, length);
    start_stage(&r->watch, length > 1 ? stage : "");
    if (!solve_at(r, set_sigma_on_path(r, k, length)))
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

/* Without a range there is no sigma. The empty model stands in, with the search's status. */
static bool answer_without_range(runner *r) {
  outcome *found = r->found;
  found->points = allocate(1, sizeof *found->points);
  r->settings.max_iterations = 0;
  pg_set_number(r->solver, PG_BY_SIGMA, DBL_MAX);
  if (!solve_at(r, NAN))
    return false;
  found->points->result.status = found->status;
  found->points->result.gap = NAN;
  keep_arrays(found, &found->points->result);
  return true;
}

static size_t count_points(runner *r) {
  const run_request *request = r->found->request;
  if (!request->path_length)
    return 1;
  if (request->is_share ? request->sigma < 1 && r->width > 0
                        : request->sigma < r->found->empty_sigma)
    return request->path_length;
  text_add(r->notes, "the path has one point, as the empty model already meets sigma\n");
  return 1;
}

static bool solve_request(runner *r) {
  outcome *found = r->found;
  bool needs_range = found->request->is_share || found->request->path_length;
  if (needs_range && !require_range(r))
    return false;
  if (!(found->status == PG_OPTIMAL ? solve_points(r, count_points(r)) : answer_without_range(r)))
    return false;
  found->seconds = seconds_watched(&r->watch);
  if (found->status == PG_INFEASIBLE && !needs_range)
    keep_range(r, find_range(r));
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
                  .number = request->sigma,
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
