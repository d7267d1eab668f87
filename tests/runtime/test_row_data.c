/* A generated solver in float, with a static workspace, whose misfit has data for each row. */
#include "support/check.h"
#include "surveyed.h"

static const float b[] = {4, -3, 50}, variance[] = {2, 8, 1}, w[] = {2, 8, 0};
static _Alignas(max_align_t) char work[SURVEYED_WORK_SIZE];

static surveyed_solver *start(surveyed_params params, surveyed_error *error) {
  surveyed_data data = surveyed_default_data();
  data.A = surveyed_identity(3);
  data.b = b;
  data.sigma = 1;
  data.params = params;
  return surveyed_init(&data, work, sizeof work, error);
}

/* The misfit is half the squares of the first two residuals, which come out equal. */
static void test_a_solve_follows_new_data(void **state) {
  (void)state;
  const float heavier[] = {8, 32, 0};
  float x[3];
  surveyed_solver *solver = start((surveyed_params){.variance = variance, .w = w}, NULL);
  surveyed_result result = surveyed_solve(solver, NULL, x);
  assert_int_equal(result.status, SURVEYED_OPTIMAL);
  assert_near((double)result.objective, 5, 1e-2);
  surveyed_set_params(solver, &(surveyed_params){.variance = variance, .w = heavier});
  result = surveyed_solve(solver, NULL, x);
  assert_int_equal(result.status, SURVEYED_OPTIMAL);
  assert_near((double)result.objective, 6, 1e-2);
  assert_near((double)x[2], 0, 0);
}

static void test_nan_is_named_with_its_row(void **state) {
  (void)state;
  const float spoiled[] = {1, NAN, 1};
  surveyed_error error;
  assert_null(start((surveyed_params){.variance = spoiled, .w = w}, &error));
  assert_string_equal(error.subject, "variance");
  assert_int_equal(error.row, 1);
  assert_null(start((surveyed_params){.variance = variance, .w = spoiled}, &error));
  assert_string_equal(error.subject, "w");
  assert_int_equal(error.row, 1);
}

int main(void) {
  const struct CMUnitTest tests[] = {cmocka_unit_test(test_a_solve_follows_new_data),
                                     cmocka_unit_test(test_nan_is_named_with_its_row)};
  return cmocka_run_group_tests(tests, NULL, NULL);
}
