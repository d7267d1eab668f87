#include "polargen/cones/assignment_cone.h"

#include "polargen/base/arena.h"
#include "polargen/base/vector.h"
#include "polargen/linear/dense.h"

/* The level is the sum of prices q = (a, b), with the slack a_i + b_k - w p_i for each entry i,
 * rank k and w = +-w_k. The multipliers z add up to the weight over each entry and over each rank.
 * The normal matrix of (q, p) has the factor [Q 0; C H], and H H' is the Hessian in p. */
typedef struct assignment {
  size_t n, count;
  pg_real *slack, *z, *dslack, *dz;
  pg_real *q, *dq, *ones, *work; /* ones is Q^-1 1 */
  pg_dense whole, Q, C, H;
  size_t real_count;
} assignment;

static assignment assignment_of(const pg_cone *cone) {
  size_t n = cone->size;
  pg_arena arena = {cone->reals, NULL, 0, 0};
  assignment c = {.n = n, .count = pg_size_product(2 * n, n)};
  c.slack = pg_take(&arena, c.count);
  c.z = pg_take(&arena, c.count);
  c.dslack = pg_take(&arena, c.count);
  c.dz = pg_take(&arena, c.count);
  c.q = pg_take(&arena, 2 * n);
  c.dq = pg_take(&arena, 3 * n);
  c.ones = pg_take(&arena, 2 * n);
  c.work = pg_take(&arena, 2 * n);
  c.whole = (pg_dense){3 * n, 3 * n, 3 * n, pg_take(&arena, pg_size_product(9 * n, n))};
  c.real_count = arena.real_count;
  if (cone->reals) {
    c.Q = (pg_dense){2 * n, 2 * n, 3 * n, c.whole.at};
    c.C = (pg_dense){n, 2 * n, 3 * n, c.whole.at + 2 * n};
    c.H = (pg_dense){n, n, 3 * n, c.C.at + 6 * n * n};
  }
  return c;
}

/* One constraint, with the places of its a, b and p among the unknowns. */
typedef struct pairing {
  size_t index, a, b, p;
  pg_real w;
} pairing;

static inline pairing first_pairing(const pg_cone *cone) {
  return (pairing){0, 0, cone->size, 2 * cone->size, cone->h->weights[0]};
}

static inline bool next_pairing(const pg_cone *cone, pairing *at) {
  size_t n = cone->size;
  if (++at->index % 2 == 0 && ++at->b == 2 * n) {
    at->b = n;
    at->a++;
    at->p++;
  }
  at->w = at->index % 2 ? -at->w : cone->h->weights[at->b - n];
  return at->a < n;
}

static inline pg_real slack_of_pairing(pairing at, const pg_real *q, const pg_real *p) {
  return q[at.a] + q[at.b] - at.w * p[at.a];
}

static pg_real start_assignment(pg_cone *cone, pg_real mu) {
  assignment c = assignment_of(cone);
  pg_real share = cone->weight / (2 * (pg_real)c.n);
  pg_fill(2 * c.n, cone->h->weights[0] * pg_largest(c.n, cone->p) + mu / share / 2, c.q);
  pg_fill(c.count, share, c.z);
  pg_fill(2 * c.count, 0, c.dslack);
  pairing at = first_pairing(cone);
  do
    c.slack[at.index] = slack_of_pairing(at, c.q, cone->p);
  while (next_pairing(cone, &at));
  return (pg_real)c.count;
}

/* Raising every a and lowering every b changes nothing, so the first price is held. The diagonal
 * grows by `margin`, because the Hessian's small eigenvalues are left by cancellation. */
static bool factor_assignment(const pg_cone *cone, const assignment *c, pg_real margin) {
  size_t order = 3 * c->n;
  pg_real *normal = c->whole.at;
  pg_fill(order * order, 0, normal);
  pairing at = first_pairing(cone);
  do {
    pg_real spring = c->z[at.index] / c->slack[at.index];
    normal[at.a + at.a * order] += spring;
    normal[at.b + at.a * order] += spring;
    normal[at.b + at.b * order] += spring;
    normal[at.p + at.a * order] -= spring * at.w;
    normal[at.p + at.b * order] -= spring * at.w;
    normal[at.p + at.p * order] += spring * at.w * at.w;
  } while (next_pairing(cone, &at));
  normal[0] *= 2;
  for (size_t k = 0; k < order; k++)
    normal[k * (order + 1)] =
        (1 + margin) * normal[k * (order + 1)] + (k < 2 * c->n ? 0 : cone->curvature[k - 2 * c->n]);
  return pg_cholesky(c->whole);
}

/* Each try costs a factor, so the margin rises quickly. */
enum { MARGIN_GROWTH = 16 };

static void linearize_assignment(pg_cone *cone) {
  assignment c = assignment_of(cone);
  pg_real margin = 2 * PG_EPSILON;
  while (!factor_assignment(cone, &c, margin) && margin < 1)
    margin *= MARGIN_GROWTH;
  pg_fill(c.n, margin < 1 ? 1 : PG_NAN, cone->curvature);
  pg_fill(2 * c.n, 1, c.ones);
  pg_triangular_solve(c.Q, false, c.ones);
  pg_dense_times(c.C, c.ones, cone->border);
  pg_scale(c.n, -1, cone->border, cone->border);
  cone->stiffness = pg_dot(2 * c.n, c.ones, c.ones);
  cone->level = pg_sum(2 * c.n, c.q);
}

/* Leaves in dq what Q' dq would be if nothing else moved. */
static pg_real aim_assignment(pg_cone *cone, pg_real target, pg_real correction) {
  assignment c = assignment_of(cone);
  pg_fill(2 * c.n, -cone->weight, c.dq);
  pairing at = first_pairing(cone);
  do {
    size_t e = at.index;
    pg_real drift = slack_of_pairing(at, c.q, cone->p) - c.slack[e];
    pg_real z = (target - correction * c.dslack[e] * c.dz[e] - c.z[e] * drift) / c.slack[e];
    c.dslack[e] = drift;
    c.dz[e] = z - c.z[e];
    c.dq[at.a] += z;
    c.dq[at.b] += z;
    cone->base[at.a] += at.w * z;
  } while (next_pairing(cone, &at));
  pg_triangular_solve(c.Q, false, c.dq);
  pg_dense_times(c.C, c.dq, c.work);
  pg_add(c.n, cone->base, 1, c.work, cone->base);
  return cone->level + pg_dot(2 * c.n, c.ones, c.dq);
}

static pg_real follow_assignment(pg_cone *cone) {
  assignment c = assignment_of(cone);
  pg_real crowding = 0;
  pg_dense_transposed_times(c.C, cone->dp, c.work);
  pg_add(2 * c.n, c.work, cone->dw, c.ones, c.work);
  pg_add(2 * c.n, c.dq, -1, c.work, c.dq);
  pg_triangular_solve(c.Q, true, c.dq);
  pairing at = first_pairing(cone);
  do {
    size_t e = at.index;
    pg_real opening = slack_of_pairing(at, c.dq, cone->dp);
    c.dslack[e] += opening;
    c.dz[e] -= c.z[e] / c.slack[e] * opening;
    crowding = pg_max(crowding, pg_max(-c.dslack[e] / c.slack[e], -c.dz[e] / c.z[e]));
  } while (next_pairing(cone, &at));
  return crowding;
}

static pg_real gap_of_assignment(const pg_cone *cone, pg_real step) {
  assignment c = assignment_of(cone);
  return pg_dot_after_step(c.count, c.slack, c.dslack, c.z, c.dz, step);
}

static void move_assignment(pg_cone *cone, pg_real step) {
  assignment c = assignment_of(cone);
  pg_add(2 * c.count, c.slack, step, c.dslack, c.slack); /* and z */
  pg_add(2 * c.n, c.q, step, c.dq, c.q);
}

static void rotate_assignment(const pg_cone *cone, pg_real *v, bool transposed, bool inverse) {
  (inverse ? pg_triangular_solve : pg_triangular_times)(assignment_of(cone).H, !transposed, v);
}

void pg_assignment_cone(pg_cone *cone) {
  cone->real_count = assignment_of(cone).real_count;
  cone->start = start_assignment;
  cone->linearize = linearize_assignment;
  cone->aim = aim_assignment;
  cone->follow = follow_assignment;
  cone->gap = gap_of_assignment;
  cone->move = move_assignment;
  cone->rotate = rotate_assignment;
}
