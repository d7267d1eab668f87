/* The sum of the 2-norms of the groups of entries that share a label in h->labels. */
#ifndef PG_GROUP_NORM_H
#define PG_GROUP_NORM_H

#include "polargen/convex/function.h"

PG_API void pg_group_norm(pg_function *h);

#endif
