/* The first two derivatives of a sum over entries, whether it is smooth or in pieces. */
#ifndef PG_SLOPES_H
#define PG_SLOPES_H

#include "polargen/convex/function.h"

PG_INLINE bool pg_has_slopes(const pg_function *h) {
  return h->kernels.derivatives || h->piece_count > 0;
}

/* A piece that is at its kink adds nothing to either derivative. */
PG_API void pg_differentiate_pieces(const pg_function *h, const pg_real *x, pg_real *first,
                                    pg_real *second);

/* Returns h(x). */
PG_INLINE pg_real pg_differentiate(const pg_function *h, const pg_real *x, pg_real *first,
                                   pg_real *second) {
  if (h->kernels.derivatives)
    return h->kernels.derivatives(h, x, first, second);
  pg_differentiate_pieces(h, x, first, second);
  return h->kernels.value(h, x);
}

#if PG_HAS_DESCENT
/* Whether h has slopes, and any kink is at 0, is allowed there, and has finite ones. */
PG_API bool pg_has_tame_pieces(const pg_function *h, bool may_kink);

PG_API bool pg_has_no_kinks(const pg_function *g);

/* As pg_differentiate for such a g, with half its square in the place of the 2-norm. A function
 * of moduli gives the larger of its curvatures along a run and across it. */
PG_API pg_real pg_differentiate_misfit(const pg_function *g, const pg_real *r, pg_real *first,
                                       pg_real *second);
#endif

#endif
