#include "polargen/cones/plq_cone.h"

#include "polargen/base/vector.h"
#include "polargen/convex/plq_data.h"
#include "polargen/linear/dense.h"

/* A block has U = weight u, q for u in the curved term, and slack = weight w - W U with multipliers
 * z:
 *
 *   B p + offset = L' L q + W' z,   weight q = U,   slack z = mu,   level = |L q|^2 / 2 + <w, z>.
 *
 * U responds through M = L' L / weight + W' diag(z / slack) W. */
typedef struct plq_block {
  pg_real *U, *dU, *q, *dq, *mean; /* `mean` is the derivative of U in the weight */
  pg_real *slack, *z, *dslack, *dz;
  pg_dense m_factor, h_factor; /* of M, and of the Hessian in p */
  pg_real *rows;               /* shared by all blocks */
  size_t first, real_count;
} plq_block;

static plq_block plq_block_of(const pg_cone *cone, size_t first) {
  size_t k = cone->h->shape[0], n = cone->h->shape[1], faces = cone->h->shape[2];
  size_t each = 5 * n + 4 * faces + n * n + k * k;
  pg_arena arena = {cone->reals, NULL, 0, 0};
  plq_block b = {.first = first, .rows = pg_take(&arena, (n + faces + 1) * n)};
  pg_take(&arena, pg_size_product(first / k, each));
  b.real_count = arena.real_count;
  b.U = pg_take(&arena, n);
  b.dU = pg_take(&arena, n);
  b.q = pg_take(&arena, n);
  b.dq = pg_take(&arena, n);
  b.mean = pg_take(&arena, n);
  b.slack = pg_take(&arena, faces);
  b.z = pg_take(&arena, faces);
  b.dslack = pg_take(&arena, faces);
  b.dz = pg_take(&arena, faces);
  b.m_factor = (pg_dense){n, n, n, pg_take(&arena, n * n)};
  b.h_factor = (pg_dense){k, k, k, pg_take(&arena, k * k)};
  return b;
}

static void solve_with_m(const plq_block *b, pg_real *v) {
  pg_triangular_solve(b->m_factor, false, v);
  pg_triangular_solve(b->m_factor, true, v);
}

static pg_real face_times(const pg_plq_data *d, size_t face, const pg_real *v) {
  return pg_dot(d->order, d->W + face * d->order, v);
}

/* <x, L' L y>. */
static pg_real curved_dot(const pg_plq_data *d, const pg_real *x, const pg_real *y) {
  pg_rows_times(d->order, d->order, d->LtL, y, d->g);
  return pg_dot(d->order, x, d->g);
}

/* A face's multiplier starts at this share of the argument's length, since p may soon press on it.
 */
#define FIRST_PULL PG_REAL(0.25)

/* U starts at zero. A face through zero gets a slack that it does not yet have. */
static pg_real start_plq(pg_cone *cone, pg_real mu) {
  pg_plq_data d = pg_plq_data_of(cone->h);
  pg_real l_size = pg_largest(d.order * d.order, d.L),
          widest = cone->weight * pg_largest(d.faces, d.w);
  pg_fill(cone->real_count, 0, cone->reals);
  cone->curved = l_size > 0;
  for (size_t first = 0; first < cone->size; first += d.block) {
    plq_block b = plq_block_of(cone, first);
    pg_real length = pg_norm(d.order, d.offset) +
                     pg_largest(d.order * d.block, d.B) *
                         (pg_norm(d.block, cone->p + first) + cone->curvature[first]);
    pg_real loose = pg_min(pg_sqrt(mu * cone->weight) / l_size, widest > 0 ? widest : mu / length);
    for (size_t i = 0; i < d.faces; i++) {
      b.slack[i] = d.w[i] > 0 ? cone->weight * d.w[i] : loose;
      b.z[i] = mu / b.slack[i] + (d.w[i] > 0 ? length * FIRST_PULL : 0);
    }
  }
  size_t walls = cone->size / d.block * d.faces;
  return (pg_real)walls;
}

/* The trace is this share of the root of the weakest spring, so that its square is near rounding.
 * The cap stands in where there is no spring. */
#define TRACE_OF_FACTOR PG_BY_PRECISION(1e-7, 1e-3)
#define STIFFEST_ROOT PG_REAL(1e10)

/* Factors M, and finds `mean`. The trace on the diagonal stands in for any direction of u that
 * nothing holds. */
static void factor_plq_block(const pg_cone *cone, const pg_plq_data *d, const plq_block *b) {
  size_t n = d->order;
  pg_real least = PG_INF;
  pg_scale(n * n, 1 / pg_sqrt(cone->weight), d->L, b->rows);
  pg_rows_times(n, n, d->LtL, b->q, b->mean);
  pg_scale(n, 1 / cone->weight, b->mean, b->mean);
  for (size_t i = 0; i < d->faces; i++) {
    pg_real spring = b->z[i] / b->slack[i];
    pg_scale(n, pg_sqrt(spring), d->W + i * n, b->rows + (n + i) * n);
    pg_add(n, b->mean, spring * d->w[i], d->W + i * n, b->mean);
    least = pg_min(least, pg_sqrt(spring));
  }
  least = cone->curved ? pg_min(least, pg_largest(n * n, b->rows)) : least;
  pg_fill(n * n, 0, b->m_factor.at);
  for (size_t i = 0; i < n; i++)
    b->m_factor.at[i * (n + 1)] = TRACE_OF_FACTOR * pg_min(least, STIFFEST_ROOT);
  pg_add_gram_to_factor((pg_dense){n, n + d->faces, n, b->rows}, true, b->m_factor);
  solve_with_m(b, b->mean);
}

/* The Hessian is the given diagonal plus B' M^-1 B. */
static void factor_plq_hessian(pg_cone *cone, const pg_plq_data *d, const plq_block *b) {
  size_t n = d->order, k = d->block;
  pg_copy(k * n, d->Bt, b->rows);
  pg_fill(k * k, 0, b->h_factor.at);
  for (size_t j = 0; j < k; j++) {
    pg_triangular_solve(b->m_factor, false, b->rows + j * n);
    b->h_factor.at[j * (k + 1)] = pg_sqrt(cone->curvature[b->first + j]);
  }
  pg_add_gram_to_factor((pg_dense){n, k, n, b->rows}, false, b->h_factor);
  pg_fill(k, cone->rotate ? 1 : b->h_factor.at[0] * b->h_factor.at[0], cone->curvature + b->first);
}

static void linearize_plq(pg_cone *cone) {
  pg_plq_data d = pg_plq_data_of(cone->h);
  cone->stiffness = cone->level = 0;
  for (size_t first = 0; first < cone->size; first += d.block) {
    plq_block b = plq_block_of(cone, first);
    factor_plq_block(cone, &d, &b);
    factor_plq_hessian(cone, &d, &b);
    pg_rows_times(d.block, d.order, d.Bt, b.mean, cone->border + first);
    pg_add(d.order, b.q, -1, b.mean, d.u);
    cone->stiffness += curved_dot(&d, d.u, d.u) / cone->weight;
    cone->level += curved_dot(&d, b.q, b.q) / 2 + pg_dot(d.faces, d.w, b.z);
    for (size_t i = 0; i < d.faces; i++) {
      pg_real stretch = d.w[i] - face_times(&d, i, b.mean);
      cone->stiffness += b.z[i] / b.slack[i] * stretch * stretch;
    }
  }
}

static pg_real aim_plq(pg_cone *cone, pg_real target, pg_real correction) {
  pg_plq_data d = pg_plq_data_of(cone->h);
  size_t n = d.order;
  pg_real level = 0;
  for (size_t first = 0; first < cone->size; first += d.block) {
    plq_block b = plq_block_of(cone, first);
    level -= curved_dot(&d, b.q, b.q) / 2;
    level += curved_dot(&d, b.q, b.U) / cone->weight; /* which leaves L' L U in d.g */
    pg_rows_times(n, d.block, d.B, cone->p + first, b.dU);
    for (size_t j = 0; j < n; j++)
      b.dU[j] += d.offset[j] - d.g[j] / cone->weight;
    for (size_t i = 0; i < d.faces; i++) {
      pg_real drift = cone->weight * d.w[i] - face_times(&d, i, b.U) - b.slack[i];
      pg_real z = (target - correction * b.dslack[i] * b.dz[i] - b.z[i] * drift) / b.slack[i];
      b.dslack[i] = drift;
      b.dz[i] = z - b.z[i];
      pg_add(n, b.dU, -z, d.W + i * n, b.dU);
      level += d.w[i] * z;
    }
    level += pg_dot(n, b.mean, b.dU);
    solve_with_m(&b, b.dU);
    pg_add(n, b.U, 1, b.dU, d.u);
    for (size_t j = 0; j < d.block; j++)
      cone->base[first + j] += pg_dot(n, d.Bt + j * n, d.u);
  }
  return level;
}

static pg_real follow_plq(pg_cone *cone) {
  pg_plq_data d = pg_plq_data_of(cone->h);
  pg_real crowding = 0;
  for (size_t first = 0; first < cone->size; first += d.block) {
    plq_block b = plq_block_of(cone, first);
    pg_rows_times(d.order, d.block, d.B, cone->dp + first, d.u);
    solve_with_m(&b, d.u);
    for (size_t j = 0; j < d.order; j++) {
      b.dU[j] += d.u[j] + b.mean[j] * cone->dw;
      b.dq[j] = (b.U[j] + b.dU[j] - b.q[j] * cone->dw) / cone->weight - b.q[j];
    }
    for (size_t i = 0; i < d.faces; i++) {
      pg_real opening = cone->dw * d.w[i] - face_times(&d, i, b.dU);
      b.dslack[i] += opening;
      b.dz[i] -= b.z[i] / b.slack[i] * opening;
      crowding = pg_max(crowding, pg_max(-b.dslack[i] / b.slack[i], -b.dz[i] / b.z[i]));
    }
  }
  return crowding;
}

static pg_real gap_of_plq(const pg_cone *cone, pg_real step) {
  pg_real gap = 0;
  for (size_t first = 0; first < cone->size; first += cone->h->shape[0]) {
    plq_block b = plq_block_of(cone, first);
    gap += pg_dot_after_step(cone->h->shape[2], b.slack, b.dslack, b.z, b.dz, step);
  }
  return gap;
}

static pg_real bend_of_plq(const pg_cone *cone, pg_real step) {
  pg_plq_data d = pg_plq_data_of(cone->h);
  pg_real bend = 0;
  for (size_t first = 0; first < cone->size; first += d.block) {
    const pg_real *dq = plq_block_of(cone, first).dq;
    bend += curved_dot(&d, dq, dq);
  }
  return step * step * bend / 2;
}

static void move_plq(pg_cone *cone, pg_real step) {
  size_t n = cone->h->shape[1], faces = cone->h->shape[2];
  for (size_t first = 0; first < cone->size; first += cone->h->shape[0]) {
    plq_block b = plq_block_of(cone, first);
    pg_add(n, b.U, step, b.dU, b.U);
    pg_add(n, b.q, step, b.dq, b.q);
    pg_add(faces, b.slack, step, b.dslack, b.slack);
    pg_add(faces, b.z, step, b.dz, b.z);
  }
}

/* T is the transpose of the Hessian's factor. */
static void rotate_plq_cone(const pg_cone *cone, pg_real *v, bool transposed, bool inverse) {
  size_t k = cone->h->shape[0];
  plq_block b = plq_block_of(cone, 0);
  size_t each = plq_block_of(cone, k).real_count - b.real_count;
  for (size_t first = 0; first < cone->size; first += k, b.h_factor.at += each) {
    if (inverse)
      pg_triangular_solve(b.h_factor, !transposed, v + first);
    else
      pg_triangular_times(b.h_factor, !transposed, v + first);
  }
}

void pg_plq_cone(pg_cone *cone) {
  cone->real_count = plq_block_of(cone, cone->size).real_count;
  cone->start = start_plq;
  cone->linearize = linearize_plq;
  cone->aim = aim_plq;
  cone->follow = follow_plq;
  cone->gap = gap_of_plq;
  cone->bend = bend_of_plq;
  cone->move = move_plq;
  cone->rotate = cone->h->shape[0] > 1 ? rotate_plq_cone : NULL;
}
