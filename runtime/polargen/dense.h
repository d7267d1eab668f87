/* Dense linear algebra: CBLAS and LAPACKE if PG_USE_BLAS is defined, portable C otherwise. */
#ifndef PG_DENSE_H
#define PG_DENSE_H

#include "polargen/real.h"

/* A matrix stored by columns: entry (i, j) is at[i + j * stride]. */
typedef struct pg_dense {
  size_t rows, cols, stride;
  pg_real *at;
} pg_dense;

/* y := A x, and y := A' x. A is only read. */
PG_API void pg_dense_times(pg_dense a, const pg_real *x, pg_real *y);
PG_API void pg_dense_transposed_times(pg_dense a, const pg_real *x, pg_real *y);

/* The lower triangle of C += A A', and of C += A' A. */
PG_API void pg_add_outer_gram(pg_dense a, pg_dense c);
PG_API void pg_add_inner_gram(pg_dense a, pg_dense c);

/* C = L L', in place in the lower triangle. False if C is not positive definite. */
PG_API bool pg_cholesky(pg_dense c);

/* x := (L L')^-1 x. */
PG_API void pg_cholesky_solve(pg_dense l, pg_real *x);

/* Replaces the lower triangular L by one with L L' + P' P as its product, by Householder
 * reflections, which do not square the condition number. P, of L's width, is destroyed. */
PG_API void pg_cholesky_add_rows(pg_dense l, pg_dense p);

#endif
