/* The vectorising elementary functions against the C library's, in one precision. */
#include "polargen/base/elementary.h"
#include "support/check.h"

static void assert_close(pg_real found, long double exact) {
  pg_real rounded = (pg_real)exact;
  if (found == rounded || (isnan(found) && isnan(rounded)))
    return;
  long double unit = PG_EPSILON * fmaxl(fabsl(exact), PG_BY_PRECISION(DBL_MIN, FLT_MIN));
  assert_at_most((double)(fabsl(found - exact) / unit), 3);
}

static void check_point(pg_real x) {
  assert_close(pg_simd_exp(x), expl(x));
  assert_close(pg_simd_expm1(x), expm1l(x));
  assert_close(pg_simd_log(x), logl(x));
  assert_close(pg_simd_log1p(x), log1pl(x));
  assert_close(pg_simd_hypot(3, x), hypotl(3, x));
}

static void test_special_points(void **state) {
  (void)state;
  const pg_real points[] = {0, 1, 2, PG_INF, PG_NAN, PG_EPSILON, 1 - PG_EPSILON};
  for (size_t k = 0; k < sizeof points / sizeof *points; k++) {
    check_point(points[k]);
    check_point(-points[k]);
  }
}

static void test_every_size(void **state) {
  (void)state;
  uint64_t seed = 1;
  for (int k = 0; k < 100000; k++) {
    double spread = (double[]){1, 8, 750}[k % 3] * (2 * random_uniform(&seed) - 1);
    double size = exp(fmin(spread, PG_BY_PRECISION(709, 88)));
    check_point((pg_real)spread);
    check_point((pg_real)(k % 2 ? size : -size));
  }
}

int main(void) {
  const struct CMUnitTest tests[] = {cmocka_unit_test(test_special_points),
                                     cmocka_unit_test(test_every_size)};
  return cmocka_run_group_tests(tests, NULL, NULL);
}
