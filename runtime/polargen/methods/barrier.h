/* The equations that the interior-point method follows, and Newton's step on them:
 *
 *   K x + r = c,   each term's multiplier in xi dh,   h + slack = sigma for each level,
 *
 * with every complementary product, xi slack among them, at mu. */
#ifndef PG_BARRIER_H
#define PG_BARRIER_H

#include "polargen/cones/cone_group.h"
#include "polargen/methods/system.h"

typedef struct pg_barrier_term {
  pg_cone_group group;
  /* The rest is for a level. */
  pg_real slack, dslack, dxi;
  pg_real border_scale;   /* from the cone's border to the system's */
  pg_real value, counted; /* h, and the share of the bias above it that counts */
} pg_barrier_term;

typedef struct pg_barrier {
  const pg_problem *p;
  pg_system *system;
  pg_real objective; /* a guess at the optimum, or infinity to count the whole bias */

  pg_barrier_term terms[PG_MOST_TERMS];
  pg_cone_arrays x, r;
  pg_point point;
  pg_real *dy, *infeasibility, *u, *w, *rhs_u, *rhs_w;
  pg_real mu, degree;
  pg_real pace, dpace; /* a product of no wall, which gives mu a meaning if there is no level */
  bool has_walls;      /* without any, this is plain Newton, and mu is idle */
  pg_real crowding;    /* 1 over the longest step that stays inside */
} pg_barrier;

/* The space that those of term k take; SIZE_MAX if it has none. */
PG_API size_t pg_needs_of_cones(const pg_problem *p, size_t k);

/* For one whose first fields are set. False if a term has no cone. */
PG_API bool pg_take_barrier(pg_barrier *b, pg_arena *arena);

/* From the start's x, with products that add up to about `gap`, and with these xi for the levels.
 */
PG_API void pg_start_barrier(pg_barrier *b, const pg_point *start, pg_real gap, const pg_real *xi);

/* Factors the system at the present point. */
PG_API bool pg_linearize_barrier(pg_barrier *b);

/* Finds the direction toward products of `target`, less `correction` times those of the last. */
PG_API bool pg_aim_barrier(pg_barrier *b, pg_real target, pg_real correction);

/* Along it: the step that goes this share of the way to the walls, and mu after a step. */
PG_API pg_real pg_longest_barrier_step(const pg_barrier *b, pg_real share);
PG_API pg_real pg_mean_product(const pg_barrier *b, pg_real step);

PG_API void pg_move_barrier(pg_barrier *b, pg_real step);

#endif
