/* The intercept of the empty model: the t that minimises g(c - t e), where each e_i is 1, -1 or 0.
 */
#ifndef PG_SHIFT_H
#define PG_SHIFT_H

#include "polargen/base/traits.h"

#if PG_HAS_INTERCEPT

#include "polargen/convex/function.h"

/* For a sum of pieces or of smooth terms, brackets t to rounding between slopes of opposite signs.
 * NaN for any other g, for one with a closed domain, or if there is no such t. `size` is a guess at
 * |t|, which may be far off. `work` has 3 g->size entries. */
PG_API pg_real pg_best_shift(const pg_function *g, const pg_real *c, const pg_real *e, pg_real size,
                             pg_real *work);

#endif
#endif
