/* The entries of K, row by row. */
#ifndef PG_ENTRIES_H
#define PG_ENTRIES_H

#include "polargen/linear/lines.h"
#include "polargen/linear/operator.h"

/* How many rows pass through a dense matrix or a callback. */
PG_API size_t pg_count_dense_rows(const pg_operator *k);

/* How many stored entries of a sparse A a listing has to read. */
PG_API size_t pg_count_entries_of_a(const pg_operator *k);

/* Lists the entries of the rows that are not dense, without the intercept's column and the
 * centring. A dense row is left empty, and gets a 1 in `is_dense`. False if the pool is too small.
 */
PG_API bool pg_list_sparse_rows(const pg_operator *k, pg_lines *rows, int *is_dense, pg_pool *pool);

/* Whether row i of K is a multiple of a row of a dense A, which the second call then copies. */
PG_API bool pg_is_stored_row(const pg_operator *k, size_t i);
PG_API void pg_copy_stored_row(const pg_operator *k, size_t i, pg_real *to);

/* The sides of the picture that the columns after the intercept are, or NULL. */
PG_API const size_t *pg_picture_of(const pg_operator *k);

#endif
