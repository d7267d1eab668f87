#include "polargen/cones/max_cone.h"

#include "polargen/base/arena.h"
#include "polargen/base/vector.h"
#include "polargen/cones/reflected.h"

/* The level is t, with slacks t - p and t + p. Their multipliers z add up to the weight, and s is
 * the difference of the two halves. Each array holds the upper half and then the lower. */
typedef struct max_state {
  size_t n;
  pg_real *slack, *z, *dslack, *dz, *t, *dt;
} max_state;

static max_state max_state_of(const pg_cone *cone) {
  size_t n = cone->size;
  pg_real *at = cone->reals + 2 * n;
  return (max_state){n, at, at + 2 * n, at + 4 * n, at + 6 * n, at + 8 * n, at + 8 * n + 1};
}

static inline pg_real signed_entry(const pg_real *p, size_t n, size_t k) {
  return k < n ? p[k] : -p[k - n];
}

static pg_real start_max(pg_cone *cone, pg_real mu) {
  max_state c = max_state_of(cone);
  *c.t = 2 * pg_largest(c.n, cone->p) + 2 * (pg_real)c.n * mu / cone->weight;
  for (size_t k = 0; k < 2 * c.n; k++) {
    c.slack[k] = *c.t - signed_entry(cone->p, c.n, k);
    c.z[k] = cone->weight / (2 * (pg_real)c.n);
    c.dslack[k] = c.dz[k] = 0;
  }
  return 2 * (pg_real)c.n;
}

static void linearize_max(pg_cone *cone) {
  max_state c = max_state_of(cone);
  pg_real total = 0, remainder = 0;
  for (size_t i = 0; i < c.n; i++) {
    pg_real upper = c.z[i] / c.slack[i], lower = c.z[c.n + i] / c.slack[c.n + i];
    pg_real added = cone->curvature[i];
    cone->curvature[i] += upper + lower;
    cone->border[i] = upper - lower;
    total += upper + lower;
    remainder += (4 * upper * lower + added * (upper + lower)) / cone->curvature[i];
  }
  pg_scale(c.n, 1 / total, cone->border, cone->border);
  pg_factor_reflected(cone, 0, cone->border, remainder / total);
  cone->stiffness = 1 / total;
  cone->level = *c.t;
}

static pg_real aim_max(pg_cone *cone, pg_real target, pg_real correction) {
  max_state c = max_state_of(cone);
  pg_real surplus = -cone->weight;
  for (size_t k = 0; k < 2 * c.n; k++) {
    pg_real drift = *c.t - signed_entry(cone->p, c.n, k) - c.slack[k];
    pg_real z = (target - correction * c.dslack[k] * c.dz[k] - c.z[k] * drift) / c.slack[k];
    c.dslack[k] = drift;
    c.dz[k] = z - c.z[k];
    cone->base[k < c.n ? k : k - c.n] += k < c.n ? z : -z;
    surplus += z;
  }
  pg_add(c.n, cone->base, -surplus, cone->border, cone->base);
  *c.dt = surplus * cone->stiffness;
  return *c.t + *c.dt;
}

static pg_real follow_max(pg_cone *cone) {
  max_state c = max_state_of(cone);
  pg_real crowding = 0;
  *c.dt += pg_dot(c.n, cone->border, cone->dp) - cone->stiffness * cone->dw;
  for (size_t k = 0; k < 2 * c.n; k++) {
    pg_real opening = *c.dt - signed_entry(cone->dp, c.n, k);
    c.dslack[k] += opening;
    c.dz[k] -= c.z[k] / c.slack[k] * opening;
    crowding = pg_max(crowding, pg_max(-c.dslack[k] / c.slack[k], -c.dz[k] / c.z[k]));
  }
  return crowding;
}

static pg_real gap_of_max(const pg_cone *cone, pg_real step) {
  max_state c = max_state_of(cone);
  return pg_dot_after_step(2 * c.n, c.slack, c.dslack, c.z, c.dz, step);
}

static void move_max(pg_cone *cone, pg_real step) {
  max_state c = max_state_of(cone);
  pg_add(2 * c.n, c.slack, step, c.dslack, c.slack);
  pg_add(2 * c.n, c.z, step, c.dz, c.z);
  *c.t += step * *c.dt;
}

void pg_max_cone(pg_cone *cone) {
  cone->real_count = pg_size_sum(pg_size_product(10, cone->size), 2);
  cone->start = start_max;
  cone->linearize = linearize_max;
  cone->aim = aim_max;
  cone->follow = follow_max;
  cone->gap = gap_of_max;
  cone->move = move_max;
  cone->rotate = pg_rotate_reflected;
}
