#include "solve/run.h"

#include "base/memory.h"
#include "polargen/base/vector.h"
#include "solve/ends.h"
#include "solve/engine.h"
#include "solve/team.h"
#include "solve/threads.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

/* Copies an array out of the workspace, which the solver's next call will reuse. Returns the room
 * after it. */
static double *keep(const double **array, size_t count, double *room) {
  if (*array)
    *array = memcpy(room, *array, count * sizeof *room);
  return room + count;
}

static void keep_arrays(outcome *found, pg_result *result) {
  size_t rows = found->problem->matrix.rows * problem_width(found->problem);
  double *room = found->row_arrays = allocate(3 * rows + result->multiplier_count, sizeof *room);
  room = keep(&result->fit, rows, room);
  room = keep(&result->y, rows, room);
  room = keep(&result->b_sensitivity, rows, room);
  keep(&result->multipliers, result->multiplier_count, room);
}

static void keep_levels(point *at, size_t width) {
  size_t count = at->result.level_count;
  double *room = at->level_arrays = allocate(2 * count + width, sizeof *room);
  room = keep(&at->result.levels, count, room);
  room = keep(&at->result.level_sensitivity, count, room);
  keep(&at->result.intercepts, width, room);
  at->result.intercepts = room;
}

static void measure_rows(point *at, size_t count, size_t width) {
  at->sizes = allocate(count, sizeof *at->sizes);
  for (size_t j = 0; j < count; j++) {
    at->sizes[j] = width == 1 ? at->x[j] : pg_norm(width, at->x + j * width);
    at->nonzeros += at->sizes[j] != 0;
  }
}

/* For the number that the solver has been given. */
static bool solve_at(runner *r, double number) {
  outcome *found = r->found;
  size_t cols = found->problem->matrix.cols, width = problem_width(found->problem);
  point *next = &found->points[found->count++];
  *next = (point){.number = number, .x = allocate(cols, width * sizeof(double))};
  pg_settings settings = settings_now(r);
  next->result = solve_asked(r, &settings, next->x, &next->factors);
  if (next->result.status == PG_INVALID_DATA)
    return explain_error(found->problem, next->result.error, r->why);
  keep_levels(next, width);
  measure_rows(next, cols, width);
  if (r->on_factors)
    keep_factors(found->problem, next);
  found->iterations += next->result.iterations;
  return true;
}

static bool ends_path(pg_status status) {
  return status == PG_INFEASIBLE || is_stopped(status);
}

static double last_number(const outcome *found) {
  const run_request *request = found->request;
  ends range = found->ends[request->form];
  return request->is_share ? range.low + request->number * range.width : request->number;
}

/* The points crowd toward the end, where the trade-off bends. For a quadratic misfit they are then
 * about evenly spaced in the weight of the penalty. */
static double set_sigma(runner *r, double left) {
  const outcome *found = r->found;
  double end = found->request->number;
  if (left == 1 || found->request->is_share)
    return ask_share(r, left == 1 ? 1 : end + (1 - end) * left * left);
  double sigma = left == 0 ? end : end + (found->ends[PG_BY_SIGMA].high - end) * left * left;
  ask_number(r, PG_BY_SIGMA, sigma);
  return sigma;
}

/* Gives the solver the number of the point that has this share of the path left, and returns it.
 * Weights fall by equal ratios, and budgets rise by equal steps. */
static double set_number(runner *r, double left) {
  pg_form form = r->found->request->form;
  if (form == PG_BY_SIGMA)
    return set_sigma(r, left);
  ends range = r->found->ends[form];
  double number = last_number(r->found);
  if (left > 0 && form == PG_BY_BUDGET)
    number = left * range.low + (1 - left) * number;
  else if (left > 0)
    number = pow(range.high, left) * pow(number, 1 - left);
  ask_number(r, form, number);
  return number;
}

static bool solve_points(runner *r, size_t length) {
  outcome *found = r->found;
  found->points = allocate(length, sizeof *found->points);
  for (size_t k = 0;; k++) {
    char stage[64];
    (void)snprintf(stage, sizeof stage, "point %zu of %zu", k + 1, length);
    start_stage(&r->watch, length > 1 ? stage : "");
    double left = k + 1 == length ? 0 : 1 - (double)k / (double)(length - 1);
    if (!solve_at(r, set_number(r, left)))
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
    result->fit = result->y = result->b_sensitivity = result->multipliers = NULL;
  }
}

/* Without a range there is no number. The empty model stands in, with the search's status. If that
 * is `infeasible`, a solve at any weight gives the proof. */
static bool answer_without_range(runner *r) {
  outcome *found = r->found;
  found->points = allocate(1, sizeof *found->points);
  found->is_hopeless = found->status == PG_INFEASIBLE;
  if (found->is_hopeless) {
    ask_number(r, PG_BY_PENALTY_WEIGHT, 1);
  } else {
    r->settings.max_iterations = 0;
    ask_number(r, PG_BY_SIGMA, DBL_MAX);
  }
  if (!solve_at(r, NAN))
    return false;
  found->points->result.status = found->status;
  found->points->result.gap = NAN;
  keep_arrays(found, &found->points->result);
  return true;
}

static bool leaves_empty_model(const outcome *found) {
  const run_request *request = found->request;
  ends range = found->ends[request->form];
  if (request->form == PG_BY_BUDGET)
    return last_number(found) > range.low;
  return request->is_share ? request->number < 1 && range.width > 0 : request->number < range.high;
}

static size_t count_points(runner *r) {
  static const char *const reasons[] = {
      [PG_BY_SIGMA] = "the empty model already meets sigma",
      [PG_BY_PENALTY_WEIGHT] = "it would start at this weight or under it",
      [PG_BY_BUDGET] = "the budget allows no more than the empty model"};
  const run_request *request = r->found->request;
  if (!request->path_length)
    return 1;
  if (leaves_empty_model(r->found))
    return request->path_length;
  text_format(r->notes, "the path has one point, as %s\n", reasons[request->form]);
  return 1;
}

static bool solve_request(runner *r) {
  outcome *found = r->found;
  bool needs_range = found->request->is_share || found->request->path_length;
  if (needs_range && !require_ends(r))
    return false;
  if (!(found->status == PG_OPTIMAL ? solve_points(r, count_points(r)) : answer_without_range(r)))
    return false;
  found->seconds = seconds_watched(&r->watch);
  if (found->status == PG_INFEASIBLE && !needs_range)
    seek_least_number(r);
  return true;
}

static bool run_in_workspace(runner *r, const pg_model *model, const pg_data *data) {
  size_t size = workspace_size(r, model, data);
  void *work = size ? malloc(size) : NULL;
  if (!work)
    return failed(r->why, "%s: there is not enough memory to solve with %zu rows and %zu columns",
                  r->found->problem->matrix.path, data->A.rows, data->A.cols);
  start_blas(&data->A);
  pg_error error;
  start_watching(&r->watch, &r->settings);
  pg_data lent = *data;
  lent.A.team = team_for(&data->A);
  bool solved = build_solver(r, model, &lent, work, size, &error)
                    ? solve_request(r)
                    : explain_error(r->found->problem, error, r->why);
  stop_watching(&r->watch);
  stop_team(lent.A.team);
  free(work);
  return solved;
}

bool run_solver(const compiled_solver *code, const problem *posed, const run_request *request,
                outcome *found, text *notes, failure *why) {
  *found = (outcome){.problem = posed, .request = request, .status = PG_OPTIMAL};
  for (size_t form = 0; form < FORM_COUNT; form++)
    found->ends[form] = (ends){NAN, NAN, NAN};
  void *params = allocate(code->model.params_size, 1);
  code->fill_params(params, posed->numbers, posed->arrays);
  pg_data data = {.A = dataset_matrix(&posed->matrix),
                  .b = posed->b,
                  .responses = posed->responses,
                  .form = request->form,
                  .number = request->number,
                  .params = params,
                  .working_set_limit = request->working_set_limit};
  runner r = {.found = found, .settings = request->settings, .notes = notes, .why = why};
  bool solved = run_in_workspace(&r, &code->model, &data);
  free(params);
  return solved;
}

void outcome_free(outcome *found) {
  for (size_t k = 0; k < found->count; k++) {
    free(found->points[k].x);
    free(found->points[k].sizes);
    free(found->points[k].factor_arrays);
    free(found->points[k].level_arrays);
  }
  free(found->points);
  free(found->row_arrays);
}
