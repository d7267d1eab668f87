/* Recovery of x from a dual point alone. */
#include "polargen/base/vector.h"
#include "runtime/planted.h"

static void test_recovers_from_the_exact_dual_in_any_scale(void **state) {
  (void)state;
  double x[MOST_COLS], y[MOST_ROWS];
  for (int k = 0; k < 6 * MISFIT_KINDS; k++) {
    planted *p = plant((misfit_kind)(k / 6), k % 2 ? 30 : 60, k % 2 ? 90 : 15, 5, (uint64_t)k);
    pg_scale(p->m, pow(1e6, k % 3 - 1), p->multiplier, y);
    pg_result result = pg_recover(start_solver(p, NULL), NULL, y, x);
    assert_finds_plant(p, result, x);
    assert_int_equal(result.iterations, result.newton_steps);
    assert_at_most((double)result.iterations, k / 6 == MISFIT_NORM1 ? 25 : 6);
    uproot(p);
  }
}

static void test_recovers_from_a_result_of_the_same_solver(void **state) {
  (void)state;
  double x[MOST_COLS];
  planted *p = plant(MISFIT_NORM2, 30, 90, 5, 1);
  pg_solver *solver = start_solver(p, NULL);
  const double *y = pg_solve(solver, NULL, x).y;
  pg_fill(p->n, NAN, x);
  assert_finds_plant(p, pg_recover(solver, NULL, y, x), x);
  uproot(p);
}

static void test_a_poor_dual_point_gives_no_wrong_answer(void **state) {
  (void)state;
  double x[MOST_COLS], y[MOST_ROWS] = {0};
  planted *p = plant(MISFIT_NORM2, 30, 90, 5, 1);
  for (uint64_t seed = 0; seed < 5; fill_normal(p->m, &(uint64_t){seed++}, y))
    assert_finds_plant(p, pg_recover(start_solver(p, NULL), NULL, y, x), x);
  y[3] = NAN;
  pg_result result = pg_recover(start_solver(p, NULL), NULL, y, x);
  assert_true(result.status == PG_INVALID_DATA && result.error.row == 3);
  uproot(p);
}

int main(void) {
  const struct CMUnitTest tests[] = {
      cmocka_unit_test(test_recovers_from_the_exact_dual_in_any_scale),
      cmocka_unit_test(test_recovers_from_a_result_of_the_same_solver),
      cmocka_unit_test(test_a_poor_dual_point_gives_no_wrong_answer),
  };
  return cmocka_run_group_tests(tests, NULL, NULL);
}
