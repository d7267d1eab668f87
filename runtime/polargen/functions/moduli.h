/* A function that ignores signs, of the lengths of consecutive runs of entries: the moduli of
 * complex numbers, or the 2-norms of the rows of a matrix.
 *
 * Such a function never falls as a length grows. So its conjugate and its polar are those of the
 * lengths too, and its prox keeps each run's direction. */
#ifndef PG_MODULI_H
#define PG_MODULI_H

#include "polargen/convex/function.h"

/* `define` constructs the function of the lengths. Unless it `has_dead_zone`, that is least only
 * where each length is 0 or has no weight. */
PG_API void pg_moduli(pg_function *h, size_t parts, void (*define)(pg_function *h),
                      bool has_dead_zone);

#endif
