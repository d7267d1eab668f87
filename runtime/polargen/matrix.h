/* The caller's matrix A, in any of its forms. It is only ever read. */
#ifndef PG_MATRIX_H
#define PG_MATRIX_H

#include "polargen/error.h"

typedef enum pg_layout { PG_ROW_MAJOR, PG_COL_MAJOR, PG_CSR, PG_CSC, PG_OPERATOR } pg_layout;

/* Writes every entry of `out`. */
typedef void pg_product(void *context, const pg_real *in, pg_real *out);

typedef struct pg_matrix {
  pg_layout layout;
  size_t rows, cols;
  const pg_real *values;
  size_t stride;         /* dense: from one row, or column, to the next */
  const int64_t *starts; /* sparse: where each row, or column, begins, and where the last ends */
  const int32_t *indices;
  pg_product *times, *transposed_times;
  void *context;
} pg_matrix;

/* |<A x, y> - <x, A' y>| / (|A x| |y| + |x| |A' y|), the largest over a few fixed random pairs.
 * `work` has 2 (rows + cols) entries. */
PG_API pg_real pg_adjoint_error(const pg_matrix *a, pg_real *work);

#endif
