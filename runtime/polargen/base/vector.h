/* Loops over vectors of n entries. */
#ifndef PG_VECTOR_H
#define PG_VECTOR_H

#include "polargen/base/real.h"

PG_API void pg_fill(size_t n, pg_real value, pg_real *x);
PG_API void pg_copy(size_t n, const pg_real *from, pg_real *to);

/* y := a x, where y may be x. */
PG_API void pg_scale(size_t n, pg_real a, const pg_real *x, pg_real *y);

/* z := x + a y, where z may be x or y. */
PG_API void pg_add(size_t n, const pg_real *x, pg_real a, const pg_real *y, pg_real *z);

/* z_i := x_i y_i, where z may be x or y. */
PG_API void pg_multiply(size_t n, const pg_real *x, const pg_real *y, pg_real *z);

/* A long sum that keeps what rounding takes from it. A plain one drifts in proportion to its length
 * where many terms are equal, which the certificate's estimate of rounding does not allow for. */
typedef struct pg_tally {
  pg_real sum, lost;
} pg_tally;

/* A vector loop adds up this many terms plainly, and gives a tally their sum. */
enum { PG_STRETCH = 128 };

PG_INLINE void pg_add_to_tally(pg_tally *tally, pg_real addend) {
  pg_real sum = tally->sum + addend;
  tally->lost += (tally->sum - sum) + addend;
  tally->sum = sum;
}

PG_INLINE pg_real pg_total_of(pg_tally tally) {
  return pg_is_finite(tally.sum) ? tally.sum + tally.lost : tally.sum;
}

PG_API pg_real pg_sum(size_t n, const pg_real *x);
PG_API pg_real pg_dot(size_t n, const pg_real *x, const pg_real *y);

#if PG_HAS_INTERIOR
/* <x + step dx, y + step dy>. */
PG_API pg_real pg_dot_after_step(size_t n, const pg_real *x, const pg_real *dx, const pg_real *y,
                                 const pg_real *dy, pg_real step);
#endif

/* The 2-norm, without overflow or underflow, and the largest magnitude. NaN if an entry is. */
PG_API pg_real pg_norm(size_t n, const pg_real *x);
PG_API pg_real pg_largest(size_t n, const pg_real *x);

#endif
