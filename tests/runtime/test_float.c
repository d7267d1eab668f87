/* In float, tol is 1e-3 of a misfit that may be mostly noise, or mostly one stuck reading. */
#include "sensor.h"
#include "support/check.h"
#include "weak.h"

#include <stdlib.h>

/* x = 0 misses sigma by only 7e-4 of it. */
static void test_a_weak_signal_is_not_taken_for_none(void **state) {
  (void)state;
  const float A[] = {1, 0}, b[] = {0.04F, 1};
  float x[1];
  weak_data data = weak_default_data();
  data.A = weak_dense(2, 1, A, WEAK_ROW_MAJOR);
  data.b = b;
  data.sigma = 1.00008F;
  size_t size = weak_work_size(&data);
  void *work = malloc(size);
  weak_result result = weak_solve(weak_init(&data, work, size, NULL), NULL, x);
  assert_int_equal(result.status, WEAK_OPTIMAL);
  assert_near(x[0], 0.0273506, 2e-3 * 0.0273506);
  free(work);
}

/* Fits b = 2 a + 1 with one stuck reading, at the sigma whose optimum is known. */
static sensor_result fit_with_reading(float stuck) {
  enum { ROWS = 10 };
  float A[ROWS], b[ROWS], x[1];
  for (int i = 0; i < ROWS; i++) {
    A[i] = (float)(i + 1);
    b[i] = i == 4 ? stuck : 2 * A[i] + 1;
  }
  sensor_data data = sensor_default_data();
  data.A = sensor_dense(ROWS, 1, A, SENSOR_ROW_MAJOR);
  data.b = b;
  data.sigma = 2 * stuck - 15;
  size_t size = sensor_work_size(&data);
  void *work = malloc(size);
  sensor_result result = sensor_solve(sensor_init(&data, work, size, NULL), NULL, x);
  free(work);
  return result;
}

static void test_a_stuck_sensor_leaves_the_model_as_it_is(void **state) {
  (void)state;
  const float readings[] = {255, 4095, 65535};
  for (size_t k = 0; k < 3; k++) {
    sensor_result result = fit_with_reading(readings[k]);
    assert_int_equal(result.status, SENSOR_OPTIMAL);
    assert_near(result.objective, 1.509665, 2e-3 * 1.509665);
  }
}

/* Neighbouring values of sigma then lie further apart than the whole range. */
static void test_a_reading_that_hides_sigma_is_admitted(void **state) {
  (void)state;
  assert_int_equal(fit_with_reading(0x1p31F).status, SENSOR_NUMERICAL_ERROR);
}

/* Added up plainly, so many equal terms drift by thousands of roundings. */
static void test_the_misfit_of_equal_rows_does_not_drift(void **state) {
  (void)state;
  enum { ROWS = 200000 };
  static float A[ROWS], b[ROWS];
  float x[1];
  for (int i = 0; i < ROWS; i++) {
    A[i] = 1;
    b[i] = i % 2 ? 0.3F : -0.3F;
  }
  const double squares = ROWS * (double)b[0] * b[0];
  sensor_data robust = sensor_default_data();
  robust.A = sensor_dense(ROWS, 1, A, SENSOR_ROW_MAJOR);
  robust.b = b;
  robust.sigma = ROWS;
  size_t size = sensor_work_size(&robust);
  void *work = malloc(size);
  float misfit = sensor_solve(sensor_init(&robust, work, size, NULL), NULL, x).misfit;
  assert_near(misfit / (squares / 2), 1, 4e-6);
  free(work);

  weak_data plain = weak_default_data();
  plain.A = weak_dense(ROWS, 1, A, WEAK_ROW_MAJOR);
  plain.b = b;
  plain.sigma = ROWS;
  work = malloc(size = weak_work_size(&plain));
  misfit = weak_solve(weak_init(&plain, work, size, NULL), NULL, x).misfit;
  assert_near(misfit / sqrt(squares), 1, 4e-6);
  free(work);
}

int main(void) {
  const struct CMUnitTest tests[] = {
      cmocka_unit_test(test_a_weak_signal_is_not_taken_for_none),
      cmocka_unit_test(test_a_stuck_sensor_leaves_the_model_as_it_is),
      cmocka_unit_test(test_the_misfit_of_equal_rows_does_not_drift),
      cmocka_unit_test(test_a_reading_that_hides_sigma_is_admitted),
  };
  return cmocka_run_group_tests(tests, NULL, NULL);
}
