#include "polargen/cones/smooth_cone.h"

#include "polargen/base/arena.h"
#include "polargen/base/vector.h"

enum { SMOOTH_S, SMOOTH_FIRST, SMOOTH_SECOND, SMOOTH_TRIAL, SMOOTH_ARRAYS };

static pg_real *smooth_array(const pg_cone *cone, size_t which) {
  return cone->reals + which * cone->size;
}

static pg_real smooth_derivatives(const pg_cone *cone) {
  pg_real *first = smooth_array(cone, SMOOTH_FIRST), *second = smooth_array(cone, SMOOTH_SECOND);
  if (!cone->h->radial)
    return cone->h->kernels.derivatives(cone->h, cone->p, first, second);
  pg_scale(cone->size, 1 / cone->radius, cone->p, first);
  pg_fill(cone->size, 1 / cone->radius, second);
  return (pg_dot(cone->size, first, cone->p) + cone->radius) / 2;
}

static pg_real start_smooth(pg_cone *cone, pg_real mu) {
  (void)mu;
  pg_fill(cone->size, 0, smooth_array(cone, SMOOTH_S));
  return 0;
}

/* The whole chord would be safe, but would slow the steps that need none. */
#define SHARE_OF_CHORD PG_REAL(0.3)

/* Where h is nearly straight, h'' alone would send p far past the bend. While s disagrees with
 * h'(p), the slope of a chord toward the origin is added, as Chan, Golub and Mulet do for total
 * variation. */
static void linearize_smooth(pg_cone *cone) {
  size_t n = cone->size;
  const pg_real *s = smooth_array(cone, SMOOTH_S), *first = smooth_array(cone, SMOOTH_FIRST);
  pg_real *second = smooth_array(cone, SMOOTH_SECOND),
          usual = pg_norm(n, cone->p) / pg_sqrt((pg_real)n);
  pg_real share = usual > 0 && !cone->h->radial ? SHARE_OF_CHORD : 0;
  cone->level = smooth_derivatives(cone);
  cone->stiffness = 0;
  usual = usual > 0 ? usual : 1;
  PG_SIMD
  for (size_t i = 0; i < n; i++) {
    pg_real chord = pg_abs(cone->weight * first[i] - s[i]) / (pg_abs(cone->p[i]) + usual);
    second[i] = second[i] < PG_INF ? cone->weight * second[i] + share * chord : chord;
    cone->curvature[i] += second[i];
    cone->border[i] += first[i];
  }
}

static pg_real aim_smooth(pg_cone *cone, pg_real target, pg_real correction) {
  (void)target, (void)correction;
  pg_add(cone->size, cone->base, cone->weight, smooth_array(cone, SMOOTH_FIRST), cone->base);
  return cone->level;
}

static pg_real follow_smooth(pg_cone *cone) {
  (void)cone;
  return 0;
}

static pg_real gap_of_smooth(const pg_cone *cone, pg_real step) {
  (void)cone, (void)step;
  return 0;
}

static pg_real bend_of_smooth(const pg_cone *cone, pg_real step) {
  size_t n = cone->size;
  if (cone->h->radial)
    return step * step * pg_dot(n, cone->dp, cone->dp) / (2 * cone->radius);
  pg_real *trial = smooth_array(cone, SMOOTH_TRIAL);
  pg_add(n, cone->p, step, cone->dp, trial);
  pg_real rise = cone->h->kernels.value(cone->h, trial) - cone->level * (1 + PG_MANY_ROUNDINGS);
  return rise - step * pg_dot(n, smooth_array(cone, SMOOTH_FIRST), cone->dp);
}

static void move_smooth(pg_cone *cone, pg_real step) {
  const pg_real *first = smooth_array(cone, SMOOTH_FIRST),
                *second = smooth_array(cone, SMOOTH_SECOND);
  pg_real *s = smooth_array(cone, SMOOTH_S), weight = cone->weight + cone->dw;
  for (size_t i = 0; i < cone->size; i++)
    s[i] += step * (weight * first[i] + second[i] * cone->dp[i] - s[i]);
}

void pg_smooth_cone(pg_cone *cone) {
  cone->real_count = pg_size_product(SMOOTH_ARRAYS, cone->size);
  cone->curved = true;
  cone->start = start_smooth;
  cone->linearize = linearize_smooth;
  cone->aim = aim_smooth;
  cone->follow = follow_smooth;
  cone->gap = gap_of_smooth;
  cone->bend = bend_of_smooth;
  cone->move = move_smooth;
}
