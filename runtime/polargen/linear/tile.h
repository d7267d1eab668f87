/* Real or complex matrices stored by columns, and what CBLAS and LAPACKE do with them. */
#ifndef PG_TILE_H
#define PG_TILE_H

#include "polargen/base/arena.h"

/* An entry is `parts` numbers: one, or a real and an imaginary part. The other sizes count entries.
 */
typedef struct pg_tile {
  size_t parts, rows, cols, stride;
  pg_real *at;
} pg_tile;

PG_INLINE pg_tile pg_tile_at(size_t parts, size_t rows, size_t cols, pg_real *at) {
  return (pg_tile){parts, rows, cols, pg_more(rows, 1), at};
}

PG_INLINE pg_tile pg_take_tile(pg_arena *arena, size_t parts, size_t rows, size_t cols) {
  return pg_tile_at(parts, rows, cols, pg_take(arena, pg_size_product(parts * rows, cols)));
}

PG_INLINE pg_real *pg_tile_column(pg_tile a, size_t k) {
  return a.at + k * a.stride * a.parts;
}

PG_INLINE pg_tile pg_tile_columns(pg_tile a, size_t first, size_t count) {
  return (pg_tile){a.parts, a.rows, count, a.stride, pg_tile_column(a, first)};
}

PG_INLINE pg_tile pg_tile_rows(pg_tile a, size_t first, size_t count) {
  return (pg_tile){a.parts, count, a.cols, a.stride, a.at + first * a.parts};
}

/* The numbers in one column, and in a tile that has no padding. */
PG_INLINE size_t pg_tile_height(pg_tile a) {
  return a.parts * a.rows;
}

PG_INLINE size_t pg_tile_size(pg_tile a) {
  return a.parts * a.rows * a.cols;
}

PG_API void pg_copy_tile(pg_tile from, pg_tile to);

typedef enum pg_sense { PG_AS_IS, PG_TRANSPOSED, PG_ADJOINT } pg_sense;

#define PG_SENSE_IN_CBLAS(sense)                                                                   \
  ((sense) == PG_AS_IS ? CblasNoTrans : (sense) == PG_TRANSPOSED ? CblasTrans : CblasConjTrans)

/* C := kept C + weight A B, each of A and B in the sense given. */
PG_API void pg_tile_product(pg_real weight, pg_tile a, pg_sense sense_a, pg_tile b,
                            pg_sense sense_b, pg_real kept, pg_tile c);

/* The size of `work` below, for up to this many columns. */
PG_API size_t pg_tile_work(size_t cols);

/* The rising eigenvalues of a Hermitian matrix, which becomes its eigenvectors or is destroyed.
 * False, with NaN values, if it is not finite or LAPACK fails. */
PG_API bool pg_tile_eigen(pg_tile a, bool with_vectors, pg_real *values, pg_real *work);

/* Likewise A = U diag(values) V^H for a square A, with falling values. A becomes U. */
PG_API bool pg_tile_svd(pg_tile a, pg_real *values, pg_tile v_adjoint, pg_real *work);

/* A := A - Q Q^H A. `overlap` becomes Q^H A. */
PG_API void pg_project_out(pg_tile q, pg_tile a, pg_real *overlap);

/* Makes the columns orthonormal in turn. One that adds nothing gives way to a random one. */
PG_API void pg_orthonormalize(pg_tile a, uint32_t *seed, pg_real *work);

#endif
