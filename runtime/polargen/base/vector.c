#include "polargen/base/vector.h"

#include <string.h>

/* Sums run in independent lanes, which compilers turn into vector instructions without leave to
 * reorder arithmetic. */
enum { SUM_LANES = 8, LANED_STRETCH = SUM_LANES * PG_STRETCH };

static pg_real sum_of_lanes(const pg_real *lane) {
  return ((lane[0] + lane[4]) + (lane[2] + lane[6])) + ((lane[1] + lane[5]) + (lane[3] + lane[7]));
}

PG_HOT
void pg_fill(size_t n, pg_real value, pg_real *x) {
  for (size_t i = 0; i < n; i++)
    x[i] = value;
}

void pg_copy(size_t n, const pg_real *from, pg_real *to) {
  memmove(to, from, n * sizeof *to);
}

PG_HOT
void pg_scale(size_t n, pg_real a, const pg_real *x, pg_real *y) {
  PG_SIMD
  for (size_t i = 0; i < n; i++)
    y[i] = a * x[i];
}

PG_HOT
void pg_add(size_t n, const pg_real *x, pg_real a, const pg_real *y, pg_real *z) {
  PG_SIMD
  for (size_t i = 0; i < n; i++)
    z[i] = x[i] + a * y[i];
}

PG_HOT
void pg_multiply(size_t n, const pg_real *x, const pg_real *y, pg_real *z) {
  PG_SIMD
  for (size_t i = 0; i < n; i++)
    z[i] = x[i] * y[i];
}

PG_HOT
pg_real pg_sum(size_t n, const pg_real *x) {
  pg_tally total = {0, 0};
  size_t whole = n - n % SUM_LANES;
  for (size_t first = 0; first < whole; first += LANED_STRETCH) {
    pg_real lane[SUM_LANES] = {0};
    for (size_t i = first, end = pg_fewer(first + LANED_STRETCH, whole); i < end; i += SUM_LANES)
      for (size_t k = 0; k < SUM_LANES; k++)
        lane[k] += x[i + k];
    pg_add_to_tally(&total, sum_of_lanes(lane));
  }
  pg_real rest = 0;
  for (size_t i = whole; i < n; i++)
    rest += x[i];
  return pg_total_of(total) + rest;
}

PG_HOT
pg_real pg_dot(size_t n, const pg_real *x, const pg_real *y) {
  pg_tally total = {0, 0};
  size_t whole = n - n % SUM_LANES;
  for (size_t first = 0; first < whole; first += LANED_STRETCH) {
    pg_real lane[SUM_LANES] = {0};
    for (size_t i = first, end = pg_fewer(first + LANED_STRETCH, whole); i < end; i += SUM_LANES)
      for (size_t k = 0; k < SUM_LANES; k++)
        lane[k] += x[i + k] * y[i + k];
    pg_add_to_tally(&total, sum_of_lanes(lane));
  }
  pg_real rest = 0;
  for (size_t i = whole; i < n; i++)
    rest += x[i] * y[i];
  return pg_total_of(total) + rest;
}

#if PG_HAS_INTERIOR
PG_HOT
pg_real pg_dot_after_step(size_t n, const pg_real *x, const pg_real *dx, const pg_real *y,
                          const pg_real *dy, pg_real step) {
  pg_real sum = 0;
  PG_SIMD_SUM(sum)
  for (size_t i = 0; i < n; i++)
    sum += (x[i] + step * dx[i]) * (y[i] + step * dy[i]);
  return sum;
}
#endif

PG_HOT
pg_real pg_largest(size_t n, const pg_real *x) {
  pg_real largest = 0, total = 0;
  PG_PRAGMA(omp simd reduction(max : largest) reduction(+ : total))
  for (size_t i = 0; i < n; i++) {
    largest = pg_max(largest, pg_abs(x[i]));
    total += pg_abs(x[i]);
  }
  return total >= 0 ? largest : total;
}

/* Above this, squares that have underflowed were too small to count. */
#define SAFE_SQUARES PG_BY_PRECISION(1e-280, 1e-28)

pg_real pg_norm(size_t n, const pg_real *x) {
  pg_real squares = pg_dot(n, x, x);
  if (squares > SAFE_SQUARES && squares < PG_INF)
    return pg_sqrt(squares);
  pg_real unit = pg_largest(n, x);
  if (!(unit > 0 && unit < PG_INF))
    return unit;
  squares = 0;
  for (size_t i = 0; i < n; i++)
    squares += (x[i] / unit) * (x[i] / unit);
  return unit * pg_sqrt(squares);
}
