/* Small dense matrices stored by columns without padding, and their decompositions by LAPACKE. */
#ifndef PG_SPECTRAL_H
#define PG_SPECTRAL_H

#include "polargen/base/real.h"

/* The workspace of any call below, for matrices of up to this size. */
typedef struct pg_spectral_work {
  pg_real *reals;
  int *ints;
} pg_spectral_work;

PG_API size_t pg_spectral_reals(size_t rows, size_t cols);
PG_API size_t pg_spectral_ints(size_t rows, size_t cols);

/* A = U diag(values) V', with square U and V and falling values, or the values alone if U is NULL.
 * False, with NaN values, if A is not finite or LAPACK fails. */
PG_API bool pg_svd(size_t rows, size_t cols, const pg_real *a, pg_real *values, pg_real *u,
                   pg_real *v, pg_spectral_work work);

/* Likewise (A + A') / 2 = Q diag(values) Q', with rising values. Q may be NULL. */
PG_API bool pg_eigen(size_t order, const pg_real *a, pg_real *values, pg_real *q,
                     pg_spectral_work work);

/* X := U X V', or U' X V if `transposed`, for square U and V. */
PG_API void pg_sandwich(size_t rows, size_t cols, const pg_real *u, pg_real *x, const pg_real *v,
                        bool transposed, pg_spectral_work work);

/* X := the sum of weights_k u_k v_k' over the first min(rows, cols) columns of U and V. */
PG_API void pg_compose(size_t rows, size_t cols, const pg_real *u, const pg_real *weights,
                       const pg_real *v, pg_real *x, pg_spectral_work work);

/* Replaces x_ij and x_ji, for i < j, by their sum and their difference over sqrt(2). It is its own
 * inverse. */
PG_API void pg_split_pairs(size_t rows, size_t cols, pg_real *x);

PG_API void pg_symmetrize(size_t order, pg_real *x);

/* The divided difference of max(t - cut, 0) between a and b. */
PG_INLINE pg_real pg_ramp_slope(pg_real a, pg_real b, pg_real cut) {
  pg_real high = pg_max(a, b), low = pg_min(a, b);
  if (low > cut)
    return 1;
  return high > cut ? (high - cut) / (high - low) : 0;
}

#endif
