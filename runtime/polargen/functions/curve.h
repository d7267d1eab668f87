/* A smooth convex function of one number, and the one equation that is solved on it. */
#ifndef PG_CURVE_H
#define PG_CURVE_H

#include "polargen/function.h"

/* The rounding error of `value` is a few units in the last place of `magnitude`. */
typedef struct pg_height {
  pg_real value, magnitude;
} pg_height;

typedef struct pg_slopes {
  pg_real first, second;
} pg_slopes;

/* Generated code supplies the two functions, which are called inside the domain, unless it has no
 * closed form for them. `b` is the entry's datum, or 0. */
typedef struct pg_curve {
  pg_height (*height)(const pg_function *h, pg_real t, pg_real b);
  pg_slopes (*slopes)(const pg_function *h, pg_real t, pg_real b);
  pg_real lo, hi;       /* the domain, for b = 0 */
  pg_real at_lo, at_hi; /* the limits there, for b = 0; infinite where the domain is open */
} pg_curve;

/* weight (t - anchor) + gain (curve'(t) - target) = 0, for t in [lo, hi]. */
typedef struct pg_balance {
  const pg_function *h;
  const pg_curve *curve;
  pg_real b, lo, hi;
  pg_real weight, anchor, gain, target; /* weight >= 0 and gain > 0 */
  pg_real noise;                        /* the size of what cancels in curve' at the root */
} pg_balance;

/* The second derivative is infinite at an end. */
typedef struct pg_root {
  pg_real at;
  pg_slopes slopes;
} pg_root;

/* Solves to rounding, from a guess that may be anything. NaN if the search fails. */
PG_API pg_root pg_find_balance(const pg_balance *q, pg_real guess);

/* The integral of curve' by Gauss's rule, which is exact to rounding over a short way. */
PG_API pg_real pg_curve_rise(const pg_function *h, const pg_curve *curve, pg_real b, pg_real from,
                             pg_real to);

#endif
