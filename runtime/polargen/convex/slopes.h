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

#endif
