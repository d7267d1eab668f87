/* h(x) = the sum of w_i h_i(x_i), built from the kernels of a function of one number. That may
 * differ from entry to entry, through b and `row`. A weight of 0 drops its entry, domain and all.
 */
#ifndef PG_ENTRYWISE_H
#define PG_ENTRYWISE_H

#include "polargen/convex/function.h"

/* `entry` constructs h_i, with a size of 1, in pieces or smooth. The weights are h->weights, or
 * else ones. */
PG_API void pg_entrywise(pg_function *h, void (*entry)(pg_function *one));

#endif
