#include "polargen/cones/pair_cone.h"

#include "polargen/base/arena.h"
#include "polargen/base/vector.h"

/* Each pair has the points P = (t, p) and Z = (weight, z) of the cone {head >= |(a, b)|}, where
 * s = -z. The scaling has the direction w and the size eta. A step solves dP + W^2 dZ = R. */
typedef struct triple {
  pg_real head, a, b;
} triple;

/* The first three have two numbers for each pair, and the rest one. T is [1 shear; 0 1]. */
typedef struct pair_state {
  size_t count;
  pg_real *z, *dz, *w, *w_head, *eta, *t, *dt, *r_head, *shear;
} pair_state;

enum { PAIR_NUMBERS = 12 };

static inline pair_state pair_state_of(const pg_cone *cone) {
  size_t n = cone->size / 2;
  pg_real *at = cone->reals;
  return (pair_state){n,          at,         at + 2 * n, at + 4 * n,  at + 6 * n,
                      at + 7 * n, at + 8 * n, at + 9 * n, at + 10 * n, at + 11 * n};
}

static inline triple triple_at(pg_real head, const pg_real *tails, size_t k) {
  return (triple){head, tails[2 * k], tails[2 * k + 1]};
}

static inline void store_tail(triple x, pg_real *tails, size_t k) {
  tails[2 * k] = x.a;
  tails[2 * k + 1] = x.b;
}

static inline triple mix_triples(pg_real alpha, triple x, pg_real beta, triple y) {
  return (triple){alpha * x.head + beta * y.head, alpha * x.a + beta * y.a,
                  alpha * x.b + beta * y.b};
}

static inline pg_real dot_of_tails(triple x, triple y) {
  return x.a * y.a + x.b * y.b;
}

static inline pg_real determinant_of(triple x) {
  return x.head * x.head - dot_of_tails(x, x);
}

/* W x / eta for a sign of 1, and eta W^-1 x for -1. `lift` is 1 / (1 + the head of w). */
static inline triple boost_triple(triple w, pg_real lift, pg_real sign, triple x) {
  pg_real along = dot_of_tails(w, x);
  triple boosted = mix_triples(1, x, sign * x.head + along * lift, w);
  boosted.head = w.head * x.head + sign * along;
  return boosted;
}

static pg_real start_pairs(pg_cone *cone, pg_real mu) {
  const pair_state c = pair_state_of(cone);
  pg_fill(PAIR_NUMBERS * c.count, 0, cone->reals);
  for (size_t k = 0; k < c.count; k++) {
    triple P = triple_at(0, cone->p, k);
    c.t[k] = 2 * (pg_sqrt(dot_of_tails(P, P)) + mu / cone->weight);
  }
  return (pg_real)c.count;
}

/* Eliminating t leaves the Hessian (I - 2 w w' / N) / eta^2 on the tail, with N = 1 + 2 |w|^2. Its
 * second pivot comes from a determinant in which nothing cancels. */
PG_HOT
static void linearize_pairs(pg_cone *cone) {
  const pair_state c = pair_state_of(cone);
  const pg_real *p = cone->p;
  pg_real *curvature = cone->curvature, *border = cone->border;
  pg_real weight = cone->weight, stiffness = 0;
  PG_SIMD_SUM(stiffness)
  for (size_t k = 0; k < c.count; k++) {
    pg_real p_size = pg_sqrt(determinant_of(triple_at(c.t[k], p, k)));
    pg_real z_size = pg_sqrt(determinant_of(triple_at(weight, c.z, k)));
    pg_real inner = c.t[k] * weight + dot_of_tails(triple_at(0, p, k), triple_at(0, c.z, k));
    pg_real unit = 1 / (p_size * z_size * pg_sqrt(2 + 2 * inner / (p_size * z_size)));
    pg_real a = unit * (z_size * p[2 * k] - p_size * c.z[2 * k]);
    pg_real b = unit * (z_size * p[2 * k + 1] - p_size * c.z[2 * k + 1]);
    pg_real thin = 1 / (1 + 2 * (a * a + b * b)), firm = z_size / p_size, least = firm * thin;
    pg_real first = curvature[2 * k] + least * (1 + 2 * b * b);
    pg_real rest = least * (firm + curvature[2 * k] * (1 + 2 * a * a));
    c.w[2 * k] = a;
    c.w[2 * k + 1] = b;
    c.w_head[k] = pg_sqrt(1 + a * a + b * b);
    c.eta[k] = 1 / pg_sqrt(firm);
    c.shear[k] = -2 * least * a * b / first;
    curvature[2 * k] = first;
    curvature[2 * k + 1] += rest / first;
    border[2 * k] = 2 * c.w_head[k] * thin * a;
    border[2 * k + 1] = 2 * c.w_head[k] * thin * b;
    stiffness += thin / firm;
  }
  cone->stiffness = stiffness;
  cone->level = pg_sum(c.count, c.t);
}

/* W (lambda \ (W^-1 dP o W dZ)), where lambda = W Z. The powers of eta cancel. */
static inline triple second_order_of(triple w, triple Z, triple dP, triple dZ) {
  pg_real lift = 1 / (1 + w.head);
  triple x = boost_triple(w, lift, -1, dP), y = boost_triple(w, lift, 1, dZ);
  triple lambda = boost_triple(w, lift, 1, Z), product = mix_triples(y.head, x, x.head, y);
  product.head = x.head * y.head + dot_of_tails(x, y);
  pg_real head = (lambda.head * product.head - dot_of_tails(lambda, product)) / determinant_of(Z);
  triple quotient = mix_triples(1 / lambda.head, product, -head / lambda.head, lambda);
  quotient.head = head;
  return boost_triple(w, lift, 1, quotient);
}

/* The Hessian times the tail of x. */
static inline triple hessian_of_pair(triple w, pg_real eta, triple x) {
  pg_real firm = 1 / (eta * eta);
  return mix_triples(firm, x, -2 * firm * dot_of_tails(w, x) / (1 + 2 * dot_of_tails(w, w)), w);
}

/* R = target Z^-1 - P - the correction. Leaves in dz what it would be if nothing else moved. */
static inline void aim_pair(const pg_cone *cone, const pair_state *c, size_t k, pg_real target,
                            pg_real correction) {
  triple P = triple_at(c->t[k], cone->p, k), Z = triple_at(cone->weight, c->z, k);
  triple w = triple_at(c->w_head[k], c->w, k);
  triple R = mix_triples(target / determinant_of(Z), (triple){Z.head, -Z.a, -Z.b}, -1, P);
  triple dP = triple_at(c->dt[k], cone->dp, k), dZ = triple_at(cone->dw, c->dz, k);
  if (correction > 0)
    R = mix_triples(1, R, -correction, second_order_of(w, Z, dP, dZ));
  c->r_head[k] = R.head - dot_of_tails(triple_at(0, cone->border, k), R);
  store_tail(hessian_of_pair(w, c->eta[k], R), c->dz, k);
}

PG_HOT
static pg_real aim_pairs(pg_cone *cone, pg_real target, pg_real correction) {
  const pair_state c = pair_state_of(cone);
  const pg_cone own = *cone;
  PG_SIMD
  for (size_t k = 0; k < c.count; k++)
    aim_pair(&own, &c, k, target, correction);
  PG_SIMD
  for (size_t i = 0; i < own.size; i++)
    own.base[i] -= c.z[i] + c.dz[i];
  return pg_sum(c.count, c.t) + pg_sum(c.count, c.r_head);
}

/* 1 over the step at which x + step d leaves the cone: the larger root of a quadratic. */
static inline pg_real crowding_of_pair(triple x, triple d) {
  pg_real inverse = 1 / determinant_of(x), half = (x.head * d.head - dot_of_tails(x, d)) * inverse;
  return pg_sqrt(pg_max(half * half - determinant_of(d) * inverse, 0)) - half;
}

static inline pg_real follow_pair(const pg_cone *cone, const pair_state *c, size_t k) {
  triple w = triple_at(c->w_head[k], c->w, k), border = triple_at(0, cone->border, k);
  triple dP = triple_at(0, cone->dp, k);
  triple dZ = mix_triples(1, triple_at(0, c->dz, k), -1, hessian_of_pair(w, c->eta[k], dP));
  dZ = mix_triples(1, dZ, -cone->dw, border);
  dZ.head = cone->dw;
  pg_real stiffness = c->eta[k] * c->eta[k] / (1 + 2 * dot_of_tails(w, w));
  dP.head = c->dt[k] = c->r_head[k] + dot_of_tails(border, dP) - stiffness * cone->dw;
  store_tail(dZ, c->dz, k);
  return pg_max(crowding_of_pair(triple_at(c->t[k], cone->p, k), dP),
                crowding_of_pair(triple_at(cone->weight, c->z, k), dZ));
}

PG_HOT
static pg_real follow_pairs(pg_cone *cone) {
  const pair_state c = pair_state_of(cone);
  const pg_cone own = *cone;
  pg_real crowding = 0;
  PG_SIMD_MAX(crowding)
  for (size_t k = 0; k < c.count; k++)
    crowding = pg_max(crowding, follow_pair(&own, &c, k));
  return crowding;
}

/* Each pair's terms nearly cancel, so they are added to each other first. */
static pg_real gap_of_pairs(const pg_cone *cone, pg_real step) {
  const pair_state c = pair_state_of(cone);
  const pg_real *p = cone->p, *dp = cone->dp;
  pg_real gap = 0, weight = cone->weight + step * cone->dw;
  PG_SIMD_SUM(gap)
  for (size_t k = 0; k < c.count; k++)
    gap += (c.t[k] + step * c.dt[k]) * weight +
           dot_of_tails(mix_triples(1, triple_at(0, p, k), step, triple_at(0, dp, k)),
                        mix_triples(1, triple_at(0, c.z, k), step, triple_at(0, c.dz, k)));
  return gap;
}

static void move_pairs(pg_cone *cone, pg_real step) {
  const pair_state c = pair_state_of(cone);
  pg_add(cone->size, c.z, step, c.dz, c.z);
  pg_add(c.count, c.t, step, c.dt, c.t);
}

static void shear_pairs(const pg_cone *cone, pg_real *v, bool transposed, bool inverse) {
  const pair_state c = pair_state_of(cone);
  pg_real sign = inverse ? -1 : 1;
  for (size_t k = 0; k < c.count; k++)
    v[2 * k + transposed] += sign * c.shear[k] * v[2 * k + !transposed];
}

void pg_pair_cone(pg_cone *cone) {
  cone->real_count = pg_size_product(PAIR_NUMBERS, cone->size / 2);
  cone->start = start_pairs;
  cone->linearize = linearize_pairs;
  cone->aim = aim_pairs;
  cone->follow = follow_pairs;
  cone->gap = gap_of_pairs;
  cone->move = move_pairs;
  cone->rotate = shear_pairs;
}
