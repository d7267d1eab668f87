/* The intercept of the empty model, against means and medians. */
#include "runtime/planted.h"

#include "polargen/base/vector.h"
#include "polargen/convex/shift.h"

#include <stdlib.h>

enum { ROWS = 101, DRAWS = 4000 };

static double differentiate_squares(const pg_function *g, const double *r, double *first,
                                    double *second) {
  pg_copy(g->size, r, first);
  pg_fill(g->size, 1, second);
  return pg_dot(g->size, r, r) / 2;
}

static pg_piece piece_of_norm1(const pg_function *g, size_t k) {
  (void)g, (void)k;
  return (pg_piece){.gain = 1, .lo = -1, .hi = 1};
}

static int by_value(const void *a, const void *b) {
  double x = *(const double *)a, y = *(const double *)b;
  return (x > y) - (x < y);
}

static double best_shift(const pg_function *g, const double *c, double guess) {
  double ones[ROWS], work[3 * ROWS];
  pg_fill(ROWS, 1, ones);
  return pg_best_shift(g, c, ones, fabs(guess), work);
}

/* The means run from the spread down to its rounding, so that the search starts at every distance
 * from the root, on either side, that rounding can make. */
static void test_squares_give_the_mean(void **state) {
  (void)state;
  const pg_function g = {.size = ROWS, .kernels.derivatives = differentiate_squares};
  uint64_t seed = 1;
  for (int draw = 0; draw < DRAWS; draw++) {
    double c[ROWS], mean = ldexp(draw % 2 ? 1 : -1, -(draw % 51));
    fill_normal(ROWS, &seed, c);
    double change = mean - pg_sum(ROWS, c) / ROWS;
    for (size_t i = 0; i < ROWS; i++)
      c[i] += change;
    assert_true(fabs(best_shift(&g, c, mean) - mean) <= 1e-14);
  }
}

static void test_absolute_values_give_the_median_and_zero_exactly(void **state) {
  (void)state;
  const pg_function g = {.size = ROWS, .piece_count = 1, .piece = piece_of_norm1};
  uint64_t seed = 2;
  for (int draw = 0; draw < DRAWS; draw++) {
    double c[ROWS], median = draw % 3 - 1;
    fill_normal(ROWS, &seed, c);
    qsort(c, ROWS, sizeof *c, by_value);
    double middle = c[ROWS / 2];
    for (size_t i = 0; i < ROWS; i++)
      c[i] = c[i] - middle + median;
    double found = best_shift(&g, c, pg_sum(ROWS, c) / ROWS);
    assert_true(fabs(found - median) <= 1e-14 * fabs(median));
  }
}

int main(void) {
  const struct CMUnitTest tests[] = {
      cmocka_unit_test(test_squares_give_the_mean),
      cmocka_unit_test(test_absolute_values_give_the_median_and_zero_exactly),
  };
  return cmocka_run_group_tests(tests, NULL, NULL);
}
