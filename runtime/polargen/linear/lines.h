/* Sparse matrices of the solver's own, and the bounded memory that they are made in. */
#ifndef PG_LINES_H
#define PG_LINES_H

#include "polargen/base/real.h"

/* What is left of some memory, of fewer than 2^31 numbers and integers. Unlike an arena it can run
 * out. Passed by value, it serves as a stack. */
typedef struct pg_pool {
  pg_real *reals;
  int *ints;
  size_t real_count, int_count;
  bool is_spent; /* a request has been refused, so no array may be used */
} pg_pool;

/* These take from the end. */
PG_API pg_real *pg_draw(pg_pool *pool, size_t count);
PG_API int *pg_draw_ints(pg_pool *pool, size_t count);
PG_API int *pg_draw_filled(pg_pool *pool, size_t count, int value);

/* Line k has the entries from starts[k] to starts[k + 1] - 1, whose indices are under `width`. */
typedef struct pg_lines {
  int count, width;
  int *starts, *indices;
  pg_real *values; /* NULL for a pattern */
} pg_lines;

PG_INLINE int pg_line_length(const pg_lines *a, int k) {
  return a->starts[k + 1] - a->starts[k];
}

PG_INLINE size_t pg_entry_count(const pg_lines *a) {
  return (size_t)a->starts[a->count];
}

/* Lines of unknown length are written at the start of the pool, and then kept. */
PG_API void pg_keep_lines(pg_pool *pool, const pg_lines *a);

/* The transpose of the matrix whose line k is line order[k] of A, or of A if there is no order. Its
 * indices ascend. */
PG_API bool pg_transpose_lines(const pg_lines *a, const int *order, pg_lines *t, pg_pool *pool);

#endif
