/* The sum of w_i |x_i|, with w = h->weights >= 0, or ones. */
#ifndef PG_NORM1_H
#define PG_NORM1_H

#include "polargen/convex/function.h"

PG_API void pg_norm1(pg_function *h);

#endif
