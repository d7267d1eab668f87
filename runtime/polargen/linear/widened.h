/* A matrix that multiplies rows of numbers, seen as a real one that multiplies a vector.
 *
 * x has a row of `width` numbers for each column of the caller's A, and so has A x for each row:
 * one number for each response, or two if they are complex. With the real part of the inner
 * product, the adjoint of A is the transpose of that real matrix, which is never formed. */
#ifndef PG_WIDENED_H
#define PG_WIDENED_H

#include "polargen/base/traits.h"

#if PG_HAS_WIDTH

#include "polargen/linear/matrix.h"

/* Sizes that overflow stop at SIZE_MAX. Callbacks and the identity keep their layouts. */
PG_API pg_matrix pg_widen(pg_matrix a, size_t width);
PG_API pg_matrix pg_narrow(const pg_matrix *a);

/* The numbers in one of its own entries. */
PG_INLINE size_t pg_parts_of_entry(const pg_matrix *a) {
  return a->is_complex ? 2 : 1;
}

/* The weights whose transposed product has, for each response, the conjugates of the means. */
PG_API void pg_fill_averager(const pg_matrix *a, pg_real *weights);

/* Takes the mean out of each of the `width` interleaved vectors in y. */
PG_API void pg_centre_each(const pg_matrix *a, pg_real *y);

/* Gives each number of x the mean of its row. */
PG_API void pg_average_rows(const pg_matrix *a, pg_real *x);

/* ---- For the layout PG_WIDENED ---- */

PG_INLINE bool pg_is_stored_by_columns(const pg_matrix *a) {
  return a->stored == PG_COL_MAJOR || a->stored == PG_CSC;
}

PG_API void pg_widened_product(const pg_matrix *a, bool transposed, const pg_real *in,
                               pg_real *out);

/* Each column's sum of squares about its centre. Those are laid out as the averager gives them. */
PG_API void pg_find_widened_squares(const pg_matrix *a, const pg_real *centres, pg_real *squares);

/* The first of the caller's rows whose entry in the caller's column j is not finite, if any is. */
PG_API size_t pg_find_bad_widened_row(const pg_matrix *a, size_t j);

#if PG_HAS_COLUMNS
/* `count` rows of column j, from row `from`. Not for compressed rows. */
PG_API void pg_copy_widened_column(const pg_matrix *a, size_t j, size_t from, size_t count,
                                   pg_real *to);
#endif

#if PG_HAS_WORKING_SET
/* The `count` columns in these calls come in whole runs of the width. */

/* The product with only those, of a matrix that is stored by columns. */
PG_API void pg_product_of_columns(const pg_matrix *a, const int *columns, size_t count,
                                  bool transposed, const pg_real *in, pg_real *out);

/* The matrix of those alone, with its values in `room`. False unless A is dense and they fit. */
PG_API bool pg_gather_columns(const pg_matrix *a, const int *columns, size_t count, pg_real *room,
                              size_t room_size, pg_matrix *gathered);

/* The time of a product, over that of one with the matrix as it was given. */
PG_API pg_real pg_cost_of_widening(const pg_matrix *a);
#endif

#endif
#endif
