/* L L' = D + B' B, for a positive diagonal D and a sparse B whose rows come in elements: dense
 * blocks on a few unknowns. */
#ifndef PG_MULTIFRONTAL_H
#define PG_MULTIFRONTAL_H

#include "polargen/linear/fronts.h"
#include "polargen/linear/watch.h"

/* `write` puts the element's rows in `block`, one after another, and returns their count. */
typedef struct pg_element_source {
  size_t (*write)(const void *context, int element, pg_real *block);
  const void *context;
  pg_real *block;
  const pg_real *diagonal; /* D, by unknowns */
} pg_element_source;

typedef struct pg_multifrontal {
  pg_fronts fronts;
  pg_real *panels; /* the fronts' columns of L, with the reciprocals of its diagonal */
  pg_real *stack, *spare;
  int *positions;          /* of each place, in the latest front */
  int *scatter, *run_ends; /* the positions of some rows, and where those stop being adjacent */
} pg_multifrontal;

/* For one whose fronts are planned. */
PG_API bool pg_draw_multifrontal(pg_multifrontal *l, pg_pool *pool);

/* Cholesky's method, with the diagonal larger by the share `slack`. False if a pivot is not
 * positive and finite, or if the watch says to stop. */
PG_API bool pg_factor_fronts(const pg_multifrontal *l, const pg_element_source *source,
                             pg_real slack, const pg_watch *watch);

/* Givens' rotations, which do not square the condition number, and are slow on wide fronts. */
PG_API bool pg_rotate_into_fronts(const pg_multifrontal *l, const pg_element_source *source,
                                  const pg_watch *watch);

/* x := L^-1 x, and x := L'^-1 x, for an x by places. */
PG_API void pg_solve_up_fronts(const pg_multifrontal *l, pg_real *x);
PG_API void pg_solve_down_fronts(const pg_multifrontal *l, pg_real *x);

#endif
