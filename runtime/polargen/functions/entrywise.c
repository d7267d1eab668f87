#include "polargen/functions/entrywise.h"

#include "polargen/base/arena.h"
#include "polargen/base/vector.h"
#include "polargen/functions/gauge.h"

pg_function pg_first_entry(const pg_function *h) {
  pg_function one = {.size = 1, .params = h->params, .b = h->b, .reals = h->reals};
  h->entry(&one);
  return one;
}

static bool entrywise_prepare(pg_function *h, pg_error *error) {
  pg_function one = pg_first_entry(h);
  if (!pg_check_weights(h, error))
    return false;
  if (!pg_depends_on_b(&one))
    return !one.kernels.prepare || one.kernels.prepare(&one, error);
  for (size_t i = 0; i < h->size; i++) {
    pg_turn_to_entry(h, &one, i);
    if (!one.kernels.prepare(&one, error))
      return pg_refuse(error, error->subject, error->message, i);
  }
  return true;
}

static pg_real entrywise_value(const pg_function *h, const pg_real *x) {
  pg_function one = pg_first_entry(h);
  pg_tally sum = {0, 0};
  for (size_t i = 0; i < h->size; i++) {
    pg_real weight = pg_turn_to_entry(h, &one, i);
    pg_add_to_tally(&sum, weight == 0 ? 0 * x[i] : weight * one.kernels.value(&one, x + i));
  }
  return pg_total_of(sum);
}

/* A weight multiplies the step. The minimisers do not depend on it. */
static pg_real move_entries(const pg_function *h, const pg_prox *at, bool to_minimizer) {
  pg_function one = pg_first_entry(h);
  pg_real sum = 0;
  for (size_t i = 0; i < h->size; i++) {
    pg_real weight = pg_turn_to_entry(h, &one, i);
    pg_real step = weight * at->theta * (at->metric ? at->metric[i] : 1);
    const pg_prox own = {step, NULL, at->p + i, at->x + i, at->slope + i};
    if (weight == 0) {
      at->x[i] = at->p[i];
      at->slope[i] = 1;
    } else {
      sum += weight * (to_minimizer ? one.kernels.minimizer : one.kernels.prox)(&one, &own);
    }
  }
  return sum;
}

static pg_real entrywise_prox(const pg_function *h, const pg_prox *at) {
  return move_entries(h, at, false);
}

static pg_real entrywise_minimizer(const pg_function *h, const pg_prox *at) {
  return move_entries(h, at, true);
}

static void entrywise_clip(const pg_function *h, pg_real *x) {
  pg_function one = pg_first_entry(h);
  for (size_t i = 0; i < h->size; i++)
    if (pg_turn_to_entry(h, &one, i) > 0)
      one.kernels.clip(&one, x + i);
}

static void entrywise_clip_dual(const pg_function *h, pg_real *s) {
  pg_function one = pg_first_entry(h);
  for (size_t i = 0; i < h->size; i++) {
    if (pg_turn_to_entry(h, &one, i) == 0)
      s[i] = 0;
    else if (one.kernels.clip_dual)
      one.kernels.clip_dual(&one, s + i);
  }
}

static pg_real entrywise_polar(const pg_function *h, const pg_real *s) {
  pg_function one = pg_first_entry(h);
  pg_real largest = 0;
  for (size_t i = 0; i < h->size; i++) {
    pg_real weight = pg_turn_to_entry(h, &one, i);
    pg_real own = weight == 0 ? 0 : one.kernels.polar(&one, s + i) / weight;
    if (!(own >= 0 && pg_is_finite(s[i])))
      return PG_NAN;
    largest = pg_max(largest, own);
  }
  return largest;
}

/* (w h)*(s) = w h*(s / w). */
static pg_real entrywise_conjugate(const pg_function *h, const pg_real *s) {
  pg_function one = pg_first_entry(h);
  pg_tally sum = {0, 0};
  for (size_t i = 0; i < h->size; i++) {
    pg_real weight = pg_turn_to_entry(h, &one, i);
    if (weight > 0)
      pg_add_to_tally(&sum, weight * one.kernels.conjugate(&one, &(pg_real){s[i] / weight}));
  }
  return pg_total_of(sum);
}

static pg_real entrywise_derivatives(const pg_function *h, const pg_real *x, pg_real *first,
                                     pg_real *second) {
  pg_function one = pg_first_entry(h);
  pg_real sum = 0;
  for (size_t i = 0; i < h->size; i++) {
    pg_real weight = pg_turn_to_entry(h, &one, i), slope = 0, bend = 0;
    if (weight > 0)
      sum += weight * one.kernels.derivatives(&one, x + i, &slope, &bend);
    first[i] = weight * slope;
    second[i] = weight * bend;
  }
  return sum;
}

static void entrywise_b_slopes(const pg_function *h, const pg_real *x, pg_real *slopes) {
  pg_function one = pg_first_entry(h);
  for (size_t i = 0; i < h->size; i++) {
    pg_real weight = pg_turn_to_entry(h, &one, i), slope = 0;
    if (weight > 0)
      one.kernels.b_slopes(&one, x + i, &slope);
    slopes[i] = weight * slope;
  }
}

void pg_entrywise(pg_function *h, void (*entry)(pg_function *one)) {
  h->entry = entry;
  const pg_function one = pg_first_entry(h);
  h->kernels =
      (pg_kernels){.prepare = entrywise_prepare,
                   .value = entrywise_value,
                   .prox = entrywise_prox,
                   .minimizer = entrywise_minimizer,
                   .clip = one.kernels.clip ? entrywise_clip : NULL,
                   .clip_dual = one.kernels.clip_dual || h->weights ? entrywise_clip_dual : NULL,
                   .polar = entrywise_polar,
                   .conjugate = one.kernels.conjugate ? entrywise_conjugate : NULL,
                   .derivatives = one.kernels.derivatives ? entrywise_derivatives : NULL,
                   .b_slopes = pg_depends_on_b(&one) ? entrywise_b_slopes : NULL};
  h->piece_count = one.piece_count;
  h->piece = one.piece;
  if (PG_HAS_INTERIOR)
    h->cone = one.cone;
  h->sparse = one.sparse;
  h->real_count = pg_size_product(one.real_count, pg_depends_on_b(&one) ? h->size : 1);
}
