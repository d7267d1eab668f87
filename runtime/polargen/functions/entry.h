/* One entry's term of a smooth sum, with all the care that a point may need. */
#ifndef PG_ENTRY_H
#define PG_ENTRY_H

#include "polargen/functions/curve.h"

/* Both curves have their domains and limits, even one that has no kernels. */
typedef struct pg_smooth_form {
  pg_curve primal;       /* F(t) - b t */
  pg_curve dual;         /* F*(b + t) */
  const char *b_message; /* what is asked of b, for a divergence; NULL otherwise */
  bool may_be_flat;      /* F may be constant on an interval */
  bool needs_sampling;   /* convexity rests on the params, and has no proof */
} pg_smooth_form;

/* h_i(x) = F(x) - b x + constant, and h_i*(s) = F*(b + s) - constant. */
typedef struct pg_entry {
  const pg_function *h;
  const pg_smooth_form *form;
  pg_real b, constant;
  pg_real lowest_from, lowest_to, lowest; /* the minimisers, and the infimum */
} pg_entry;

/* A sum below this share of its terms has lost too many digits. */
#define PG_CANCELLED PG_BY_PRECISION(1e-5, 4e-3)

PG_API pg_real pg_entry_value(const pg_entry *e, pg_real x);
PG_API pg_real pg_entry_conjugate(const pg_entry *e, pg_real s);

/* The x at which h_i' is `slope`. */
PG_API pg_real pg_entry_point(const pg_entry *e, pg_real slope, pg_real guess);

/* h_i' and h_i'', from the conjugate. */
PG_API pg_slopes pg_entry_slopes(const pg_entry *e, pg_real x);

/* Writes the prox over the guess in *x, and returns its slope. */
PG_API pg_real pg_entry_prox(const pg_entry *e, pg_real theta, pg_real p, pg_real *x);

/* What cancels in h_i' at a root, as pg_balance has it. Nothing does in an endless tail. */
PG_INLINE pg_real pg_entry_noise(pg_real b, pg_real lowest_from, pg_real lowest_to) {
  return lowest_to - lowest_from < PG_INF ? pg_abs(b) : 0;
}

#endif
