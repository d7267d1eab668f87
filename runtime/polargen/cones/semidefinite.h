/* What the two spectral cones share: positive definite P and Z of one order, with Nesterov-Todd
 * scaling G^-1 P G^-T = G' Z G = diag(lambda), and a Hessian in the matrix p of the form
 * T' diag(curvature) T, where T splits the pairs of left^-1 p right^-T. */
#ifndef PG_SEMIDEFINITE_H
#define PG_SEMIDEFINITE_H

#include "polargen/base/traits.h"

#if PG_HAS_INTERIOR

#include "polargen/cones/cone.h"
#include "polargen/linear/spectral.h"

typedef struct pg_semidefinite {
  size_t rows, cols, order, square;
  pg_real *P, *Z, *dP, *dZ;
  pg_real *scaled_dP, *scaled_dZ, *sum; /* the scaled steps, and what they must add up to */
  pg_real *G, *G_inverse, *lambda;
  pg_real *left, *left_inverse, *right, *right_inverse;
  pg_real *kept[2], *spare[4]; /* each of the order's square, for the cone's own use */
  pg_spectral_work work;
  size_t real_count;
} pg_semidefinite;

/* The order is rows + cols if the function's shape has two sides, and its one side otherwise. */
PG_API pg_semidefinite pg_semidefinite_of(const pg_cone *cone);

/* Sets the cone's size, `gap`, `move` and `rotate`. */
PG_API void pg_semidefinite_cone(pg_cone *cone);
PG_API void pg_move_semidefinite(pg_cone *cone, pg_real step);

/* Sets P and Z to these multiples of the identity, and all else to zero. */
PG_API void pg_start_semidefinite(const pg_cone *cone, pg_real primal, pg_real dual);

/* Finds G, and leaves NaN in lambda if it cannot. */
PG_API void pg_scale_semidefinite(const pg_semidefinite *c);

/* Finds `sum`. */
PG_API void pg_aim_semidefinite(const pg_semidefinite *c, pg_real target, pg_real correction);

/* 1 over the longest step along the two scaled steps. */
PG_API pg_real pg_crowding_of_semidefinite(const pg_semidefinite *c);

/* to := M from M', or M' from M if `transposed`. */
PG_API void pg_congruence(const pg_semidefinite *c, const pg_real *m, bool transposed,
                          const pg_real *from, pg_real *to);

PG_API void pg_add_to_diagonal(size_t order, pg_real amount, pg_real *x);

#endif
#endif
