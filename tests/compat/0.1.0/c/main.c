/* Makes every call of the header, and prints what it learns as one JSON object. */
#include "types.h"

#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#define CHECK(condition) check(condition, #condition)

enum { ENTRIES = FIT_ROWS * FIT_COLS, PADDED = FIT_ROWS + 1 };

static const fit_real A[ENTRIES] = {1, 2, 0, -1, 1, 1, 2, 0, -1, 0, -2, 1, -2, 1, -1, 1, -1, 2};
static const fit_real b[FIT_ROWS] = {5, -1, 7, -2, 1, 3}, weights[FIT_COLS] = {1, 2, 1.5};
static const bool in_float = sizeof(fit_real) == sizeof(float);

static unsigned char work[FIT_WORK_SIZE];
static fit_real x[FIT_COLS];

static void check(bool holds, const char *condition) {
  if (holds)
    return;
  fprintf(stderr, "failed: %s\n", condition);
  exit(1);
}

static void print_number(const char *key, double value) {
  printf("\"%s\": %.17g, ", key, value);
}

static void print_array(const char *key, const fit_real *values, size_t count) {
  printf("\"%s\": [", key);
  for (size_t k = 0; k < count; k++)
    printf(k + 1 < count ? "%.17g, " : "%.17g], ", (double)values[k]);
}

static fit_data posed(void) {
  fit_data data = fit_default_data();
  data.A = fit_dense(FIT_ROWS, FIT_COLS, A, FIT_ROW_MAJOR);
  data.b = b;
  data.sigma = 8;
  data.params.weights = weights;
  data.params.gain = 2;
  return data;
}

static fit_solver *solver_of(fit_data data) {
  fit_error error;
  CHECK(fit_work_size(&data) > 0 && fit_work_size(&data) <= sizeof work);
  fit_solver *solver = fit_init(&data, work, sizeof work, &error);
  CHECK(solver && !error.subject);
  return solver;
}

static void print_optimum(const char *key, fit_solver *solver, const fit_settings *settings) {
  fit_result result = fit_solve(solver, settings, x);
  check(result.status == FIT_OPTIMAL, key);
  print_number(key, result.objective);
}

static void check_defaults(void) {
  fit_data data = fit_default_data();
  CHECK(data.A.rows == FIT_ROWS && data.A.cols == FIT_COLS && data.sigma == 0 && !data.b);
  CHECK(data.params.delta == 1.5 && isnan(data.params.gain) && !data.params.weights);
  CHECK(data.working_set_limit == 0);
  fit_settings settings = fit_default_settings();
  CHECK(settings.method == FIT_AUTO && settings.tol == (fit_real)(in_float ? 1e-3 : 1e-6));
  CHECK(settings.max_iterations > 0 && isinf(settings.time_limit) && settings.warm_start);
  CHECK(settings.check_interval == 0 && !settings.progress && !settings.context);
}

static void print_result(void) {
  fit_settings settings = fit_default_settings();
  settings.tol = (fit_real)(in_float ? 1e-4 : 1e-9);
  fit_result result = fit_solve(solver_of(posed()), &settings, x);
  CHECK(result.status == FIT_OPTIMAL && !result.error.subject && result.gap <= settings.tol);
  CHECK(result.iterations > 0 && result.newton_steps <= result.iterations && result.seconds >= 0);
  fit_conditions left = result.conditions;
  CHECK(left.primal_activity + left.dual_activity < sqrt(settings.tol));
  CHECK(left.objective_alignment + left.constraint_alignment < sqrt(settings.tol));
  printf("\"point\": {");
  print_array("x", x, FIT_COLS);
  print_array("fit", result.fit, FIT_ROWS);
  print_array("y", result.y, FIT_ROWS);
  print_array("b_sensitivity", result.b_sensitivity, FIT_ROWS);
  print_number("lower_bound", result.lower_bound);
  print_number("misfit", result.misfit);
  print_number("intercept", result.intercept);
  print_number("alpha", result.alpha);
  print_number("xi", result.xi);
  print_number("sigma_sensitivity", result.sigma_sensitivity);
  print_number("penalty_weight", result.penalty_weight);
  printf("\"status\": \"%s\"}, ", fit_status_name(result.status));
}

static void print_with_matrix(const char *key, fit_matrix matrix) {
  fit_data data = posed();
  data.A = matrix;
  print_optimum(key, solver_of(data), NULL);
}

static void print_dense_layouts(void) {
  fit_real columns[PADDED * FIT_COLS] = {0};
  for (size_t k = 0; k < ENTRIES; k++)
    columns[k / FIT_COLS + k % FIT_COLS * PADDED] = A[k];
  fit_matrix block = fit_dense(FIT_ROWS, FIT_COLS, columns, FIT_COL_MAJOR);
  CHECK(block.layout == FIT_COL_MAJOR && block.values == columns && block.stride == FIT_ROWS);
  block.stride = PADDED;
  print_with_matrix("by columns", block);
  print_with_matrix("by rows", posed().A);
}

static void print_sparse_layout(const char *key, fit_layout layout) {
  int32_t lines = layout == FIT_CSR ? FIT_ROWS : FIT_COLS, indices[ENTRIES];
  int64_t starts[FIT_ROWS + 1] = {0}, count = 0;
  fit_real values[ENTRIES];
  for (int32_t line = 0; line < lines; line++) {
    for (int32_t k = ENTRIES / lines - 1; k >= 0; k--) {
      indices[count] = k;
      values[count] = layout == FIT_CSR ? A[line * FIT_COLS + k] : A[k * FIT_COLS + line];
      count += values[count] != 0;
    }
    starts[line + 1] = count;
  }
  fit_matrix matrix = fit_sparse(FIT_ROWS, FIT_COLS, starts, indices, values, layout);
  CHECK(matrix.starts == starts && matrix.indices == indices);
  print_with_matrix(key, matrix);
}

static void times(void *context, const fit_real *in, fit_real *out) {
  const fit_real *values = context;
  memset(out, 0, FIT_ROWS * sizeof *out);
  for (size_t k = 0; k < ENTRIES; k++)
    out[k / FIT_COLS] += values[k] * in[k % FIT_COLS];
}

static void transposed_times(void *context, const fit_real *in, fit_real *out) {
  const fit_real *values = context;
  memset(out, 0, FIT_COLS * sizeof *out);
  for (size_t k = 0; k < ENTRIES; k++)
    out[k % FIT_COLS] += values[k] * in[k / FIT_COLS];
}

static void print_operator(void) {
  fit_matrix matrix = fit_operator(FIT_ROWS, FIT_COLS, times, transposed_times, (void *)A);
  CHECK(matrix.layout == FIT_OPERATOR && matrix.context == A);
  CHECK(matrix.times == times && matrix.transposed_times == transposed_times);
  fit_real room[2 * (FIT_ROWS + FIT_COLS)];
  CHECK(fit_adjoint_error(&matrix, room) < fit_default_settings().tol);
  print_with_matrix("operator", matrix);
}

static void print_methods(void) {
  fit_data data = posed();
  data.working_set_limit = 40;
  fit_solver *solver = solver_of(data);
  fit_settings settings = fit_default_settings();
  settings.warm_start = false;
  print_optimum("auto", solver, &settings);
  settings.method = FIT_CP;
  print_optimum("cp", solver, &settings);
  settings.method = FIT_CP_PRIMAL;
  print_optimum("cp-primal", solver, &settings);
}

static void print_changes(void) {
  fit_real other_b[FIT_ROWS] = {4, -3, 9, 0, 1, 2};
  fit_data data = posed();
  fit_solver *solver = solver_of(data);
  fit_set_sigma(solver, 12);
  print_optimum("new sigma", solver, NULL);
  fit_set_b(solver, other_b);
  print_optimum("new b", solver, NULL);
  other_b[0] = 6;
  print_optimum("b changed in place", solver, NULL);
  data.params.delta = 3;
  fit_set_params(solver, &data.params);
  print_optimum("new params", solver, NULL);
  data.A = fit_dense(FIT_ROWS, FIT_COLS, A, FIT_COL_MAJOR);
  fit_set_A(solver, &data.A);
  fit_set_sigma(solver, 60);
  print_optimum("new A", solver, NULL);
}

static void print_range_and_path(void) {
  fit_solver *solver = solver_of(posed());
  fit_sigma_range range = fit_find_sigma_range(solver, NULL);
  CHECK(range.status == FIT_OPTIMAL && !range.error.subject);
  print_array("range", (fit_real[]){range.least, range.empty}, 2);
  fit_real sigmas[3] = {16, 8, range.least / 2}, points[3 * FIT_COLS];
  fit_result results[3];
  CHECK(fit_solve_path(solver, NULL, 3, sigmas, points, results) == 3);
  CHECK(results[1].status == FIT_OPTIMAL && !results[1].y && results[2].status == FIT_INFEASIBLE);
  print_array("path", (fit_real[]){results[0].objective, results[1].objective}, 2);
  double second = 0;
  for (size_t j = 0; j < FIT_COLS; j++)
    second += weights[j] * fabs(points[FIT_COLS + j]);
  print_number("second point of the path", second);
}

static void print_recovery(void) {
  fit_settings tight = fit_default_settings();
  tight.tol /= 10;
  fit_real y[FIT_ROWS];
  memcpy(y, fit_solve(solver_of(posed()), &tight, x).y, sizeof y);
  fit_result result = fit_recover(solver_of(posed()), NULL, y, x);
  CHECK(result.status == FIT_OPTIMAL);
  print_number("recovered", result.objective);
}

static bool stop_at_once(void *context, const fit_progress *now) {
  CHECK(now->iterations >= 0 && now->seconds >= 0 && isfinite(now->x[FIT_COLS - 1]));
  CHECK(now->objective >= 0 && now->misfit >= 0 && !isnan(now->lower_bound));
  ++*(int *)context;
  return false;
}

static void check_stops(void) {
  fit_settings settings = fit_default_settings();
  settings.method = FIT_CP;
  settings.check_interval = settings.max_iterations = 1;
  CHECK(fit_solve(solver_of(posed()), &settings, x).status == FIT_ITERATION_LIMIT);
  int calls = 0;
  settings.max_iterations = fit_default_settings().max_iterations;
  settings.progress = stop_at_once;
  settings.context = &calls;
  CHECK(fit_solve(solver_of(posed()), &settings, x).status == FIT_INTERRUPTED && calls == 1);
  settings.progress = NULL;
  settings.time_limit = (fit_real)1e-12;
  CHECK(fit_solve(solver_of(posed()), &settings, x).status == FIT_TIME_LIMIT);
}

static void check_refusals(void) {
  const fit_real bad_b[FIT_ROWS] = {0, 0, NAN};
  fit_data data = posed();
  data.b = bad_b;
  fit_error error;
  CHECK(!fit_init(&data, work, sizeof work, &error) && strcmp(error.subject, "b") == 0);
  CHECK(*error.message && error.row == 2 && error.col == FIT_NO_INDEX);
  CHECK(fit_solve(NULL, NULL, x).status == FIT_INVALID_DATA);
  fit_solver *solver = solver_of(posed());
  fit_set_sigma(solver, -1);
  fit_result result = fit_solve(solver, NULL, x);
  CHECK(result.status == FIT_INVALID_DATA && strcmp(result.error.subject, "sigma") == 0);
}

static void print_status_names(void) {
  printf("\"statuses\": [");
  for (int status = FIT_OPTIMAL; status <= FIT_INVALID_DATA; status++)
    printf(status < FIT_INVALID_DATA ? "\"%s\", " : "\"%s\"]", fit_status_name((fit_status)status));
}

int main(void) {
  check_defaults();
  check_stops();
  check_refusals();
  printf("{");
  print_result();
  print_dense_layouts();
  print_sparse_layout("csr", FIT_CSR);
  print_sparse_layout("csc", FIT_CSC);
  print_operator();
  print_methods();
  print_changes();
  print_range_and_path();
  print_recovery();
  print_status_names();
  printf("}\n");
  return 0;
}
