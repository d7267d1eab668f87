/* The sum of the 2-norms of consecutive blocks. */
#ifndef PG_BLOCK_NORM_H
#define PG_BLOCK_NORM_H

#include "polargen/convex/function.h"

/* `length` divides h->size. */
PG_API void pg_block_norm(pg_function *h, size_t length);

#endif
