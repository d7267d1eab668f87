/* What the generated header promises about repeated solves, callbacks, matrices and bad data. */
#include "solve_double.h"

#include <stdio.h>
#include <string.h>

#define CHECK(condition) check(condition, #condition, __LINE__)

typedef struct fixture {
  planted p;
  robust_fit_data data;
  robust_fit_solver *solver;
  void *work;
  double x[COLS];
} fixture;

static void check(bool holds, const char *condition, int line) {
  if (holds)
    return;
  fprintf(stderr, "interface.c:%d: %s is false\n", line, condition);
  exit(EXIT_FAILURE);
}

static robust_fit_result solve(fixture *f, const robust_fit_settings *settings) {
  planted before = f->p;
  robust_fit_result result = robust_fit_solve(f->solver, settings, f->x);
  CHECK(memcmp((const char *)&before, (const char *)&f->p, sizeof before) == 0);
  return result;
}

static void check_planted(fixture *f) {
  CHECK(solve(f, NULL).status == ROBUST_FIT_OPTIMAL);
  CHECK(is_solution(&f->p, f->x, 1e-6));
}

static void check_against_fresh(const fixture *f, robust_fit_result warm, const double *warm_x) {
  double x[COLS];
  robust_fit_result fresh = solve_afresh(&f->data, x);
  CHECK(warm.status == ROBUST_FIT_OPTIMAL && fresh.status == ROBUST_FIT_OPTIMAL);
  CHECK(is_near(warm.objective, fresh.objective, 2e-6 * fresh.objective));
  for (int j = 0; j < COLS; j++)
    CHECK(is_near(warm_x[j], x[j], 5e-3));
}

static void warm_solves_follow_each_change(fixture *f) {
  uint64_t seed = 5;
  double b[ROWS];
  check_planted(f);
  for (int round = 0; round < 5; round++) {
    for (int i = 0; i < ROWS; i++)
      b[i] = f->p.b[i] + 0.1 * draw(&seed);
    robust_fit_set_b(f->solver, f->data.b = b);
    check_against_fresh(f, solve(f, NULL), f->x);
    b[round] += 1;
    check_against_fresh(f, solve(f, NULL), f->x);
    robust_fit_set_sigma(f->solver, f->data.sigma *= 0.8);
    check_against_fresh(f, solve(f, NULL), f->x);
    f->data.params.delta *= 0.9;
    robust_fit_set_params(f->solver, &f->data.params);
    check_against_fresh(f, solve(f, NULL), f->x);
    for (int j = 0; j < COLS; j++)
      f->p.A[j][round] += 0.3 * draw(&seed);
    robust_fit_set_A(f->solver, &f->data.A);
    check_against_fresh(f, solve(f, NULL), f->x);
  }
}

static void a_warm_start_survives_an_unrelated_problem(fixture *f) {
  for (uint64_t seed = 10; seed < 20; seed++) {
    plant(&f->p, seed);
    robust_fit_set_A(f->solver, &f->data.A);
    robust_fit_set_sigma(f->solver, f->p.sigma);
    check_planted(f);
  }
}

typedef struct watcher {
  int calls, allowed;
  long iterations;
} watcher;

static bool watch(void *context, const robust_fit_progress *now) {
  watcher *w = context;
  CHECK(now->iterations >= w->iterations && now->x != NULL && now->seconds >= 0);
  w->iterations = now->iterations;
  return ++w->calls < w->allowed;
}

static robust_fit_settings watched_by(watcher *w, robust_fit_method method) {
  robust_fit_settings settings = robust_fit_default_settings();
  settings.method = method;
  settings.progress = watch;
  settings.context = w;
  return settings;
}

static void an_unchanged_problem_stops_at_the_first_check(fixture *f) {
  for (int method = ROBUST_FIT_AUTO; method <= ROBUST_FIT_CP_PRIMAL; method++) {
    watcher w = {.allowed = 1 << 30};
    robust_fit_settings settings = watched_by(&w, (robust_fit_method)method);
    settings.warm_start = false;
    robust_fit_result cold = solve(f, &settings);
    CHECK(cold.status == ROBUST_FIT_OPTIMAL && cold.iterations > 0 && w.calls > 0);
    w = (watcher){.allowed = 1 << 30};
    settings.warm_start = true;
    robust_fit_result again = solve(f, &settings);
    CHECK(again.status == ROBUST_FIT_OPTIMAL && again.iterations == 0 && w.calls <= 1);
    CHECK(is_solution(&f->p, f->x, 1e-6));
  }
}

static void the_callback_can_stop_a_solve(fixture *f) {
  for (int method = ROBUST_FIT_AUTO; method <= ROBUST_FIT_CP_PRIMAL; method++) {
    watcher w = {.allowed = 1};
    robust_fit_settings settings = watched_by(&w, (robust_fit_method)method);
    settings.warm_start = false;
    robust_fit_result result = solve(f, &settings);
    CHECK(result.status == ROBUST_FIT_INTERRUPTED && w.calls == 1);
    CHECK(result.lower_bound <= f->p.objective * (1 + 1e-12));
    check_planted(f);
  }
}

static void limits_have_their_own_status(fixture *f) {
  robust_fit_settings settings = robust_fit_default_settings();
  settings.max_iterations = 2;
  robust_fit_result result = solve(f, &settings);
  CHECK(result.status == ROBUST_FIT_ITERATION_LIMIT && result.iterations <= 2);
  settings = robust_fit_default_settings();
  settings.time_limit = 1e-12;
  CHECK(solve(f, &settings).status == ROBUST_FIT_TIME_LIMIT);
  check_planted(f);
}

static void a_path_agrees_with_fresh_solves(fixture *f) {
  double sigmas[] = {2 * f->p.sigma, f->p.sigma, 0.5 * f->p.sigma, -1, 1}, x[5][COLS];
  robust_fit_result results[5];
  CHECK(robust_fit_solve_path(f->solver, NULL, 5, sigmas, &x[0][0], results) == 4);
  CHECK(results[3].status == ROBUST_FIT_INVALID_DATA);
  for (int k = 0; k < 3; k++) {
    f->data.sigma = sigmas[k];
    check_against_fresh(f, results[k], x[k]);
    CHECK(results[k].y == NULL);
  }
}

/* The planted x is also the answer for its own objective as a budget, and for a weight that
 * is the misfit's largest slope there. */
static double planted_weight(const planted *p) {
  double largest = 0;
  for (int j = 0; j < COLS; j++) {
    double slope = 0;
    for (int i = 0; i < ROWS; i++) {
      double residual = p->b[i];
      for (int k = 0; k < COLS; k++)
        residual -= p->A[k][i] * p->x[k];
      slope += p->A[j][i] * fmax(-p->delta, fmin(residual, p->delta));
    }
    largest = fmax(largest, fabs(slope));
  }
  return largest;
}

static void check_planted_point(const fixture *f, robust_fit_result result, const double *x) {
  CHECK(result.status == ROBUST_FIT_OPTIMAL && result.level_count == 0);
  CHECK(is_near(result.penalty_weight, planted_weight(&f->p), 1e-2 * result.penalty_weight));
  for (int j = 0; j < COLS; j++)
    CHECK(is_near(x[j], f->p.x[j], 1e-2));
}

static void each_form_gives_the_planted_point(fixture *f) {
  f->data.penalty_weight = planted_weight(&f->p);
  f->data.budget = f->p.objective;
  robust_fit_set_penalty_weight(f->solver, f->data.penalty_weight);
  check_planted_point(f, solve(f, NULL), f->x);
  robust_fit_set_budget(f->solver, f->data.budget);
  check_planted_point(f, solve(f, NULL), f->x);

  f->data.sigma = 0;
  f->data.form = ROBUST_FIT_BY_PENALTY_WEIGHT;
  check_planted_point(f, solve_afresh(&f->data, f->x), f->x);
  f->data.form = ROBUST_FIT_BY_BUDGET;
  check_planted_point(f, solve_afresh(&f->data, f->x), f->x);

  robust_fit_error error;
  f->data.form = ROBUST_FIT_BY_SIGMA;
  CHECK(!robust_fit_init(&f->data, f->work, robust_fit_work_size(&f->data), &error));
  CHECK(strcmp(error.subject, "form") == 0);
}

static void each_form_has_a_path(fixture *f) {
  double budgets[] = {0, f->p.objective, -1}, x[3][COLS];
  robust_fit_result results[3];
  CHECK(robust_fit_solve_budget_path(f->solver, NULL, 3, budgets, &x[0][0], results) == 3);
  check_planted_point(f, results[1], x[1]);
  CHECK(strcmp(results[2].error.subject, "budget") == 0);

  double weights[] = {1.01 * results[0].penalty_weight, planted_weight(&f->p)};
  CHECK(robust_fit_solve_penalty_weight_path(f->solver, NULL, 2, weights, &x[0][0], results) == 2);
  CHECK(results[0].status == ROBUST_FIT_OPTIMAL && results[0].objective == 0);
  check_planted_point(f, results[1], x[1]);
}

static void x_is_recovered_from_y(fixture *f) {
  double y[ROWS];
  memcpy(y, solve(f, NULL).y, sizeof y);
  memset(f->x, 0, sizeof f->x);
  f->solver = robust_fit_init(&f->data, f->work, robust_fit_work_size(&f->data), NULL);
  CHECK(robust_fit_recover(f->solver, NULL, y, f->x).status == ROBUST_FIT_OPTIMAL);
  CHECK(is_solution(&f->p, f->x, 1e-6));
}

static void times(void *context, const double *x, double *out) {
  const planted *p = context;
  memset(out, 0, ROWS * sizeof *out);
  for (int j = 0; j < COLS; j++)
    for (int i = 0; i < ROWS; i++)
      out[i] += p->A[j][i] * x[j];
}

static void transposed_times(void *context, const double *y, double *out) {
  const planted *p = context;
  memset(out, 0, COLS * sizeof *out);
  for (int j = 0; j < COLS; j++)
    for (int i = 0; i < ROWS; i++)
      out[j] += p->A[j][i] * y[i];
}

static void check_with_matrix(fixture *f, robust_fit_matrix A) {
  double scratch[2 * (ROWS + COLS)];
  CHECK(robust_fit_adjoint_error(&A, scratch) <= 1e-14);
  f->data.A = A;
  CHECK(solve_afresh(&f->data, f->x).status == ROBUST_FIT_OPTIMAL);
  CHECK(is_solution(&f->p, f->x, 1e-6));
  robust_fit_set_A(f->solver, &A);
  check_planted(f);
}

static void every_form_of_matrix_gives_the_answer(fixture *f) {
  double by_rows[ROWS * COLS];
  int32_t row_of[ROWS * COLS], col_of[ROWS * COLS];
  int64_t col_starts[COLS + 1], row_starts[ROWS + 1];
  for (int k = 0; k < ROWS * COLS; k++) {
    by_rows[k] = f->p.A[k % COLS][k / COLS];
    row_of[k] = k % ROWS;
    col_of[k] = k % COLS;
    col_starts[k % (COLS + 1)] = (int64_t)(k % (COLS + 1)) * ROWS;
    row_starts[k % (ROWS + 1)] = (int64_t)(k % (ROWS + 1)) * COLS;
  }
  check_with_matrix(f, robust_fit_dense(ROWS, COLS, by_rows, ROBUST_FIT_ROW_MAJOR));
  check_with_matrix(f, robust_fit_sparse(ROWS, COLS, row_starts, col_of, by_rows, ROBUST_FIT_CSR));
  check_with_matrix(f,
                    robust_fit_sparse(ROWS, COLS, col_starts, row_of, f->p.A[0], ROBUST_FIT_CSC));
  check_with_matrix(f, robust_fit_operator(ROWS, COLS, times, transposed_times, &f->p));
}

static void check_refusal(fixture *f, const char *subject, size_t row) {
  f->x[0] = 123;
  robust_fit_result result = solve(f, NULL);
  CHECK(result.status == ROBUST_FIT_INVALID_DATA && f->x[0] == 123);
  CHECK(strstr(result.error.subject, subject) != NULL && result.error.row == row);
}

static void bad_data_is_named_and_does_no_harm(fixture *f) {
  f->p.b[3] = NAN;
  check_refusal(f, "b", 3);
  plant(&f->p, 1);
  f->p.A[7][5] = INFINITY;
  robust_fit_set_A(f->solver, &f->data.A);
  check_refusal(f, "A", 5);
  check_refusal(f, "A", 5);
  plant(&f->p, 1);
  robust_fit_set_A(f->solver, &f->data.A);
  robust_fit_set_params(f->solver, &(robust_fit_params){.delta = -1});
  check_refusal(f, "delta", ROBUST_FIT_NO_INDEX);
  robust_fit_set_params(f->solver, &f->data.params);
  robust_fit_matrix narrower = robust_fit_dense(ROWS, COLS - 1, f->p.A[0], ROBUST_FIT_COL_MAJOR);
  robust_fit_set_A(f->solver, &narrower);
  check_refusal(f, "A", ROBUST_FIT_NO_INDEX);
  robust_fit_set_A(f->solver, &f->data.A);
  check_planted(f);
}

static void a_missing_workspace_is_refused(fixture *f) {
  robust_fit_error error;
  size_t size = robust_fit_work_size(&f->data);
  CHECK(!robust_fit_init(&f->data, NULL, size, &error) && error.subject);
  f->solver = robust_fit_init(&f->data, f->work, size / 2, &error);
  CHECK(!f->solver && error.subject);
  robust_fit_set_sigma(f->solver, 1);
  check_refusal(f, "solver", ROBUST_FIT_NO_INDEX);
  CHECK(robust_fit_find_sigma_range(f->solver, NULL).status == ROBUST_FIT_INVALID_DATA);
}

static void run(void (*test)(fixture *f)) {
  fixture f;
  plant(&f.p, 1);
  f.data = data_of(&f.p);
  size_t size = robust_fit_work_size(&f.data);
  f.work = malloc(size);
  CHECK(f.work != NULL);
  memset(f.work, 0xff, size);
  f.solver = robust_fit_init(&f.data, f.work, size, NULL);
  CHECK(f.solver != NULL);
  test(&f);
  free(f.work);
}

int main(void) {
  run(warm_solves_follow_each_change);
  run(a_warm_start_survives_an_unrelated_problem);
  run(an_unchanged_problem_stops_at_the_first_check);
  run(the_callback_can_stop_a_solve);
  run(limits_have_their_own_status);
  run(a_path_agrees_with_fresh_solves);
  run(each_form_gives_the_planted_point);
  run(each_form_has_a_path);
  run(x_is_recovered_from_y);
  run(every_form_of_matrix_gives_the_answer);
  run(bad_data_is_named_and_does_no_harm);
  run(a_missing_workspace_is_refused);
  return EXIT_SUCCESS;
}
