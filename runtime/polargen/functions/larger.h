/* The rule for the larger of two gauges, each of its own entries. */
#ifndef PG_LARGER_H
#define PG_LARGER_H

#include "polargen/convex/function.h"

/* For an h whose operands are set. */
PG_API void pg_larger_rule(pg_function *h);

#endif
