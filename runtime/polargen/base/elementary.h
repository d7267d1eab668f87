/* Elementary functions for generated kernels. They have no branches and no calls, so that a loop
 * over them vectorises, and are right to a few units in the last place for every argument. */
#ifndef PG_ELEMENTARY_H
#define PG_ELEMENTARY_H

#include "polargen/base/real.h"

#ifdef PG_FLOAT
typedef uint32_t pg_bits;
enum { PG_FRACTION_BITS = 23, PG_EXPONENT_BIAS = 127 };
#else
typedef uint64_t pg_bits;
enum { PG_FRACTION_BITS = 52, PG_EXPONENT_BIAS = 1023 };
#endif

typedef union pg_word {
  pg_real real;
  pg_bits bits;
} pg_word;

#define pg_pow PG_MATH(pow)

/* log 2 in two parts. A whole multiple of the first is exact. */
#define PG_LOG2_HEAD PG_BY_PRECISION(0x1.62e42feep-1, 0x1.62e4p-1)
#define PG_LOG2_TAIL PG_BY_PRECISION(1.9082149292705877e-10, 1.4286068203094173e-6)

PG_INLINE pg_real pg_two_to_the(int32_t k) {
  return (pg_word){.bits = (pg_bits)(k + PG_EXPONENT_BIAS) << PG_FRACTION_BITS}.real;
}

/* exp(r) - 1 for |r| <= log(2) / 2, by its Taylor series. */
PG_INLINE pg_real pg_small_expm1(pg_real r) {
  pg_real z = r * r;
  pg_real sum = PG_REAL(1.0 / 479001600) + r * PG_REAL(1.0 / 6227020800);
  sum = sum * z + (PG_REAL(1.0 / 3628800) + r * PG_REAL(1.0 / 39916800));
  sum = sum * z + (PG_REAL(1.0 / 40320) + r * PG_REAL(1.0 / 362880));
  sum = sum * z + (PG_REAL(1.0 / 720) + r * PG_REAL(1.0 / 5040));
  sum = sum * z + (PG_REAL(1.0 / 24) + r * PG_REAL(1.0 / 120));
  sum = sum * z + (PG_REAL(1.0 / 2) + r * PG_REAL(1.0 / 6));
  return r + z * sum;
}

/* 2^k exp(r). The power is applied in halves, which reach subnormal numbers and infinity. */
PG_INLINE pg_real pg_simd_exp(pg_real x) {
  const pg_real reach = PG_BY_PRECISION(750, 110);
  pg_real number = pg_min(pg_max(x, -reach), reach); /* even if x is NaN */
  int32_t k = (int32_t)(number * PG_REAL(1.4426950408889634) + PG_REAL(2048.5)) - 2048;
  pg_real r = (pg_clamp(x, -reach, reach) - (pg_real)k * PG_LOG2_HEAD) - (pg_real)k * PG_LOG2_TAIL;
  return (1 + pg_small_expm1(r)) * pg_two_to_the(k / 2) * pg_two_to_the(k - k / 2);
}

PG_INLINE pg_real pg_simd_expm1(pg_real x) {
  pg_real series = pg_small_expm1(x), difference = pg_simd_exp(x) - 1;
  return pg_abs(x) < PG_REAL(0.34) ? series : difference;
}

/* k log 2 + 2 atanh((m - 1) / (m + 1)), where x = 2^k m and m is within a factor sqrt(2) of 1. */
PG_INLINE pg_real pg_simd_log(pg_real x) {
  const pg_bits one = (pg_word){1}.bits, least = (pg_word){PG_REAL(0.7071067811865476)}.bits;
  const pg_real lift = x < PG_REAL(0x1p-64) ? 64 : 0, lifted = x * PG_REAL(0x1p64);
  pg_bits bits = (pg_word){x < PG_REAL(0x1p-64) ? lifted : x}.bits + (one - least);
  pg_real k = (pg_real)((int32_t)(bits >> PG_FRACTION_BITS) - PG_EXPONENT_BIAS) - lift;
  pg_real m = (pg_word){.bits = (bits & (((pg_bits)1 << PG_FRACTION_BITS) - 1)) + least}.real;
  pg_real s = (m - 1) / (m + 1), z = s * s, w = z * z;
  pg_real sum = PG_REAL(2.0 / 19) + z * PG_REAL(2.0 / 21);
  sum = sum * w + (PG_REAL(2.0 / 15) + z * PG_REAL(2.0 / 17));
  sum = sum * w + (PG_REAL(2.0 / 11) + z * PG_REAL(2.0 / 13));
  sum = sum * w + (PG_REAL(2.0 / 7) + z * PG_REAL(2.0 / 9));
  sum = sum * w + (PG_REAL(2.0 / 3) + z * PG_REAL(2.0 / 5));
  pg_real usual = k * PG_LOG2_HEAD + (2 * s + (s * z * sum + k * PG_LOG2_TAIL));
  pg_real if_positive = x < PG_INF ? usual : x, otherwise = x == 0 ? -PG_INF : PG_NAN;
  return x > 0 ? if_positive : otherwise;
}

/* log(a + b), with what the sum loses to rounding put back. */
PG_INLINE pg_real pg_simd_log_sum(pg_real a, pg_real b) {
  pg_real sum = a + b, kept = sum - a, correction = ((a - (sum - kept)) + (b - kept)) / sum;
  return pg_simd_log(sum) + (pg_abs(correction) < 1 ? correction : 0);
}

PG_INLINE pg_real pg_simd_log1p(pg_real x) {
  return pg_simd_log_sum(1, x);
}

/* For a > 0. */
PG_INLINE pg_real pg_simd_hypot(pg_real a, pg_real b) {
  pg_real larger = pg_max(a, pg_abs(b)), ratio = pg_min(a, pg_abs(b)) / larger;
  return larger * pg_sqrt(1 + ratio * ratio);
}

#endif
