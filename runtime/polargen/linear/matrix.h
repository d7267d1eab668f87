/* The caller's matrix A, in any of its forms. It is only ever read. */
#ifndef PG_MATRIX_H
#define PG_MATRIX_H

#include "polargen/base/error.h"
#include "polargen/linear/team.h"

typedef enum pg_layout {
  PG_ROW_MAJOR,
  PG_COL_MAJOR,
  PG_CSR,
  PG_CSC,
  PG_OPERATOR,
  PG_IDENTITY,
#if PG_HAS_WIDTH
  PG_WIDENED /* as linear/widened.h makes it of a stored one */
#endif
} pg_layout;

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
#if PG_HAS_TEAM
  pg_team *team; /* optional, for a sparse matrix */
#endif
#if PG_HAS_WIDTH
  size_t width;     /* by which rows and cols have been multiplied, or 0 */
  pg_real *spare;   /* optional: `rows` numbers that quicken some products */
  bool is_complex;  /* each value is two numbers, and "transposed" means the adjoint */
  pg_layout stored; /* if it is PG_WIDENED */
#endif
} pg_matrix;

/* The numbers of x that go with one of the caller's columns. */
PG_INLINE size_t pg_width_of(const pg_matrix *a) {
  (void)a;
  if (PG_HAS_WIDTH && a->width > 1)
    return a->width;
  return 1;
}

PG_INLINE bool pg_is_dense(const pg_matrix *a) {
  return a->layout == PG_ROW_MAJOR || a->layout == PG_COL_MAJOR;
}

/* y := A x, and x := A' y. */
PG_API void pg_matrix_times(const pg_matrix *a, const pg_real *x, pg_real *y);
PG_API void pg_matrix_transposed_times(const pg_matrix *a, const pg_real *y, pg_real *x);

#if PG_HAS_SPARSE
/* y += weight a, and <a, y>, for the stored row or column k of a sparse matrix. */
PG_API void pg_sparse_add(const pg_matrix *a, size_t k, pg_real weight, pg_real *y);
PG_API pg_real pg_sparse_dot(const pg_matrix *a, size_t k, const pg_real *y);

#if PG_HAS_TEAM
/* Takes a product on the matrix's team, if it has one and that pays. It is with `count` stored
 * lines, or the first so many if there are no `lines`: their dot products, or their combination. */
PG_API bool pg_share_product(const pg_matrix *a, const int *lines, size_t count, bool combine,
                             const pg_real *in, pg_real *out);
#endif

/* Asks for the start of line k to be brought into the cache, where the processor could not foresee
 * its use, and for where a later line starts. */
PG_INLINE void pg_expect_line(const pg_matrix *a, size_t k, size_t later) {
#ifdef __GNUC__
  enum { ENTRIES_IN_CACHE_LINE = 64 / sizeof(pg_real), LINES_TO_EXPECT = 16 };
  __builtin_prefetch(a->starts + later);
  int64_t end = a->starts[k] + (int64_t)LINES_TO_EXPECT * ENTRIES_IN_CACHE_LINE;
  for (int64_t e = a->starts[k]; e < a->starts[k + 1] && e < end; e += ENTRIES_IN_CACHE_LINE) {
    __builtin_prefetch(a->values + e);
    __builtin_prefetch(a->indices + e);
  }
#else
  (void)a, (void)k, (void)later;
#endif
}
#endif

#if PG_HAS_WORKING_SET
/* The time of a product in which `used` columns take part, where a dense entry takes 1. */
PG_API pg_real pg_matrix_cost(const pg_matrix *a, size_t used);
#endif

#define PG_FIRST_SEED 0x9e3779b9U /* any with well-mixed bits */

/* Marsaglia's xorshift. */
PG_INLINE uint32_t pg_next_random(uint32_t *seed) {
  *seed ^= *seed << 13;
  *seed ^= *seed >> 17;
  return *seed ^= *seed << 5;
}

/* Fills x from a fixed sequence, uniformly on (-1, 1). */
PG_API void pg_fill_random(size_t n, uint32_t *seed, pg_real *x);

/* |<A x, y> - <x, A' y>| / (|A x| |y| + |x| |A' y|), the largest over a few fixed random pairs.
 * `work` has 2 (rows + cols) entries. */
PG_API pg_real pg_adjoint_error(const pg_matrix *a, pg_real *work);

#endif
