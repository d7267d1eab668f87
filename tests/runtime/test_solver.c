/* The solver's promises, on problems with planted solutions. */
#include "polargen/base/vector.h"
#include "runtime/planted.h"

static pg_settings with_method(pg_method method) {
  pg_settings settings = pg_default_settings();
  settings.method = method;
  return settings;
}

static void test_every_method_finds_the_plant(void **state) {
  (void)state;
  double x[MOST_COLS];
  for (int variant = 0; variant < 2 * 3 * MISFIT_KINDS; variant++) {
    bool wide = variant % 2;
    planted *p =
        plant((misfit_kind)(variant / 6), wide ? 30 : 60, wide ? 90 : 15, 5, (uint64_t)variant);
    pg_settings settings = with_method((pg_method)(variant / 2 % 3));
    settings.tol = 1e-8; /* x and y may be off by the root of the gap */
    pg_result result = pg_solve(start_solver(p, NULL), &settings, x);
    assert_finds_plant(p, result, x);
    assert_true(settings.method == PG_AUTO || result.newton_steps == 0);
    for (size_t i = 0; i < p->m; i++) {
      assert_near(result.b_sensitivity[i], p->multiplier[i], 1e-3);
      assert_near(result.y[i] * result.lower_bound, result.b_sensitivity[i], 1e-12);
    }
    uproot(p);
  }
}

static void multiply(void *matrix, const double *in, double *out) {
  pg_matrix_times(matrix, in, out);
}

static void multiply_transposed(void *matrix, const double *in, double *out) {
  pg_matrix_transposed_times(matrix, in, out);
}

/* With an intercept, for which any solution of the plain problem is feasible. */
static void test_every_layout_and_limit_gives_one_answer(void **state) {
  (void)state;
  enum { M = 40, N = 90 };
  planted *p = plant(MISFIT_NORM2, M, N, 6, 1);
  static double by_rows[M * N];
  static int32_t rows[M * N], cols[M * N];
  int64_t row_starts[M + 1], col_starts[N + 1];
  for (int32_t k = 0; k < M * N; k++) {
    by_rows[k] = p->A[k / N + k % N * M];
    rows[k] = k % M, cols[k] = k % N;
    row_starts[k % (M + 1)] = (int64_t)(k % (M + 1)) * N,
                        col_starts[k % (N + 1)] = (int64_t)(k % (N + 1)) * M;
  }
  pg_matrix dense = p->data.A;
  const pg_matrix layouts[] = {
      dense,
      {.layout = PG_ROW_MAJOR, M, N, by_rows, .stride = N},
      {.layout = PG_CSC, M, N, p->A, .starts = col_starts, rows},
      {.layout = PG_CSR, M, N, by_rows, .starts = row_starts, cols},
      {.layout = PG_OPERATOR, M, N, .times = multiply, multiply_transposed, &dense}};
  double x[N], optimum = 0, intercept = 0;
  p->model.intercept = true;
  for (size_t k = 0; k < 15; k++) {
    p->data.A = layouts[k % 5];
    p->data.working_set_limit = k < 5 ? 0 : k < 10 ? 1000 : 1;
    pg_result result = pg_solve(start_solver(p, NULL), NULL, x);
    assert_int_equal(result.status, PG_OPTIMAL);
    optimum = k == 0 ? result.objective : optimum,
    intercept = k == 0 ? result.intercept : intercept;
    assert_near(result.objective, optimum, 2e-6 * optimum);
    assert_near(result.intercept, intercept, 1e-3);
  }
  assert_at_most(optimum, p->optimum);
  uproot(p);
}

/* The answer is b, soft-thresholded at the level that uses up sigma. */
static void test_the_identity_needs_no_array(void **state) {
  (void)state;
  enum { N = 60 };
  double x[N];
  planted *p = plant(MISFIT_NORM2, N, N, 5, 1);
  const double threshold = 1;
  double squares = 0;
  for (size_t i = 0; i < N; i++)
    squares += pow(fmin(fabs(p->b[i]), threshold), 2);
  p->data.A = (pg_matrix){.layout = PG_IDENTITY, .rows = N, .cols = N};
  p->data.number = sqrt(squares);
  for (int variant = 0; variant < 6; variant++) {
    pg_settings settings = with_method((pg_method)(variant % 3));
    settings.tol = 1e-10;
    p->data.working_set_limit = (size_t)variant / 3;
    assert_int_equal(pg_solve(start_solver(p, NULL), &settings, x).status, PG_OPTIMAL);
    for (size_t i = 0; i < N; i++)
      assert_near(x[i], p->b[i] - fmax(-threshold, fmin(p->b[i], threshold)), 1e-3);
  }
  p->data.A.cols--;
  assert_null(start_solver(p, NULL));
  uproot(p);
}

static void test_warm_solves_agree_with_fresh_ones(void **state) {
  (void)state;
  double x[MOST_COLS];
  for (misfit_kind kind = 0; kind < MISFIT_KINDS; kind++) {
    planted *p = plant(kind, 30, 90, 5, 1), *other = plant(kind, 30, 90, 7, 2);
    pg_solver *solver = start_solver(p, NULL);
    assert_true(pg_solve(solver, NULL, x).iterations > 0);
    pg_result again = pg_solve(solver, NULL, x);
    assert_finds_plant(p, again, x);
    assert_int_equal(again.iterations, 0);
    pg_set_matrix(solver, &other->data.A);
    pg_set_b(solver, other->b);
    pg_set_number(solver, PG_BY_SIGMA, other->data.number);
    assert_finds_plant(other, pg_solve(solver, NULL, x), x);
    uproot(p);
    uproot(other);
  }
}

/* The solver's copies of A are then stale, but its certificate must not be. */
static void test_an_unannounced_change_of_a_is_never_called_optimal(void **state) {
  (void)state;
  double x[MOST_COLS];
  planted *p = plant(MISFIT_NORM2, 30, 90, 5, 1);
  pg_solver *solver = start_solver(p, NULL);
  assert_finds_plant(p, pg_solve(solver, NULL, x), x);
  pg_scale(p->m * p->n, 2, p->A, p->A);
  pg_result result = pg_solve(solver, NULL, x);
  if (result.status == PG_OPTIMAL)
    assert_near(result.objective, p->optimum / 2, 1e-6 * p->optimum);
  else
    assert_int_equal(result.status, PG_NUMERICAL_ERROR);
  uproot(p);
}

static void assert_honest(const planted *p, pg_result result, const double *x) {
  double value = 0, r[MOST_ROWS];
  pg_matrix_times(&p->data.A, x, r);
  pg_add(p->m, p->b, -1, r, r);
  for (size_t j = 0; j < p->n; j++)
    value += fabs(x[j]);
  assert_near(result.objective, value, 1e-12 * value);
  assert_near(result.misfit, pg_norm(p->m, r), 1e-12 * result.misfit);
  assert_at_most(result.lower_bound, p->optimum);
  if (value > 0)
    assert_near(result.gap, 1 - result.lower_bound / value, 1e-12);
}

static bool stop_at_once(void *calls, const pg_progress *now) {
  assert_true(now->iterations > 0 && now->objective > 0);
  return ++*(int *)calls < 0;
}

static void test_limits_return_a_true_gap_and_poison_nothing(void **state) {
  (void)state;
  static const pg_status expected[] = {PG_TIME_LIMIT, PG_INTERRUPTED, PG_ITERATION_LIMIT};
  double x[MOST_COLS];
  planted *p = plant(MISFIT_NORM2, 30, 90, 12, 1);
  for (int k = 0; k < 3 * 12; k++) {
    int calls = 0, variant = k / 3;
    pg_solver *solver = start_solver(p, NULL);
    pg_settings settings = with_method((pg_method)(k % 3));
    settings.time_limit = variant == 0 ? 0 : INFINITY;
    settings.progress = variant == 1 ? stop_at_once : NULL, settings.context = &calls;
    settings.max_iterations = variant < 2 ? 1000 : variant - 2;
    pg_result result = pg_solve(solver, &settings, x);
    assert_int_equal(result.status, expected[variant < 2 ? variant : 2]);
    assert_true(result.iterations <= settings.max_iterations && calls == (variant == 1));
    assert_honest(p, result, x);
    assert_finds_plant(p, pg_solve(solver, NULL, x), x);
  }
  uproot(p);
}

static bool go_on(void *context, const pg_progress *now) {
  (void)context, (void)now;
  return true;
}

static void test_watching_a_solve_does_not_change_it(void **state) {
  (void)state;
  double x[MOST_COLS], watched_x[MOST_COLS];
  for (misfit_kind kind = 0; kind < MISFIT_KINDS; kind++) {
    planted *p = plant(kind, 30, 90, 12, 1);
    pg_settings settings = pg_default_settings();
    long iterations = pg_solve(start_solver(p, NULL), &settings, x).iterations;
    settings.progress = go_on;
    assert_int_equal(pg_solve(start_solver(p, NULL), &settings, watched_x).iterations, iterations);
    assert_memory_equal(x, watched_x, p->n * sizeof *x);
    uproot(p);
  }
}

static void assert_refusal(pg_error error, const char *subject, size_t row, size_t col) {
  assert_string_equal(error.subject, subject);
  assert_true(error.row == row && error.col == col);
}

static void test_bad_data_is_refused_with_its_place(void **state) {
  (void)state;
  double x[MOST_COLS] = {7};
  planted *p = plant(MISFIT_NORM2, 30, 90, 5, 1);
  pg_error error;
  double entry = p->A[4 + 11 * 30], datum = p->b[9];
  p->A[4 + 11 * 30] = INFINITY;
  assert_null(start_solver(p, &error));
  assert_refusal(error, "A", 4, 11);
  p->A[4 + 11 * 30] = entry;
  pg_solver *solver = start_solver(p, &error);
  p->b[9] = NAN;
  assert_refusal(pg_solve(solver, NULL, x).error, "b", 9, PG_NO_INDEX);
  p->b[9] = datum;
  pg_set_number(solver, PG_BY_SIGMA, -1);
  assert_refusal(pg_solve(solver, NULL, x).error, "sigma", PG_NO_INDEX, PG_NO_INDEX);
  pg_set_number(solver, PG_BY_SIGMA, p->data.number);
  pg_matrix shorter = p->data.A;
  shorter.rows--;
  pg_set_matrix(solver, &shorter);
  assert_int_equal(pg_solve(solver, NULL, x).status, PG_INVALID_DATA);
  assert_true(x[0] == 7);
  pg_set_matrix(solver, &p->data.A);
  assert_finds_plant(p, pg_solve(solver, NULL, x), x);
  assert_null(pg_init(&p->model, &p->data, p->work, pg_work_size(&p->model, &p->data) - 1, &error));
  assert_refusal(error, "work", PG_NO_INDEX, PG_NO_INDEX);
  uproot(p);
}

static void test_sizes_do_not_overflow(void **state) {
  (void)state;
  planted *p = plant(MISFIT_NORM2, 30, 90, 5, 1);
  p->data.A.rows = 100000, p->data.A.cols = 1000000;
  size_t size = pg_work_size(&p->model, &p->data);
  assert_true(size > 1100000 * sizeof(double) && size < 80 * (size_t)1100000 * sizeof(double));
  p->data.A.rows = (size_t)1 << 31;
  assert_int_equal(pg_work_size(&p->model, &p->data), 0);
  uproot(p);
}

/* Makes the first row of A zero, so that no x can fit b's first entry. */
static void test_infeasible_sigma_has_a_certificate_and_a_least_value(void **state) {
  (void)state;
  double x[MOST_COLS], s[MOST_COLS];
  for (int k = 0; k < 2 * MISFIT_KINDS; k++) {
    planted *p = plant((misfit_kind)(k / 2), 30, 90, 5, 1);
    double least = k / 2 == MISFIT_HUBER ? 2.5 : 3;
    for (size_t j = 0; j < p->n; j++)
      p->A[j * p->m] = 0;
    p->b[0] = 3, p->data.number = k % 2 * 0.999 * least;
    pg_solver *solver = start_solver(p, NULL);
    pg_result result = pg_solve(solver, NULL, x);
    assert_int_equal(result.status, PG_INFEASIBLE);
    pg_matrix_transposed_times(&p->data.A, result.y, s);
    assert_at_most(pg_largest(p->n, s), 1e-10);
    assert_near(result.y[0], 1 / (3 - (k % 2 && k / 2 == MISFIT_HUBER ? 0.5 : 0) - p->data.number),
                1e-3 * result.y[0]);
    pg_sigma_range range = pg_find_sigma_range(solver, NULL);
    assert_int_equal(range.status, PG_OPTIMAL);
    assert_near(range.least, least, 1e-6 * least);
    pg_set_number(solver, PG_BY_SIGMA, 1.001 * least);
    assert_int_equal(pg_solve(solver, NULL, x).status, PG_OPTIMAL);
    pg_set_number(solver, PG_BY_SIGMA, range.empty);
    result = pg_solve(solver, NULL, x);
    assert_true(result.status == PG_OPTIMAL && result.iterations == 0 && pg_largest(p->n, x) == 0);
    uproot(p);
  }
}

/* The only solution of A x = b is (-1, 1) / tilt. */
static void test_nearly_singular_is_not_infeasible(void **state) {
  (void)state;
  double x[2];
  planted *p = plant(MISFIT_NORM2, 2, 2, 1, 1);
  for (int power = 10; power <= 40; power += 2) {
    double tilt = ldexp(1, -power);
    p->A[0] = p->A[1] = p->A[2] = p->b[1] = 1, p->A[3] = 1 + tilt, p->b[0] = 0;
    p->data.number = 0.1;
    pg_result result = pg_solve(start_solver(p, NULL), NULL, x);
    assert_int_not_equal(result.status, PG_INFEASIBLE);
    assert_true(result.status == PG_OPTIMAL || power > 28);
    if (result.status == PG_OPTIMAL)
      assert_near(result.objective * tilt, 2 * (1 - 0.1 * sqrt(2)), 2e-6 + tilt);
  }
  uproot(p);
}

int main(void) {
  const struct CMUnitTest tests[] = {
      cmocka_unit_test(test_every_method_finds_the_plant),
      cmocka_unit_test(test_every_layout_and_limit_gives_one_answer),
      cmocka_unit_test(test_the_identity_needs_no_array),
      cmocka_unit_test(test_warm_solves_agree_with_fresh_ones),
      cmocka_unit_test(test_an_unannounced_change_of_a_is_never_called_optimal),
      cmocka_unit_test(test_limits_return_a_true_gap_and_poison_nothing),
      cmocka_unit_test(test_watching_a_solve_does_not_change_it),
      cmocka_unit_test(test_bad_data_is_refused_with_its_place),
      cmocka_unit_test(test_sizes_do_not_overflow),
      cmocka_unit_test(test_infeasible_sigma_has_a_certificate_and_a_least_value),
      cmocka_unit_test(test_nearly_singular_is_not_infeasible),
  };
  return cmocka_run_group_tests(tests, NULL, NULL);
}
