/* Identities of convex analysis, which need no stored answers. */
#include "compiled.h"

enum { DRAWS = 12 };

static const double tolerance = 1e-9;

static double length(const compiled *c, const double *a) {
  return sqrt(dot(c, a, a));
}

/* s is a subgradient, so the clip moves it by no more than the rounding of p - x. */
static pair clipped(const compiled *c, pair at) {
  pair result = at;
  if (c->h.kernels.clip_dual)
    c->h.kernels.clip_dual(&c->h, result.s);
  for (size_t i = 0; i < c->h.size; i++)
    assert_near(result.s[i], at.s[i], tolerance * (1 + length(c, at.s)));
  return result;
}

/* x is the prox exactly when Fenchel's inequality is tight at (x, s). */
static void check_prox(compiled *c, pair at) {
  const pg_function *h = &c->h;
  pair inside = at;
  if (h->kernels.clip)
    h->kernels.clip(h, inside.x);
  for (size_t i = 0; i < h->size; i++) {
    assert_near(inside.x[i], at.x[i], tolerance * length(c, at.p));
    assert_true(at.slope[i] >= 0 && at.slope[i] <= 1);
  }
  double size = at.value + (length(c, at.s) + length(c, at.p)) * (1 + length(c, at.x));
  assert_near(h->kernels.value(h, inside.x), at.value, tolerance * size);
  assert_at_most(h->kernels.polar(h, at.s), 1 + tolerance);
  assert_near(at.value + conjugate_value(c, at.s), dot(c, at.s, at.x), tolerance * size);
}

/* At a kink the two one-sided differences disagree, and there is nothing to compare. */
static int check_slope(compiled *c, pair at, bool with_metric) {
  const pg_function *h = &c->h;
  const double step = 1e-6, *metric = with_metric ? at.metric : NULL;
  vector move = {0}, ahead = {0}, behind = {0};
  for (size_t i = 0; i < h->size; i++) {
    move[i] = random_normal(&c->seed);
    ahead[i] = at.p[i] + step * move[i];
    behind[i] = at.p[i] - step * move[i];
  }
  pair after = prox_at(c, at.theta, metric, ahead), before = prox_at(c, at.theta, metric, behind);
  at = prox_at(c, at.theta, metric, at.p);
  for (size_t i = 0; i < h->size; i++)
    if (!(fabs(after.x[i] - 2 * at.x[i] + before.x[i]) <= 1e-4 * step))
      return 0;
  if (h->kernels.rotate)
    h->kernels.rotate(h, move, false);
  for (size_t i = 0; i < h->size; i++)
    move[i] *= at.slope[i];
  if (h->kernels.rotate)
    h->kernels.rotate(h, move, true);
  for (size_t i = 0; i < h->size; i++)
    assert_near(move[i], (after.x[i] - before.x[i]) / (2 * step), 1e-4);
  return 1;
}

/* At the prox h' = s, and the slope of the prox is 1 / (1 + theta h''). */
static void check_derivatives(const compiled *c, pair at) {
  vector first, second;
  assert_near(c->h.kernels.derivatives(&c->h, at.x, first, second), at.value,
              tolerance * (1 + at.value));
  for (size_t i = 0; i < c->h.size; i++) {
    if (at.slope[i] < 1e-6)
      continue;
    assert_near(first[i], at.s[i], 1e-7 * (1 + fabs(at.s[i])));
    assert_near(1 / (1 + at.theta * at.metric[i] * second[i]), at.slope[i], 1e-5);
  }
}

/* By its definition the perspective-polar is the least level with <z, x> + offset <= level h(x) for
 * all x. The level that the level-set theorem gives must satisfy that, and be attained. */
static void check_perspective_polar(compiled *c, pair at) {
  double factor = exp(random_normal(&c->seed)), offset = -factor * conjugate_value(c, at.s);
  vector z;
  for (size_t i = 0; i < c->h.size; i++)
    z[i] = factor * at.s[i];
  double slack = 1e-12 * (1 + fabs(offset)), level = perspective_polar(c, z, offset - slack);
  if (at.value > 1e-3)
    assert_near(level, (dot(c, z, at.x) + offset) / at.value, 1e-6 * factor);
  double lower = offset - random_uniform(&c->seed), lower_level = perspective_polar(c, z, lower);
  for (int k = 0; k < DRAWS; k++) {
    pair other = draw_pair(c, 0.1, exp(random_normal(&c->seed)), false);
    double pairing = dot(c, z, other.x),
           rounding = 1e-8 * (1 + length(c, z)) * (1 + length(c, other.x));
    assert_at_most(pairing + offset, level * other.value + rounding);
    assert_at_most(pairing + lower, lower_level * other.value + rounding);
  }
}

/* The nearest minimiser is what the prox tends to, and the infimum is -h*(0). */
static void check_minimizer(compiled *c) {
  pair far = draw_pair(c, 1e12, 2, false), best = far;
  double infimum =
      c->h.kernels.minimizer(&c->h, &(pg_prox){INFINITY, NULL, best.p, best.x, best.slope});
  assert_near(infimum, -conjugate_value(c, (vector){0}), tolerance * (1 + infimum));
  assert_near(far.value, infimum, 1e-3 * (1 + infimum));
  for (size_t i = 0; i < c->h.size; i++) {
    if (isfinite(best.x[i]))
      assert_near(far.x[i], best.x[i], 1e-2 * (1 + fabs(best.x[i])));
    else
      assert_true(best.x[i] * (far.x[i] - far.p[i]) > 0);
  }
}

/* Nothing turns into NaN, and no point is further from a minimiser than p is. */
static void check_extremes(compiled *c) {
  for (int power = -100; power <= 100; power += 25)
    for (int unit = -12; unit <= 12; unit += 6) {
      pair at = draw_pair(c, pow(10, power), pow(10, unit), false), best = at;
      c->h.kernels.minimizer(&c->h, &(pg_prox){INFINITY, NULL, best.p, best.x, best.slope});
      assert_true(at.value >= -1e-12 * length(c, at.p));
      for (size_t i = 0; i < c->h.size; i++) {
        assert_true(isfinite(at.x[i]) && at.slope[i] >= 0 && at.slope[i] <= 1);
        at.x[i] -= at.p[i];
        best.x[i] -= at.p[i];
      }
      assert_at_most(length(c, at.x),
                     (1 + 1e-9) * length(c, best.x) + 1e-12 * (1 + length(c, at.p)));
    }
}

void check_identities(compiled *c) {
  int slopes_compared = 0;
  for (int k = 0; k < DRAWS; k++) {
    bool with_metric = k % 2;
    pair at = clipped(c, draw_pair(c, exp(random_normal(&c->seed) - 1), 2, with_metric));
    check_prox(c, at);
    slopes_compared += check_slope(c, at, with_metric);
    if (c->h.kernels.derivatives)
      check_derivatives(c, at);
    check_perspective_polar(c, at);
  }
  assert_true(2 * slopes_compared > DRAWS);
  check_minimizer(c);
  check_extremes(c);
}
