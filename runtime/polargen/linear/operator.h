/* The matrix K that the algorithms see: the argument of every term on the rows is c - K x.
 *
 * The fit is made by some columns of A, centred and led by a column of ones if there is an
 * intercept. K is that, with a sign for each row, or else a stack of maps of the fit and of x. */
#ifndef PG_OPERATOR_H
#define PG_OPERATOR_H

#include "polargen/linear/dense.h"
#include "polargen/linear/stack.h"

typedef struct pg_operator {
  size_t rows, cols;
  const pg_matrix *a;
  const pg_real *means;              /* of every column of A; NULL without an intercept */
  const pg_real *signs;              /* NULL for ones */
  const int *columns;                /* of A; NULL for all, in order */
  pg_real *packed;                   /* K itself, by columns, or NULL */
  pg_real *spare_row, *spare_column; /* as long as A's */
  const pg_stack *stack;             /* or NULL */
#if PG_HAS_WIDTH
  const pg_matrix *gathered; /* the chosen columns of a widened A, or NULL */
#endif
} pg_operator;

/* How many columns precede those of A. */
PG_INLINE size_t pg_lead(const pg_operator *k) {
  return k->means ? pg_width_of(k->a) : 0;
}

/* Where column j of K lies in the K that has all columns. */
PG_INLINE size_t pg_index_in_whole(const pg_operator *k, size_t j) {
  size_t lead = pg_lead(k);
  return j < lead || !k->columns ? j : lead + (size_t)k->columns[j - lead];
}

/* v := K x, and s := K' y. */
PG_API void pg_times(const pg_operator *k, const pg_real *x, pg_real *v);
PG_API void pg_transposed_times(const pg_operator *k, const pg_real *y, pg_real *s);

/* The fit at x, without the signs. */
PG_API void pg_fit_times(const pg_operator *k, const pg_real *x, pg_real *fit);

#if PG_HAS_COLUMNS
/* Copies `count` rows of column j of K, from row `from`. */
PG_API void pg_copy_column(const pg_operator *k, size_t j, size_t from, size_t count, pg_real *to);
#endif

#if PG_HAS_WORKING_SET
/* Whether pg_copy_column is much cheaper than a product. */
PG_API bool pg_has_columns(const pg_operator *k);

/* The time of one product, where a dense entry takes 1. */
PG_API pg_real pg_product_cost(const pg_operator *k);
#endif

#endif
