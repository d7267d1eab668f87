/* A = Q [U diag(values) V'; 0] for a real or complex A with no more columns than rows. Q is a
 * product of reflections, and U and V are square. Every matrix is stored by columns without
 * padding, and ' is the adjoint. */
#ifndef PG_THIN_SVD_H
#define PG_THIN_SVD_H

#include "polargen/base/arena.h"

typedef struct pg_thin_svd {
  size_t rows, cols, parts; /* the last is 2 if it is complex, and otherwise 1 */
  pg_real *reflections, *scales, *u, *v_adjoint, *values;
  pg_real *work;
} pg_thin_svd;

PG_API pg_thin_svd pg_take_thin_svd(size_t rows, size_t cols, size_t parts, pg_arena *arena);

/* Of the A that is in `reflections`. The values fall, and are NaN if A is not finite or LAPACK
 * fails. */
PG_API void pg_find_thin_svd(const pg_thin_svd *svd, bool with_vectors);

/* X := X V diag(factors) V', for an X of A's size. `spare` has that size too. */
PG_API void pg_scale_singular_values(const pg_thin_svd *svd, const pg_real *factors, pg_real *x,
                                     pg_real *spare);

/* X := diag(U, I)' Q' X V, or the inverse of that if `back`. */
PG_API void pg_turn_to_singular_vectors(const pg_thin_svd *svd, bool back, pg_real *x,
                                        pg_real *spare);

#endif
