/* The rule for a sum of functions, each of its own entries. */
#ifndef PG_SUM_H
#define PG_SUM_H

#include "polargen/convex/function.h"

/* For an h whose operands are set. */
PG_API void pg_sum_rule(pg_function *h);

#endif
