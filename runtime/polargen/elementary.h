/* The elementary functions that only generated kernels use. */
#ifndef PG_ELEMENTARY_H
#define PG_ELEMENTARY_H

#include "polargen/real.h"

#define pg_log1p PG_MATH(log1p)
#define pg_expm1 PG_MATH(expm1)
#define pg_pow PG_MATH(pow)

/* log(a + b), without the rounding of a sum that is near 1. */
PG_INLINE pg_real pg_log_sum(pg_real a, pg_real b) {
  pg_real excess = (a - 1) + b;
  return pg_abs(excess) < PG_REAL(0.25) ? pg_log1p(excess) : pg_log(a + b);
}

/* As hypot, which is slow, and is called only where the squares leave the range. */
PG_INLINE pg_real pg_hypot(pg_real a, pg_real b) {
  pg_real squares = a * a + b * b;
  bool in_range = squares > PG_BY_PRECISION(1e-280, 1e-28) && squares < PG_INF;
  return in_range ? pg_sqrt(squares) : PG_MATH(hypot)(a, b);
}

#endif
