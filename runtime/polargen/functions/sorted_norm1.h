/* The sum of w_k times the k-th largest magnitude, with w = h->weights falling and >= 0. */
#ifndef PG_SORTED_NORM1_H
#define PG_SORTED_NORM1_H

#include "polargen/convex/function.h"

PG_API void pg_sorted_norm1(pg_function *h);

#endif
