#include "polargen/functions/plq.h"

#include "polargen/base/vector.h"
#include "polargen/cones/plq_cone.h"
#include "polargen/convex/plq_data.h"
#include "polargen/linear/jacobi.h"

/* What a QP's rounding leaves: of an entry that belongs at zero, of a slope, and of a projection.
 */
#define NOISE_IN_ENTRY (32 * PG_EPSILON)
#define NOISE_IN_SLOPE (1000 * PG_EPSILON)
#define NOISE_IN_PROJECTION PG_BY_PRECISION(1e-12, 3e-5)

/* The range of theta that rounding allows: theta B B' is at least this share of L' L, and the
 * argument at least the second share of what theta adds to it. */
#define LEAST_SHARE_OF_THETA PG_BY_PRECISION(1e-13, 1e-5)
#define LEAST_SHARE_OF_ARGUMENT PG_BY_PRECISION(1e-8, 1e-3)

/* Of a QP for each entry, apart from its cubic term. */
enum { EFFORT_OF_QP = 300 };

/* A QP over u, from zero, with the block's faces and the given ends. */
static pg_qp plq_program(const pg_function *h, const pg_plq_data *d, const pg_real *Q,
                         const pg_real *ends) {
  pg_fill(d->order, 0, d->u);
  return (pg_qp){d->order, d->faces, 0, Q, d->g, d->W, ends, NULL, d->u, d->qp, h->ints, 0, 0};
}

/* g := B r + offset. */
static void load_argument(const pg_plq_data *d, const pg_real *r) {
  pg_rows_times(d->order, d->block, d->B, r, d->g);
  pg_add(d->order, d->g, 1, d->offset, d->g);
}

/* x := p - scale B' u, where what is left of an entry by rounding alone is zero. */
static void step_against_u(const pg_plq_data *d, const pg_real *p, pg_real scale, pg_real *x) {
  for (size_t j = 0; j < d->block; j++) {
    pg_real rest = p[j] - scale * pg_dot(d->order, d->Bt + j * d->order, d->u);
    x[j] = pg_abs(rest) <= NOISE_IN_ENTRY * pg_abs(p[j]) ? 0 : rest;
  }
}

static pg_real plq_value(const pg_function *h, const pg_real *x) {
  pg_plq_data d = pg_plq_data_of(h);
  pg_tally sum = {0, 0};
  for (size_t at = 0; at < h->size; at += d.block) {
    pg_qp qp = plq_program(h, &d, d.LtL, d.w);
    load_argument(&d, x + at);
    pg_add_to_tally(&sum, pg_solve_qp(&qp));
  }
  return pg_total_of(sum);
}

/* Finishes the block at `first` from its QP: x = p - scale B' u, whose derivative is
 * I - scale B' (du/dg) B. */
static void finish_block(const pg_plq_data *d, const pg_qp *qp, pg_real scale, const pg_prox *at,
                         size_t first) {
  size_t k = d->block;
  step_against_u(d, at->p + first, pg_factor_qp_face(qp) ? scale : PG_NAN, at->x + first);
  for (size_t j = 0; j < k; j++) {
    pg_scale(d->order, -scale, d->Bt + j * d->order, d->g);
    pg_qp_response(qp, d->g);
    pg_rows_times(k, d->order, d->Bt, d->g, d->jacobian + j * k);
    d->jacobian[j * (k + 1)] += 1;
  }
  pg_diagonalize(k, d->jacobian, d->rotations + first * k);
  for (size_t j = 0; j < k; j++) {
    pg_real slope = d->jacobian[j * (k + 1)];
    at->slope[first + j] = slope < NOISE_IN_SLOPE ? 0 : pg_min(1, slope);
  }
}

/* The minimisers are the r for which B r + offset - L' L u0 is normal to U at u0. Projecting onto
 * them is dual to a QP over the directions that stay in U from u0. */
static pg_real minimize_block(const pg_function *h, const pg_plq_data *d, const pg_prox *at,
                              size_t first) {
  pg_real near = PG_MANY_ROUNDINGS * pg_norm(d->order, d->least);
  for (size_t i = 0; i < d->faces; i++)
    d->ends[i] = d->w[i] - pg_dot(d->order, d->W + i * d->order, d->least) <= near ? 0 : PG_INF;
  load_argument(d, at->p + first);
  pg_rows_times(d->order, d->order, d->LtL, d->least, d->u);
  pg_add(d->order, d->g, -1, d->u, d->g);
  pg_qp qp = plq_program(h, d, d->BBt, d->ends);
  finish_block(d, &qp, pg_is_finite(pg_solve_qp(&qp)) ? 1 : PG_NAN, at, first);
  return d->least[d->order];
}

static pg_real plq_minimizer(const pg_function *h, const pg_prox *at) {
  pg_plq_data d = pg_plq_data_of(h);
  pg_real sum = 0;
  for (size_t first = 0; first < h->size; first += d.block)
    sum += minimize_block(h, &d, at, first);
  return sum;
}

/* The prox adds theta B B' to the curvature of u. Past the range of theta that rounding allows, it
 * has reached its limit: the projection onto the domain, or onto the minimisers. */
static pg_real prox_block(const pg_function *h, const pg_plq_data *d, const pg_prox *at,
                          size_t first) {
  size_t square = d->order * d->order;
  pg_real theta = at->theta * (at->metric ? at->metric[first] : 1);
  pg_real b_size = pg_largest(square, d->BBt);
  theta = pg_max(theta, LEAST_SHARE_OF_THETA * pg_largest(square, d->LtL) / b_size);
  load_argument(d, at->p + first);
  if (theta * b_size * pg_norm(d->order, d->least) * LEAST_SHARE_OF_ARGUMENT >
      pg_norm(d->order, d->g))
    return minimize_block(h, d, at, first);
  pg_add(square, d->LtL, theta, d->BBt, d->Q);
  pg_qp qp = plq_program(h, d, d->Q, d->w);
  finish_block(d, &qp, pg_is_finite(pg_solve_qp(&qp)) ? theta : PG_NAN, at, first);
  load_argument(d, at->x + first);
  pg_real value = pg_dot(d->order, d->g, d->u);
  pg_rows_times(d->order, d->order, d->L, d->u, d->g);
  return pg_max(0, value - pg_dot(d->order, d->g, d->g) / 2);
}

static pg_real plq_prox(const pg_function *h, const pg_prox *at) {
  pg_plq_data d = pg_plq_data_of(h);
  pg_real sum = 0;
  for (size_t first = 0; first < h->size; first += d.block)
    sum += prox_block(h, &d, at, first);
  return sum;
}

static void plq_rotate(const pg_function *h, pg_real *v, bool back) {
  pg_plq_data d = pg_plq_data_of(h);
  size_t k = d.block;
  for (size_t first = 0; first < h->size; first += k) {
    const pg_real *rotation = d.rotations + first * k;
    pg_fill(k, 0, d.jacobian);
    for (size_t i = 0; i < k; i++)
      for (size_t j = 0; j < k; j++)
        d.jacobian[i] += rotation[back ? j * k + i : i * k + j] * v[first + j];
    pg_copy(k, d.jacobian, v + first);
  }
}

static void plq_tie(const pg_function *h, pg_real *values) {
  size_t k = h->shape[0];
  for (size_t first = 0; first < h->size; first += k)
    pg_fill(k, pg_sum(k, values + first) / (pg_real)k, values + first);
}

/* The value is finite where g = B r + offset gains nothing along the rays of U on which L vanishes.
 * Leaves in u the ray that B' takes to the way back into that domain. */
static pg_real find_way_out(const pg_function *h, const pg_plq_data *d) {
  pg_fill(d->faces, 0, d->ends);
  pg_qp qp = plq_program(h, d, d->BBt, d->ends);
  qp.E = d->L;
  qp.equations = d->order;
  return pg_solve_qp(&qp);
}

static void plq_clip(const pg_function *h, pg_real *x) {
  pg_plq_data d = pg_plq_data_of(h);
  for (size_t first = 0; first < h->size; first += d.block) {
    load_argument(&d, x + first);
    step_against_u(&d, x + first, pg_is_finite(find_way_out(h, &d)) ? 1 : PG_NAN, x + first);
  }
}

/* Leaves in u the point of the cone that U generates for which B' u is nearest to s. Returns
 * whether any face holds it. */
static bool lift_to_cone(const pg_function *h, const pg_plq_data *d, const pg_real *s) {
  for (size_t i = 0; i < d->faces; i++)
    d->ends[i] = d->w[i] == 0 ? 0 : PG_INF;
  pg_qp qp = plq_program(h, d, d->BBt, d->ends);
  pg_rows_times(d->order, d->block, d->B, s, d->g);
  if (!pg_is_finite(pg_solve_qp(&qp)))
    pg_fill(d->order, PG_NAN, d->u);
  return qp.active_count > 0;
}

static void plq_clip_dual(const pg_function *h, pg_real *s) {
  pg_plq_data d = pg_plq_data_of(h);
  for (size_t first = 0; first < h->size; first += d.block) {
    if (!lift_to_cone(h, &d, s + first))
      continue;
    pg_real noise = NOISE_IN_PROJECTION * pg_norm(d.block, s + first);
    step_against_u(&d, s + first, 1, d.jacobian);
    if (!(pg_norm(d.block, d.jacobian) <= noise))
      pg_rows_times(d.block, d.order, d.Bt, d.u, s + first);
  }
}

/* The least t with W u <= t w for some u with B' u = s: a linear program, which leaves that u. */
static pg_real polar_of_block(const pg_function *h, const pg_plq_data *d, const pg_real *s) {
  size_t n = d->order;
  pg_real t = 0, unit = pg_largest(d->faces, d->w);
  lift_to_cone(h, d, s);
  for (size_t i = 0; i < d->faces; i++)
    if (d->w[i] > 0)
      t = pg_max(t, pg_dot(n, d->W + i * n, d->u) / d->w[i]);
  if (!(t > 0) || n == d->block)
    return t;
  pg_fill(n, 0, d->g);
  pg_fill(d->faces + 1, 0, d->ends);
  d->u[n] = t * unit;
  d->g[n] = -1;
  pg_qp qp = {n + 1, d->faces + 1, d->block, NULL,
              d->g,  d->lifted,    d->ends,  d->lifted + (d->faces + 1) * (n + 1),
              d->u,  d->qp,        h->ints,  0,
              0};
  return pg_max(0, -pg_solve_qp(&qp) / unit);
}

static pg_real plq_polar(const pg_function *h, const pg_real *s) {
  pg_plq_data d = pg_plq_data_of(h);
  pg_real largest = 0;
  for (size_t first = 0; first < h->size && largest >= 0; first += d.block)
    largest = pg_max(largest, polar_of_block(h, &d, s + first));
  return largest;
}

/* The greatest <offset, u> - |L u|^2 / 2 over the u in U that have the B' u of d->u. */
static pg_real best_lift(const pg_function *h, const pg_plq_data *d) {
  pg_qp qp = {d->order, d->faces, d->block, d->LtL,  d->offset, d->W, d->w,
              d->Bt,    d->u,     d->qp,    h->ints, 0,         0};
  return pg_solve_qp(&qp);
}

static pg_real plq_conjugate(const pg_function *h, const pg_real *s) {
  pg_plq_data d = pg_plq_data_of(h);
  pg_tally sum = {0, 0};
  for (size_t first = 0; first < h->size; first += d.block)
    pg_add_to_tally(&sum, -(polar_of_block(h, &d, s + first) >= 0 ? best_lift(h, &d) : PG_NAN));
  return pg_total_of(sum);
}

pg_plq_terms pg_plq_blank(pg_function *h) {
  pg_plq_data d = pg_plq_data_of(h);
  pg_fill((size_t)(d.LtL - d.W), 0, d.W);
  return (pg_plq_terms){d.W, d.w, d.L, d.B, d.offset};
}

static void multiply_out_terms(const pg_plq_data *d) {
  size_t n = d->order, k = d->block;
  pg_fill(n * n, 0, d->LtL);
  for (size_t i = 0; i < n; i++) {
    pg_rows_times(n, k, d->B, d->B + i * k, d->BBt + i * n);
    for (size_t j = 0; j < n; j++)
      pg_add(n, d->LtL + j * n, d->L[i * n + j], d->L + i * n, d->LtL + j * n);
    for (size_t j = 0; j < k; j++)
      d->Bt[j * n + i] = d->B[i * k + j];
  }
}

/* In the lifted rows t counts in units of the largest w, so that they are well scaled. */
static void scale_and_lift_faces(const pg_plq_data *d) {
  size_t n = d->order;
  for (size_t i = 0; i < d->faces; i++) {
    pg_real length = pg_norm(n, d->W + i * n);
    pg_scale(n, length > 0 ? 1 / length : 0, d->W + i * n, d->W + i * n);
    d->w[i] = length > 0 ? d->w[i] / length : 0;
  }
  pg_real unit = pg_largest(d->faces, d->w);
  pg_fill((d->faces + 1 + d->block) * (n + 1), 0, d->lifted);
  for (size_t i = 0; i <= d->faces; i++) {
    pg_real *row = d->lifted + i * (n + 1);
    pg_copy(i < d->faces ? n : 0, d->W + i * n, row);
    row[n] = -1;
    if (i < d->faces)
      row[n] = d->w[i] > 0 ? -d->w[i] / unit : 0;
    pg_scale(n + 1, 1 / pg_max(pg_norm(n + 1, row), 1), row, row);
  }
  for (size_t j = 0; j < d->block; j++)
    pg_copy(n, d->Bt + j * n, d->lifted + (d->faces + 1 + j) * (n + 1));
}

/* Drops the kernels that these terms give nothing to do. */
static void drop_idle_kernels(pg_function *h, const pg_plq_data *d) {
  bool has_cone = false, has_domain = false;
  for (size_t i = 0; i < d->faces; i++)
    has_cone = has_cone || d->w[i] == 0;
  for (size_t j = 0; j < 2 * d->block && !has_domain; j++) {
    pg_scale(d->order, j % 2 ? -1 : 1, d->Bt + j / 2 * d->order, d->g);
    has_domain = !(find_way_out(h, d) <= PG_EPSILON);
  }
  if (!has_cone && h->kernels.clip_dual == plq_clip_dual)
    h->kernels.clip_dual = NULL;
  if (!has_domain && h->kernels.clip == plq_clip)
    h->kernels.clip = NULL;
}

bool pg_plq_prepare(pg_function *h, pg_error *error) {
  pg_plq_data d = pg_plq_data_of(h);
  if (!pg_is_finite(pg_largest((size_t)(d.LtL - d.W), d.W)))
    return pg_refuse(error, "plq", "must have finite terms", PG_NO_INDEX);
  multiply_out_terms(&d);
  scale_and_lift_faces(&d);
  pg_fill(d.order, 0, d.u);
  d.least[d.order] = best_lift(h, &d);
  pg_copy(d.order, d.u, d.least);
  if (!pg_is_finite(d.least[d.order]))
    return pg_refuse(error, "plq", "must be finite somewhere", PG_NO_INDEX);
  drop_idle_kernels(h, &d);
  return true;
}

void pg_plq(pg_function *h, size_t block, size_t order, size_t faces) {
  h->kernels = (pg_kernels){.value = plq_value,
                            .prox = plq_prox,
                            .minimizer = plq_minimizer,
                            .rotate = block > 1 ? plq_rotate : NULL,
                            .clip = plq_clip,
                            .clip_dual = plq_clip_dual,
                            .polar = plq_polar,
                            .conjugate = plq_conjugate,
                            .tie = block > 1 ? plq_tie : NULL};
  h->shape[0] = block;
  h->shape[1] = order;
  h->shape[2] = faces;
  if (PG_HAS_INTERIOR)
    h->cone = pg_plq_cone;
  h->effort = EFFORT_OF_QP + (pg_real)order * (pg_real)order * (pg_real)order;
  h->real_count = pg_plq_data_of(h).real_count;
  h->int_count = order + 1;
}
