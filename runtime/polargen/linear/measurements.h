/* Linear measurements of a matrix X = left right^H that is never formed. They are only ever read.
 */
#ifndef PG_MEASUREMENTS_H
#define PG_MEASUREMENTS_H

#include "polargen/base/real.h"

typedef enum pg_measuring {
  PG_ENTRIES,  /* X[row_of[i], col_of[i]] */
  PG_PROBES,   /* a_i^H X a_i */
  PG_CALLBACKS /* whatever they compute */
} pg_measuring;

/* Each factor has `rank` columns without padding. For a semidefinite X, right is left and
 * out_right is NULL.
 *
 * The first writes the measurements. With M the matrix for which Re <y, fit> = Re <M, X>, Hermitian
 * if X is, the second writes M right in out_left and M^H left in out_right. */
typedef void pg_factor_measure(void *context, size_t rank, const pg_real *left,
                               const pg_real *right, pg_real *fit);
typedef void pg_factor_adjoint(void *context, const pg_real *y, size_t rank, const pg_real *left,
                               const pg_real *right, pg_real *out_left, pg_real *out_right);

typedef struct pg_measurements {
  pg_measuring kind;
  size_t count, rows, cols;
  const int32_t *row_of, *col_of;
  const pg_real *probes; /* row i is a_i */
  bool by_rows;
  size_t stride;
  pg_factor_measure *measure;
  pg_factor_adjoint *adjoint;
  void *context;
} pg_measurements;

#endif
