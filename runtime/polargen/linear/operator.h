/* The matrix K that the algorithms see: some columns of A, centred and led by a column of ones if
 * there is an intercept, with the sign of each row chosen so that g's argument is c - K x. */
#ifndef PG_OPERATOR_H
#define PG_OPERATOR_H

#include "polargen/linear/dense.h"
#include "polargen/linear/matrix.h"

typedef struct pg_operator {
  size_t rows, cols;
  const pg_matrix *a;
  const pg_real *means;              /* of every column of A; NULL without an intercept */
  const pg_real *signs;              /* NULL for ones */
  const int *columns;                /* of A; NULL for all, in order */
  pg_real *packed;                   /* K itself, by columns, or NULL */
  pg_real *spare_row, *spare_column; /* as long as A's */
} pg_operator;

/* v := K x, and s := K' y. */
PG_API void pg_times(const pg_operator *k, const pg_real *x, pg_real *v);
PG_API void pg_transposed_times(const pg_operator *k, const pg_real *y, pg_real *s);

/* Copies `count` rows of column j of K, from row `first`. */
PG_API void pg_copy_column(const pg_operator *k, size_t j, size_t first, size_t count, pg_real *to);

/* Whether pg_copy_column is much cheaper than a product. */
PG_API bool pg_has_columns(const pg_operator *k);

/* The time of one product, where a dense entry takes 1. */
PG_API pg_real pg_product_cost(const pg_operator *k);

#endif
