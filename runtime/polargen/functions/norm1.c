#include "polargen/functions/norm1.h"

#include "polargen/base/vector.h"
#include "polargen/functions/gauge.h"
#include "polargen/functions/pieces.h"

static inline pg_real entry_or_one(const pg_real *array, size_t i) {
  return array ? array[i] : 1;
}

static pg_real norm1_value(const pg_function *h, const pg_real *x) {
  const pg_real *weights = h->weights;
  pg_tally total = {0, 0};
  for (size_t first = 0; first < h->size; first += PG_STRETCH) {
    const size_t end = pg_fewer(first + PG_STRETCH, h->size);
    pg_real part = 0;
    PG_SIMD_SUM(part)
    for (size_t i = first; i < end; i++)
      part += entry_or_one(weights, i) * pg_abs(x[i]);
    pg_add_to_tally(&total, part);
  }
  return pg_total_of(total);
}

PG_INLINE pg_real soft_threshold(size_t n, const pg_real *weights, const pg_real *metric,
                                 const pg_prox *at) {
  const pg_real *p = at->p, theta = at->theta;
  pg_real *x = at->x, *slope = at->slope, sum = 0;
  PG_SIMD_SUM(sum)
  for (size_t i = 0; i < n; i++) {
    pg_real weight = entry_or_one(weights, i), cut = theta * entry_or_one(metric, i) * weight;
    x[i] = p[i] - pg_clamp(p[i], -cut, cut);
    slope[i] = pg_abs(p[i]) >= cut ? 1 : 0;
    sum += weight * pg_abs(x[i]);
  }
  return sum;
}

/* The usual case has a loop of its own, which tests no pointer. */
PG_HOT
static pg_real norm1_prox(const pg_function *h, const pg_prox *at) {
  if (!h->weights && at->metric)
    return soft_threshold(h->size, NULL, at->metric, at);
  return soft_threshold(h->size, h->weights, at->metric, at);
}

static pg_real norm1_polar(const pg_function *h, const pg_real *s) {
  if (!h->weights)
    return pg_largest(h->size, s);
  pg_real largest = 0;
  PG_SIMD_MAX(largest)
  for (size_t i = 0; i < h->size; i++)
    largest = pg_max(largest, pg_abs(s[i]) / (h->weights[i] > 0 ? h->weights[i] : PG_INF));
  return pg_is_finite(pg_sum(h->size, s)) ? largest : PG_NAN;
}

/* Entry i reaches zero at theta = |p_i| / (metric_i w_i). */
static pg_real norm1_project(const pg_function *h, const pg_prox *at, pg_real radius,
                             pg_real *border) {
  const pg_real *weights = h->weights, *metric = at->metric, *p = at->p;
  pg_real *knot = at->x, *mass = at->slope;
  pg_prox cut = *at;
  PG_SIMD
  for (size_t i = 0; i < h->size; i++) {
    pg_real weight = entry_or_one(weights, i), rate = entry_or_one(metric, i) * weight;
    knot[i] = pg_abs(p[i]) / (rate > 0 ? rate : PG_INF);
    mass[i] = rate * weight;
  }
  cut.theta = pg_find_threshold(h->size, knot, mass, radius, at->theta);
  norm1_prox(h, &cut);
  if (border) {
    PG_SIMD
    for (size_t i = 0; i < h->size; i++)
      border[i] = at->slope[i] * pg_copysign(entry_or_one(weights, i), p[i]);
    pg_real length = pg_norm(h->size, border);
    pg_scale(h->size, cut.theta > 0 && length > 0 ? 1 / length : 0, border, border);
  }
  return cut.theta;
}

static pg_piece norm1_piece(const pg_function *h, size_t k) {
  (void)h, (void)k;
  return (pg_piece){.lo = -1, .hi = 1, .gain = 1};
}

void pg_norm1(pg_function *h) {
  pg_pieces(h, 1, norm1_piece);
  h->kernels = (pg_kernels){.prepare = pg_check_weights,
                            .value = norm1_value,
                            .prox = norm1_prox,
                            .minimizer = pg_free_unweighted,
                            .clip_dual = h->weights ? pg_clip_unweighted : NULL,
                            .polar = norm1_polar,
                            .project = norm1_project};
  h->sparse = true;
}
