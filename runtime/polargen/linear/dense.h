/* Dense linear algebra: CBLAS and LAPACKE if POLARGEN_USE_BLAS is defined, portable C otherwise. */
#ifndef PG_DENSE_H
#define PG_DENSE_H

#include "polargen/base/real.h"

/* A matrix stored by columns: entry (i, j) is at[i + j * stride]. */
typedef struct pg_dense {
  size_t rows, cols, stride;
  pg_real *at;
} pg_dense;

/* y += the sum of weight[k] column[k], and dot[k] := <column[k], x>, over four columns of n
 * entries. Memory gives four at once about twice as fast as it gives them in turn. */
PG_API void pg_add_four_columns(size_t n, const pg_real *const *column, const pg_real *weight,
                                pg_real *y);
PG_API void pg_dot_four_columns(size_t n, const pg_real *const *column, const pg_real *x,
                                pg_real *dot);

/* y := A x, skipping the zeros of x, and y := A' x. A is only read. */
PG_API void pg_dense_times(pg_dense a, const pg_real *x, pg_real *y);
PG_API void pg_dense_transposed_times(pg_dense a, const pg_real *x, pg_real *y);

#if PG_HAS_FACTORS
#if PG_HAS_SWEEPS
/* C += A' B. */
PG_API void pg_add_cross(pg_dense a, pg_dense b, pg_dense c);
#endif

/* The lower triangle of C += A' A, or of C += A A' if `outer`. */
PG_API void pg_add_gram(pg_dense a, bool outer, pg_dense c);

/* The same sum for C = L L', made on L by Householder reflections, which do not square the
 * condition number. A is destroyed. */
PG_API void pg_add_gram_to_factor(pg_dense a, bool outer, pg_dense l);

/* C = L L', in place in the lower triangle. False unless C is finite and positive definite. */
PG_API bool pg_cholesky(pg_dense c);

/* x := L^-1 x, or L'^-1 x. */
PG_API void pg_triangular_solve(pg_dense l, bool transposed, pg_real *x);

/* x := L x, or L' x. */
PG_API void pg_triangular_times(pg_dense l, bool transposed, pg_real *x);
#endif

#endif
