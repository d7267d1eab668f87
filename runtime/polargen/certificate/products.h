/* Products with the caller's matrix that the certificate remembers, or can spare. */
#ifndef PG_PRODUCTS_H
#define PG_PRODUCTS_H

#include "polargen/base/traits.h"

#if PG_HAS_SWEEPS

#include "polargen/certificate/measure.h"
#include "polargen/linear/gram.h"

typedef struct pg_products {
  pg_real *x, *v; /* v = K x */
  pg_real *c, *s; /* s = K' c */
  bool has_v;     /* in this attempt */
  bool has_s;     /* for this matrix */
  const pg_gram *gram;
} pg_products;

PG_API pg_products pg_take_products(const pg_problem *p, const pg_gram *gram, pg_arena *arena);

/* Returns K x, which costs nothing if it was the last one asked for. */
PG_API const pg_real *pg_known_product(pg_products *known, const pg_problem *p, const pg_real *x);

/* Where y is a multiple t of the residual c - K x, and K' K is at hand, K' y is t (K' c - K' K x).
 * That cancels digits. This writes the point's s in that way if the error of <s, x> is then under a
 * small share of tol, and returns a bound on that error. Otherwise it returns NaN. */
PG_API pg_real pg_product_by_gram(pg_products *known, const pg_problem *p, pg_real tol,
                                  const pg_point *point, pg_real *work);

#endif
#endif
