/* The 2-norm. */
#ifndef PG_NORM2_H
#define PG_NORM2_H

#include "polargen/convex/function.h"

PG_API void pg_norm2(pg_function *h);

#endif
