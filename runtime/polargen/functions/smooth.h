/* A sum over entries of a smooth convex function F, or of the Bregman divergences
 * F(x_i) - b_i x_i + F*(b_i). Generated code describes F, its conjugate, or both. */
#ifndef PG_SMOOTH_H
#define PG_SMOOTH_H

#include "polargen/elementary.h"
#include "polargen/functions/curve.h"

/* Both curves have their domains and limits, even one that has no functions. */
typedef struct pg_smooth_form {
  pg_curve primal;       /* F(t) - b t */
  pg_curve dual;         /* F*(b + t) */
  const char *b_message; /* what is asked of b, for a divergence; NULL otherwise */
  bool may_be_flat;      /* F may be constant on an interval */
  bool needs_sampling;   /* convexity rests on the params, and has no proof */
} pg_smooth_form;

/* `describe` receives a zeroed form. */
PG_API void pg_smooth(pg_function *h, void (*describe)(const pg_function *h, pg_smooth_form *form));

#endif
