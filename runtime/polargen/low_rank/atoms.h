/* The leading eigenvectors of S(y) off the span of W, which are the columns that W may lack.
 *
 * They come from a block Krylov space that is started again from its best vectors, within a search
 * and from one search to the next. Its eigenvalues are approached from below, so they prove
 * nothing.
 */
#ifndef PG_ATOMS_H
#define PG_ATOMS_H

#include "polargen/linear/lifting.h"

/* A block is as wide as a product can be at nearly the cost of one column. */
enum { PG_KRYLOV_BLOCK = 8, PG_KRYLOV_COLUMNS = 6 * PG_KRYLOV_BLOCK };

typedef struct pg_atoms {
  pg_tile vectors;  /* of unit length */
  pg_real *values;  /* falling */
  pg_real residual; /* of the first */

  pg_tile basis, image; /* the basis starts with one of W's span */
  pg_real *small, *work;
  uint32_t seed;
} pg_atoms;

PG_API void pg_take_atoms(pg_atoms *a, const pg_lifting *l, size_t rank, pg_arena *arena);
PG_API void pg_forget_atoms(pg_atoms *a);

/* Searches until it is clear on which side of `threshold` the largest eigenvalue lies, in at least
 * `effort` Krylov spaces. Returns that eigenvalue, or 0 if W spans everything. */
PG_API pg_real pg_seek_atoms(pg_atoms *a, const pg_lifting *l, const pg_real *y, pg_tile w,
                             pg_real threshold, int effort);

#endif
