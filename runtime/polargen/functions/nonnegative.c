#include "polargen/functions/nonnegative.h"

/* For a function that ignores signs, every kernel is the inner one at the positive part. That part
 * is kept at the end of the scratch space. */
static pg_real *positive_part(const pg_function *h, const pg_real *x) {
  pg_real *part = h->reals + h->real_count - h->size;
  PG_SIMD
  for (size_t i = 0; i < h->size; i++)
    part[i] = pg_max(0, x[i]);
  return part;
}

static pg_prox at_positive_part(const pg_function *h, const pg_prox *at) {
  pg_prox inner = *at;
  inner.p = positive_part(h, at->p);
  return inner;
}

/* Passes on the inner kernel's result, after holding at zero what was negative. */
static pg_real hold_negatives(const pg_function *h, const pg_prox *at, pg_real result) {
  PG_SIMD
  for (size_t i = 0; i < h->size; i++) {
    at->x[i] = at->p[i] <= 0 ? 0 : at->x[i];
    at->slope[i] = at->p[i] <= 0 ? 0 : at->slope[i];
  }
  return result;
}

static pg_real nonnegative_prox(const pg_function *h, const pg_prox *at) {
  pg_prox inner = at_positive_part(h, at);
  return hold_negatives(h, at, h->inner.prox(h, &inner));
}

static pg_real nonnegative_minimizer(const pg_function *h, const pg_prox *at) {
  pg_prox inner = at_positive_part(h, at);
  return hold_negatives(h, at, h->inner.minimizer(h, &inner));
}

static pg_real nonnegative_project(const pg_function *h, const pg_prox *at, pg_real radius,
                                   pg_real *border) {
  pg_prox inner = at_positive_part(h, at);
  return hold_negatives(h, at, h->inner.project(h, &inner, radius, border));
}

static void nonnegative_clip(const pg_function *h, pg_real *x) {
  if (h->inner.clip)
    h->inner.clip(h, x);
  for (size_t i = 0; i < h->size; i++)
    x[i] = pg_max(0, x[i]);
}

static void nonnegative_clip_dual(const pg_function *h, pg_real *s) {
  pg_real *part = positive_part(h, s);
  h->inner.clip_dual(h, part);
  for (size_t i = 0; i < h->size; i++)
    s[i] = s[i] > 0 ? part[i] : s[i];
}

static pg_real nonnegative_polar(const pg_function *h, const pg_real *s) {
  return h->inner.polar(h, positive_part(h, s));
}

static pg_real nonnegative_conjugate(const pg_function *h, const pg_real *s) {
  return h->inner.conjugate(h, positive_part(h, s));
}

void pg_nonnegative(pg_function *h) {
  if (h->nonnegative)
    return;
  h->inner = h->kernels;
  h->kernels.prox = nonnegative_prox;
  h->kernels.minimizer = nonnegative_minimizer;
  h->kernels.clip = nonnegative_clip;
  h->kernels.polar = nonnegative_polar;
  h->kernels.clip_dual = h->inner.clip_dual ? nonnegative_clip_dual : NULL;
  h->kernels.conjugate = h->inner.conjugate ? nonnegative_conjugate : NULL;
  h->kernels.project = h->inner.project ? nonnegative_project : NULL;
  h->nonnegative = true;
  h->real_count += h->size;
}
