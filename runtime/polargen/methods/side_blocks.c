#include "polargen/methods/side_blocks.h"

#include "polargen/convex/groups.h"

/* A block's cost is cubic, and a group that is left loose costs each solve about two rounds. So a
 * group is loose if it has over this many entries, and over this part of its function's. */
enum { ALWAYS_A_BLOCK = 24, FUNCTION_OVER_LOOSE_GROUP = 4 };

static void couple_groups(pg_side_blocks *c, const pg_function *h, int at) {
  pg_groups groups = pg_groups_of(h);
  for (int k = 0; k < *groups.count; k++) {
    const int *members = groups.order + groups.starts[k];
    size_t size = (size_t)(groups.starts[k + 1] - groups.starts[k]);
    if (size > ALWAYS_A_BLOCK && size > h->size / FUNCTION_OVER_LOOSE_GROUP)
      continue;
    c->largest = pg_more(c->largest, size);
    for (size_t e = 0; e < size; e++) {
      c->first[at + members[e]] = at + members[0];
      c->next[at + members[e]] = e + 1 < size ? at + members[e + 1] : -1;
      c->rank[at + members[e]] = (int)e;
    }
  }
}

static bool couple_atom(pg_side_blocks *c, const pg_function *h, size_t at) {
  bool is_sum_over_runs =
      pg_parts_of(h) > 1 && h->cone && (size_t)*pg_groups_of(h).count == h->size / pg_parts_of(h);
  if ((h->kernels.rotate != pg_rotate_groups && !is_sum_over_runs) || h->ranked)
    return false;
  couple_groups(c, h, (int)at);
  return true;
}

typedef struct placed_function {
  const pg_function *h;
  size_t at;
  bool is_reflected; /* by a maximum around it, which has no `rotate` and so allows none inside */
} placed_function;

/* A sum rotates as its operands do. */
static bool couple_function(pg_side_blocks *c, const pg_function *h, size_t at) {
  placed_function waiting[PG_MOST_FUNCTIONS] = {{h, at, false}};
  for (size_t count = 1; count > 0;) {
    const placed_function own = waiting[--count];
    bool rotates = own.h->kernels.rotate != NULL;
    if (rotates && (own.is_reflected || !(own.h->operands || couple_atom(c, own.h, own.at))))
      return false;
    for (const pg_function *operand = own.h->operands; operand; operand = operand->next)
      waiting[count++] = (placed_function){operand, own.at + operand->at, !rotates};
  }
  return true;
}

bool pg_find_side_blocks(pg_side_blocks *c, const pg_problem *p, bool on_x, pg_pool *pool) {
  *c = (pg_side_blocks){.size = on_x ? p->n : p->m, .largest = 1};
  c->first = pg_draw_ints(pool, c->size);
  c->next = pg_draw_filled(pool, c->size, -1);
  c->rank = pg_draw_filled(pool, c->size, -1);
  if (pool->is_spent)
    return false;
  for (size_t i = 0; i < c->size; i++)
    c->first[i] = (int)i;
  for (const pg_term *t = p->terms; t < p->terms + p->count; t++)
    if (t->on_x == on_x && t->h && t->size > 0 && !couple_function(c, t->h, t->at))
      return false;
  c->probes = pg_draw(pool, pg_size_product(c->largest, c->size));
  return !pool->is_spent;
}

static bool has_moved_loose_entries(const pg_side_blocks *c) {
  bool has_moved = false;
  for (size_t i = 0; i < c->size; i++)
    has_moved |= c->rank[i] < 0 && c->probes[i] != 1;
  return has_moved;
}

/* T' T is the square of the diagonal before the reflection. The first probe is T times ones. */
static void find_loose_diagonal(const pg_side_blocks *c, const pg_side *side, pg_real *work) {
  pg_copy(c->size, c->probes, work);
  side->rotate(side->context, work, true);
  for (size_t i = 0; i < c->size; i++)
    c->probes[i] = c->rank[i] < 0 ? pg_sqrt(pg_abs(work[i])) : c->probes[i];
}

void pg_probe_side_blocks(const pg_side_blocks *c, const pg_side *side, pg_real *work) {
  for (size_t rank = 0; rank < c->largest; rank++) {
    pg_real *probe = c->probes + rank * c->size;
    int least = rank == 0 ? -1 : (int)rank;
    for (size_t i = 0; i < c->size; i++)
      probe[i] = c->rank[i] >= least && c->rank[i] <= (int)rank ? 1 : 0;
    if (side->rotate)
      side->rotate(side->context, probe, false);
    if (side->rotate && rank == 0 && has_moved_loose_entries(c))
      find_loose_diagonal(c, side, work);
    pg_multiply(c->size, side->scale, probe, probe);
  }
}
