/* h(x) = the sum of w_i h_i(x_i), built from the kernels of a function of one number. That may
 * differ from entry to entry, through b and `row`. A weight of 0 drops its entry, domain and all.
 */
#ifndef PG_ENTRYWISE_H
#define PG_ENTRYWISE_H

#include "polargen/convex/function.h"

/* `entry` constructs h_i, with a size of 1, in pieces or smooth. The weights are h->weights, or
 * else ones. */
PG_API void pg_entrywise(pg_function *h, void (*entry)(pg_function *one));

PG_API pg_function pg_first_entry(const pg_function *h);

/* Entries share their scratch space unless they depend on b. */
PG_INLINE bool pg_depends_on_b(const pg_function *one) {
  return one->kernels.b_slopes != NULL;
}

/* Makes `one` the function of entry i, and returns its weight. */
PG_INLINE pg_real pg_turn_to_entry(const pg_function *h, pg_function *one, size_t i) {
  if (pg_depends_on_b(one)) {
    one->row = i;
    one->b = h->b + i;
    one->reals = h->reals + i * one->real_count;
  }
  return h->weights ? h->weights[i] : 1;
}

#endif
