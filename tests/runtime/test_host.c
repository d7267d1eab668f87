/* The solver inside a host that is less than kind: faulty callbacks, traps and deadlines. */
#define _GNU_SOURCE
#include "runtime/planted.h"

#include "polargen/base/clock.h"

#include <fenv.h>

/* Passes products on to a matrix, but spoils the one with this number, or all from there on. */
typedef struct faulty {
  pg_matrix matrix;
  long calls, spoiled;
  bool for_good;
  double value;
} faulty;

static void spoil(faulty *a, double *out) {
  if (a->calls == a->spoiled || (a->for_good && a->calls > a->spoiled))
    out[1] = a->value;
  a->calls++;
}

static void faulty_times(void *context, const double *x, double *out) {
  pg_matrix_times(&((faulty *)context)->matrix, x, out);
  spoil(context, out);
}

static void faulty_transposed_times(void *context, const double *y, double *out) {
  pg_matrix_transposed_times(&((faulty *)context)->matrix, y, out);
  spoil(context, out);
}

static void pass_through(planted *p, faulty *a) {
  a->matrix = p->data.A;
  p->data.A = (pg_matrix){.layout = PG_OPERATOR,
                          .rows = p->m,
                          .cols = p->n,
                          .times = faulty_times,
                          .transposed_times = faulty_transposed_times,
                          .context = a};
}

static void assert_names_a(pg_status status, pg_error error) {
  assert_int_equal(status, PG_INVALID_DATA);
  assert_string_equal(error.subject, "A");
}

/* Every product of a solve is spoiled in turn, from the first of pg_init to the last. */
static void test_a_bad_product_is_refused_and_forgotten(void **state) {
  (void)state;
  double x[MOST_COLS];
  for (int intercept = 0; intercept < 2; intercept++) {
    planted *p = plant(MISFIT_NORM2, 12, 30, 3, 1);
    faulty a = {.spoiled = -1};
    p->model.intercept = intercept;
    pass_through(p, &a);
    pg_result sound = pg_solve(start_solver(p, NULL), NULL, x);
    assert_int_equal(sound.status, PG_OPTIMAL);
    for (long k = 0, products = a.calls; k < products; k++) {
      a.calls = 0;
      a.spoiled = k;
      a.value = k % 2 ? NAN : INFINITY;
      x[0] = 7;
      pg_solver *solver = start_solver(p, NULL);
      assert_non_null(solver);
      pg_result result = pg_solve(solver, NULL, x);
      assert_names_a(result.status, result.error);
      assert_true(x[0] == 7);
      result = pg_solve(solver, NULL, x);
      assert_int_equal(result.status, PG_OPTIMAL);
      assert_near(result.objective, sound.objective, 2e-6 * sound.objective);
    }
    uproot(p);
  }
}

static void test_callbacks_that_always_fail_are_always_refused(void **state) {
  (void)state;
  double x[MOST_COLS];
  planted *p = plant(MISFIT_NORM2, 12, 30, 3, 1);
  faulty a = {.for_good = true, .value = NAN};
  pg_error error;
  pass_through(p, &a);
  assert_null(start_solver(p, &error));
  assert_string_equal(error.subject, "A");
  a.spoiled = 1L << 30;
  pg_solver *solver = start_solver(p, NULL);
  a.spoiled = a.calls;
  pg_sigma_range range = pg_find_sigma_range(solver, NULL);
  assert_names_a(range.status, range.error);
  pg_result result = pg_recover(solver, NULL, p->multiplier, x);
  assert_names_a(result.status, result.error);
  a.for_good = false;
  assert_finds_plant(p, pg_solve(solver, NULL, x), x);
  uproot(p);
}

static void test_the_hosts_traps_and_flags_stay_as_they_are(void **state) {
  (void)state;
#ifdef __GLIBC__
  const int traps = FE_DIVBYZERO | FE_INVALID | FE_OVERFLOW;
  double x[MOST_COLS];
  for (int variant = 0; variant < 3 * MISFIT_KINDS; variant++) {
    planted *p = plant((misfit_kind)(variant / 3), 30, 90, 5, 1);
    pg_settings settings = pg_default_settings();
    settings.method = (pg_method)(variant % 3);
    (void)feclearexcept(FE_ALL_EXCEPT);
    if (feenableexcept(traps) < 0)
      skip(); /* this processor has none */
    pg_solver *solver = start_solver(p, NULL);
    pg_status statuses[] = {pg_find_sigma_range(solver, NULL).status,
                            pg_recover(solver, &settings, p->multiplier, x).status,
                            pg_solve(solver, &settings, x).status};
    assert_int_equal(fetestexcept(traps), 0);
    assert_int_equal(fedisableexcept(traps), traps);
    for (size_t k = 0; k < 3; k++)
      assert_int_equal(statuses[k], PG_OPTIMAL);
    uproot(p);
  }
#else
  skip();
#endif
}

/* Lets the whole time limit pass during one product, and counts those that follow it. */
typedef struct slow {
  pg_matrix matrix;
  long calls, slow_call;
} slow;

static const double time_limit = 0.02;

static void dawdle(slow *a) {
  uint64_t start = pg_clock();
  while (a->calls == a->slow_call && pg_seconds_since(start) < time_limit)
    continue;
  a->calls++;
}

static void slow_times(void *context, const double *x, double *out) {
  pg_matrix_times(&((slow *)context)->matrix, x, out);
  dawdle(context);
}

static void slow_transposed_times(void *context, const double *y, double *out) {
  pg_matrix_transposed_times(&((slow *)context)->matrix, y, out);
  dawdle(context);
}

/* With no room for a copy of A, one second-order step takes a hundred products or more. */
static void test_a_time_limit_cuts_a_long_step_short(void **state) {
  (void)state;
  enum { PRODUCTS_TO_FINISH = 20 };
  double x[MOST_COLS];
  for (size_t limit = 1; limit <= 10000; limit *= 10000) {
    planted *p = plant(MISFIT_NORM1, 45, 90, 20, 1);
    slow a = {p->data.A, 0, -1};
    p->data.A =
        (pg_matrix){PG_OPERATOR, p->m, p->n, .times = slow_times, slow_transposed_times, &a};
    p->data.working_set_limit = limit;
    pg_settings settings = pg_default_settings();
    pg_solver *solver = start_solver(p, NULL);
    a.calls = 0;
    assert_true(pg_solve(solver, NULL, x).newton_steps > 0);
    settings.time_limit = time_limit;
    settings.warm_start = false;
    for (long products = a.calls, part = 1; part < 12; part++) {
      a.calls = 0;
      a.slow_call = products * part / 12;
      assert_int_equal(pg_solve(solver, &settings, x).status, PG_TIME_LIMIT);
      assert_true(a.calls <= a.slow_call + PRODUCTS_TO_FINISH);
    }
    uproot(p);
  }
}

int main(void) {
  const struct CMUnitTest tests[] = {
      cmocka_unit_test(test_a_bad_product_is_refused_and_forgotten),
      cmocka_unit_test(test_callbacks_that_always_fail_are_always_refused),
      cmocka_unit_test(test_the_hosts_traps_and_flags_stay_as_they_are),
      cmocka_unit_test(test_a_time_limit_cuts_a_long_step_short),
  };
  return cmocka_run_group_tests(tests, NULL, NULL);
}
