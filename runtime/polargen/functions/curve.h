/* A smooth convex function of one number, and the one equation that is solved on it. */
#ifndef PG_CURVE_H
#define PG_CURVE_H

#include "polargen/convex/function.h"

/* The rounding error of `value` is a few units in the last place of `magnitude`. */
typedef struct pg_height {
  pg_real value, magnitude;
} pg_height;

typedef struct pg_slopes {
  pg_real first, second;
} pg_slopes;

/* For each of n points t_i, with their data b_i or zeros, writes the two fields of a pg_height or
 * of a pg_slopes. What it writes for a point outside the domain means nothing. For a loss,
 * point i belongs to the row that is i after h's. */
typedef void pg_curve_kernel(const pg_function *h, size_t n, const pg_real *points,
                             const pg_real *data, pg_real *first, pg_real *second);

typedef struct pg_curve {
  pg_curve_kernel *heights, *slopes; /* NULL if there is no closed form */
  pg_real lo, hi;                    /* the domain, for b = 0 */
  pg_real at_lo, at_hi; /* the limits there, for b = 0; infinite where the domain is open */
} pg_curve;

PG_INLINE pg_height pg_height_at(const pg_function *h, const pg_curve *f, pg_real t, pg_real b) {
  pg_height height;
  f->heights(h, 1, &t, &b, &height.value, &height.magnitude);
  return height;
}

PG_INLINE pg_slopes pg_slopes_at(const pg_function *h, const pg_curve *f, pg_real t, pg_real b) {
  pg_slopes slopes;
  f->slopes(h, 1, &t, &b, &slopes.first, &slopes.second);
  return slopes;
}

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

enum { PG_BATCH = 32 };

/* x - p + theta curve'(x) = 0, for up to PG_BATCH entries. */
typedef struct pg_batch {
  size_t n;
  const pg_real *b, *p;
  pg_real *x, *second; /* a guess and then the root; curve'' there, or NaN if it was not reached */
  pg_real theta[PG_BATCH], noise[PG_BATCH];
} pg_batch;

/* Takes a few steps of Newton's method on all the entries at once, in loops that vectorise. */
PG_API void pg_settle_batch(const pg_function *h, const pg_curve *curve, const pg_batch *batch);

/* The integral of curve' by Gauss's rule, which is exact to rounding over a short way. */
PG_API pg_real pg_curve_rise(const pg_function *h, const pg_curve *curve, pg_real b, pg_real from,
                             pg_real to);

#endif
