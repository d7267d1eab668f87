/* A generated solver whose matrix has params for sides, with an offset and the identity for A. */
#include "shaped.h"
#include "support/check.h"

#include <stdlib.h>

enum { SIZE = 6 };

/* b less the offset is diag(3, 1) as 2 by 3, and has rank 1 as 3 by 2. */
static const double b[SIZE] = {4, 1, 1, 2, 1, 1}, known[SIZE] = {1, 1, 1, 1, 1, 1};

static shaped_data data_with_sides(double rows, double cols) {
  shaped_data data = shaped_default_data();
  data.A = shaped_identity(SIZE);
  data.b = b;
  data.sigma = 0.5;
  data.params = (shaped_params){.rows = rows, .cols = cols, .known = known};
  return data;
}

static shaped_solver *start(const shaped_data *data, void **work, shaped_error *error) {
  size_t size = shaped_work_size(data);
  *work = malloc(size);
  return shaped_init(data, *work, size, error);
}

static void test_each_shape_has_its_own_optimum(void **state) {
  (void)state;
  const double optima[] = {4 - 0.5 * sqrt(2), sqrt(10) - 0.5};
  for (int rows = 2; rows <= 3; rows++) {
    shaped_data data = data_with_sides(rows, 5 - rows);
    void *work;
    double x[SIZE];
    shaped_result result = shaped_solve(start(&data, &work, NULL), NULL, x);
    assert_int_equal(result.status, SHAPED_OPTIMAL);
    assert_near(result.objective, optima[rows - 2], 1e-5);
    assert_near(result.fit[0], x[0] + known[0], 1e-12);
    free(work);
  }
}

static void test_sides_that_do_not_fit_are_refused(void **state) {
  (void)state;
  const double sides[][2] = {{2, 2}, {1.5, 4}, {-2, -3}, {0, 0}, {1e300, 1}, {NAN, 3}};
  for (size_t k = 0; k < sizeof sides / sizeof *sides; k++) {
    shaped_data data = data_with_sides(sides[k][0], sides[k][1]);
    shaped_error error;
    void *work;
    assert_null(start(&data, &work, &error));
    assert_string_equal(error.subject, isnan(sides[k][0]) ? "rows" : "A");
    free(work);
  }
}

static void test_the_sides_stay_as_they_were_built(void **state) {
  (void)state;
  shaped_data data = data_with_sides(2, 3), other = data_with_sides(1, 6);
  void *work;
  double x[SIZE];
  shaped_solver *solver = start(&data, &work, NULL);
  shaped_set_params(solver, &other.params);
  for (int twice = 0; twice < 2; twice++)
    assert_string_equal(shaped_solve(solver, NULL, x).error.subject, "params");
  shaped_set_params(solver, &data.params);
  assert_int_equal(shaped_solve(solver, NULL, x).status, SHAPED_OPTIMAL);
  free(work);
}

static void test_a_bad_offset_is_named(void **state) {
  (void)state;
  const double spoiled[SIZE] = {1, 1, 1, 1, NAN, 1};
  shaped_data data = data_with_sides(2, 3);
  shaped_error error;
  void *work;
  data.params.known = spoiled;
  assert_null(start(&data, &work, &error));
  assert_string_equal(error.subject, "known");
  assert_int_equal(error.row, 4);
  free(work);
}

int main(void) {
  const struct CMUnitTest tests[] = {
      cmocka_unit_test(test_each_shape_has_its_own_optimum),
      cmocka_unit_test(test_sides_that_do_not_fit_are_refused),
      cmocka_unit_test(test_the_sides_stay_as_they_were_built),
      cmocka_unit_test(test_a_bad_offset_is_named),
  };
  return cmocka_run_group_tests(tests, NULL, NULL);
}
