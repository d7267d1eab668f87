/* One side of the system, G or F' without its borders, as a matrix X of small diagonal blocks.
 *
 * A rotation that stays within groups is read off by one probe for each member of the largest. Any
 * other must be a reflection after a positive diagonal, and X leaves the reflection out. It then
 * differs from the side by a rank of one for each such group. */
#ifndef PG_SIDE_BLOCKS_H
#define PG_SIDE_BLOCKS_H

#include "polargen/linear/lines.h"
#include "polargen/methods/system.h"

typedef struct pg_side_blocks {
  size_t size, largest;
  int *first, *next; /* member of each entry's block. -1 follows the last. */
  int *rank;         /* of the entry in its block, or -1 if it is in no group that is probed */
  pg_real *probes;
} pg_side_blocks;

/* False if a function couples its entries in some other way, or if the pool is too small. */
PG_API bool pg_find_side_blocks(pg_side_blocks *c, const pg_problem *p, bool on_x, pg_pool *pool);

/* Reads X from the side as it now is. `work` has c->size entries. */
PG_API void pg_probe_side_blocks(const pg_side_blocks *c, const pg_side *side, pg_real *work);

/* Column j of X, of which only the rows in j's block mean anything. */
PG_INLINE const pg_real *pg_block_column(const pg_side_blocks *c, int j) {
  return c->probes + (c->rank[j] > 0 ? (size_t)c->rank[j] * c->size : 0);
}

PG_INLINE bool pg_is_alone(const pg_side_blocks *c, int i) {
  return c->first[i] == i && c->next[i] < 0;
}

#endif
