/* The pattern of the Cholesky factor of a sum of elements, as a tree of dense fronts.
 *
 * A front eliminates a run of unknowns, its pivots, and leaves its parent an update on the rest of
 * its rows. An unknown's place is where it comes in the order. */
#ifndef PG_FRONTS_H
#define PG_FRONTS_H

#include "polargen/linear/lines.h"

typedef struct pg_fronts {
  int *order;        /* the unknown in each place */
  pg_lines elements; /* as ascending places */
  pg_lines owned;    /* the elements whose first place is a pivot of each front */
  pg_lines rows;     /* of each front, as ascending places. Children come before their parent. */
  int *firsts;       /* each front's first pivot, and the count of unknowns */
  int *last_child, *sibling; /* -1 ends the list */
  int *update_at;            /* where each front's update lies in the stack */
  size_t entries, stack_size, widest;
  pg_real multiplications;
} pg_fronts;

/* `unknowns` lists the elements of each, and no element is empty. Keeps `order`, which it changes
 * only in ways that cause no fill. False if the factor has over `most` entries, or if the pool is
 * too small. */
PG_API bool pg_plan_fronts(pg_fronts *fronts, const pg_lines *unknowns, int *order, size_t most,
                           pg_pool *pool);

PG_INLINE size_t pg_pivots_of(const pg_fronts *fronts, int f) {
  return (size_t)(fronts->firsts[f + 1] - fronts->firsts[f]);
}

/* The order of the front's update. */
PG_INLINE size_t pg_rest_of(const pg_fronts *fronts, int f) {
  return (size_t)pg_line_length(&fronts->rows, f) - pg_pivots_of(fronts, f);
}

#endif
