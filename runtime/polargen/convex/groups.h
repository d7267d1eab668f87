/* A partition of a function's entries, kept at the start of its integer scratch space, and the
 * reflections that turn one direction in each group into a coordinate. */
#ifndef PG_GROUPS_H
#define PG_GROUPS_H

#include "polargen/convex/function.h"

/* Group k has the entries order[starts[k]] to order[starts[k + 1] - 1]. */
typedef struct pg_groups {
  int *count, *starts, *order;
} pg_groups;

PG_INLINE size_t pg_groups_needs(size_t size) {
  return 2 * size + 2;
}

PG_INLINE pg_groups pg_groups_of(const pg_function *h) {
  return (pg_groups){h->ints, h->ints + 1, h->ints + 2 + h->size};
}

/* The entries of a group have one weight. */
PG_INLINE pg_real pg_group_weight(const pg_function *h, int k) {
  pg_groups groups = pg_groups_of(h);
  return h->weights ? h->weights[(size_t)groups.order[groups.starts[k]] / pg_parts_of(h)] : 1;
}

/* Kernels. The first makes one group of all entries. The second applies the reflections whose
 * vectors lead the real scratch space. */
PG_API bool pg_prepare_one_group(pg_function *h, pg_error *error);
PG_API void pg_rotate_groups(const pg_function *h, pg_real *v, bool back);
PG_API void pg_tie_groups(const pg_function *h, pg_real *values);

/* Groups of this many consecutive entries. */
PG_API void pg_make_consecutive_groups(const pg_function *h, size_t length);

PG_INLINE pg_real pg_group_dot(pg_groups groups, int k, const pg_real *x, const pg_real *y) {
  pg_real sum = 0;
  for (int e = groups.starts[k]; e < groups.starts[k + 1]; e++)
    sum += x[groups.order[e]] * y[groups.order[e]];
  return sum;
}

/* Turns group k of `mirror` from a direction into the u for which I - u u' takes that direction to
 * a coordinate, and returns that coordinate. Zero entries stay zero, and so out of the reflection.
 */
PG_API int pg_make_mirror(pg_groups groups, int k, pg_real *mirror);
PG_API void pg_reflect(pg_groups groups, const pg_real *mirror, pg_real *v);

#endif
