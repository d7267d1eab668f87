/* An upper bound on the largest eigenvalue of S(y), which is the polar that y is divided by.
 *
 * Up to an order, the matrix is formed and LAPACK gives that eigenvalue. Past it, an orthonormal Q
 * whose span is nearly invariant splits S into [B E^H; E C]. B and E are computed. If b, e and c
 * bound B, E and C, the larger eigenvalue of [b e; e c] bounds S. Only c comes from an iteration.
 *
 * Lanczos steps on C from a vector x give a polynomial p with |p(C) x| = |x|. So an eigenvector u
 * with the eigenvalue t has |<u, x>| <= |x| / |p(t)|, and p rises past its last root. The entries
 * of x are uniform on (-1, 1), so |<u, x>| < d has a chance of at most d sqrt(2), by Ball's bound
 * on the sections of a cube. Hence c is wrong only if several independent starts are all that
 * unlucky. */
#ifndef PG_CEILING_H
#define PG_CEILING_H

#include "polargen/linear/lifting.h"

/* The shorter side of the largest X whose polar is computed exactly. */
enum { PG_EXACT_ORDER = 1024 };

/* The chance that one ceiling by iteration is too low. */
#define PG_CHANCE_OF_CEILING PG_REAL(1e-12)

typedef struct pg_ceiling {
  const pg_lifting *l;
  bool is_exact;
  pg_tile basis;         /* Q */
  pg_real inside, leak;  /* b and e */
  pg_tile image, blocks; /* scratch, from here on */
  pg_real *small, *values, *work, *recurrences;
  uint32_t seed;
} pg_ceiling;

PG_API void pg_take_ceiling(pg_ceiling *c, const pg_lifting *l, size_t rank, pg_arena *arena);

/* Makes Q a basis of W's columns, and returns b, or 0 if that is more. The polar is no less. */
PG_API pg_real pg_split_dual(pg_ceiling *c, const pg_real *y, pg_tile w);

/* The bound, for the y that was split last. An iteration stops once it is under `wanted`, or
 * cannot be. Infinite if nothing is proved. */
PG_API pg_real pg_find_ceiling(pg_ceiling *c, const pg_real *y, pg_real wanted);

#endif
