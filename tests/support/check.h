/* cmocka, with comparisons of reals that NaN fails, and seeded random numbers. */
#ifndef TESTS_SUPPORT_CHECK_H
#define TESTS_SUPPORT_CHECK_H

#include <math.h>
#include <setjmp.h>
#include <stdarg.h>
#include <stddef.h>
#include <stdint.h>

#include <cmocka.h>

#define assert_at_most(value, limit) check_at_most(value, limit, #value, __FILE__, __LINE__)

#define assert_near(value, expected, tolerance)                                                    \
  check_at_most(fabs((value) - (expected)), tolerance, "|" #value " - " #expected "|", __FILE__,   \
                __LINE__)

static inline void check_at_most(double value, double limit, const char *what, const char *file,
                                 int line) {
  if (value <= limit)
    return;
  print_error("%s is %.17g, over %.17g\n", what, value, limit);
  _fail(file, line);
}

/* Uniform on (0, 1), by SplitMix64. */
static inline double random_uniform(uint64_t *seed) {
  uint64_t z = *seed += 0x9e3779b97f4a7c15U;
  z = (z ^ (z >> 30)) * 0xbf58476d1ce4e5b9U;
  z = (z ^ (z >> 27)) * 0x94d049bb133111ebU;
  return ((double)((z ^ (z >> 31)) >> 12) + 0.5) * 0x1p-52;
}

static inline double random_normal(uint64_t *seed) {
  double radius = sqrt(-2 * log(random_uniform(seed)));
  return radius * cos(2 * acos(-1.0) * random_uniform(seed));
}

#endif
