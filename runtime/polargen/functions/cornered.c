/* Both parts are least at 0. So the prox is that of F after the corner's, and the conjugate is that
 * of F at what the corner leaves of the slope. */
#include "polargen/functions/cornered.h"

#include "polargen/base/arena.h"
#include "polargen/base/vector.h"
#include "polargen/cones/sum_cone.h"
#include "polargen/functions/entry.h"
#include "polargen/functions/entrywise.h"
#include "polargen/functions/pieces.h"

enum { SMOOTH_SUMMAND, CORNER_SUMMAND };

/* The scratch space is the smooth part's, and then one array. */
static pg_function cornered_summand(const pg_function *h, size_t k) {
  pg_function part = {.size = h->size,
                      .params = h->params,
                      .weights = h->weights,
                      .data_name = h->data_name,
                      .reals = h->reals};
  if (k == CORNER_SUMMAND)
    pg_pieces(&part, 1, h->piece);
  else if (h->weights)
    pg_entrywise(&part, h->entry);
  else
    h->entry(&part);
  return part;
}

static pg_real cornered_weight(const pg_function *h, size_t i) {
  return h->weights ? h->weights[i] : 1;
}

static pg_real value_of_corner(const pg_function *h, const pg_real *x) {
  const pg_piece corner = h->piece(h, 0);
  pg_tally sum = {0, 0};
  for (size_t i = 0; i < h->size; i++)
    pg_add_to_tally(&sum, cornered_weight(h, i) * (x[i] < 0 ? corner.lo : corner.hi) * x[i]);
  return pg_total_of(sum);
}

/* The corner's own prox at p. */
static const pg_real *past_corner(const pg_function *h, const pg_function *smooth, const pg_real *p,
                                  pg_real theta, const pg_real *metric) {
  const pg_piece corner = h->piece(h, 0);
  pg_real *rest = h->reals + smooth->real_count;
  for (size_t i = 0; i < h->size; i++) {
    pg_real step = theta * (metric ? metric[i] : 1) * cornered_weight(h, i);
    rest[i] = p[i] - pg_clamp(p[i], step * corner.lo, step * corner.hi);
  }
  return rest;
}

static bool cornered_prepare(pg_function *h, pg_error *error) {
  pg_function smooth = cornered_summand(h, SMOOTH_SUMMAND);
  return smooth.kernels.prepare(&smooth, error);
}

static pg_real cornered_value(const pg_function *h, const pg_real *x) {
  const pg_function smooth = cornered_summand(h, SMOOTH_SUMMAND);
  return smooth.kernels.value(&smooth, x) + value_of_corner(h, x);
}

static pg_real cornered_prox(const pg_function *h, const pg_prox *at) {
  const pg_function smooth = cornered_summand(h, SMOOTH_SUMMAND);
  pg_prox inner = *at;
  inner.p = past_corner(h, &smooth, at->p, at->theta, at->metric);
  pg_real value = smooth.kernels.prox(&smooth, &inner);
  for (size_t i = 0; i < h->size; i++)
    if (inner.p[i] == 0 && cornered_weight(h, i) > 0)
      at->x[i] = at->slope[i] = 0;
  return value + value_of_corner(h, at->x);
}

static pg_real cornered_minimizer(const pg_function *h, const pg_prox *at) {
  const pg_function smooth = cornered_summand(h, SMOOTH_SUMMAND);
  const pg_piece corner = h->piece(h, 0);
  pg_real least = smooth.kernels.minimizer(&smooth, at);
  for (size_t i = 0; i < h->size; i++)
    if (cornered_weight(h, i) * (at->p[i] < 0 ? -corner.lo : corner.hi) > 0)
      at->x[i] = at->slope[i] = 0;
  return least;
}

static pg_real cornered_conjugate(const pg_function *h, const pg_real *s) {
  const pg_function smooth = cornered_summand(h, SMOOTH_SUMMAND);
  return smooth.kernels.conjugate(&smooth, past_corner(h, &smooth, s, 1, NULL));
}

/* The domain of h*, for a weight of 1, is the sum of those of the parts. */
static pg_piece slopes_of_both(const pg_function *h) {
  pg_function smooth = {.size = 1, .params = h->params};
  pg_smooth_form form = {0};
  pg_piece slopes = h->piece(h, 0);
  h->entry(&smooth);
  smooth.smooth(&smooth, &form);
  slopes.lo += form.dual.lo;
  slopes.hi += form.dual.hi;
  return slopes;
}

static void cornered_clip_dual(const pg_function *h, pg_real *s) {
  const pg_piece slopes = slopes_of_both(h);
  for (size_t i = 0; i < h->size; i++)
    if (cornered_weight(h, i) == 0 || (s[i] < 0 ? slopes.lo : slopes.hi) == 0)
      s[i] = 0;
}

static pg_real cornered_polar(const pg_function *h, const pg_real *s) {
  const pg_piece slopes = slopes_of_both(h);
  pg_real largest = 0;
  for (size_t i = 0; i < h->size; i++) {
    if (!pg_is_finite(s[i]))
      return PG_NAN;
    if (s[i] != 0 && cornered_weight(h, i) > 0)
      largest = pg_max(largest,
                       pg_abs(s[i] / (s[i] < 0 ? slopes.lo : slopes.hi)) / cornered_weight(h, i));
  }
  return largest;
}

void pg_cornered(pg_function *h, void (*smooth)(pg_function *part),
                 pg_piece (*corner)(const pg_function *h, size_t k)) {
  h->entry = smooth;
  h->piece = corner;
  h->summand = cornered_summand;
  const pg_function part = cornered_summand(h, SMOOTH_SUMMAND);
  h->kernels = (pg_kernels){.prepare = cornered_prepare,
                            .value = cornered_value,
                            .prox = cornered_prox,
                            .minimizer = cornered_minimizer,
                            .clip_dual = part.kernels.clip_dual ? cornered_clip_dual : NULL,
                            .polar = cornered_polar,
                            .conjugate = cornered_conjugate};
  if (PG_HAS_INTERIOR)
    h->cone = pg_sum_cone;
  h->effort = PG_EFFORT_OF_SEARCH;
  h->real_count = pg_size_sum(part.real_count, h->size);
}
