/* A function that ignores signs, plus the constraint x >= 0. */
#ifndef PG_NONNEGATIVE_H
#define PG_NONNEGATIVE_H

#include "polargen/convex/function.h"

/* Wraps the function that h already is. */
PG_API void pg_nonnegative(pg_function *h);

#endif
