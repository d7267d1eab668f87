#include "polargen/linear/qp.h"

#include "polargen/base/arena.h"
#include "polargen/base/vector.h"
#include "polargen/linear/dense.h"

/* The scratch space: an orthonormal basis of the constraints in force, their coordinates in it, the
 * factor of Q on the face, and three vectors. */
enum { QP_BASIS, QP_COORDINATES, QP_FACTOR, QP_VECTORS };

/* A gradient under the first share of its terms is rounding. A row or a rate under the second is
 * taken for zero, since dividing by it would magnify that rounding too much. */
#define QP_NOISE PG_MANY_ROUNDINGS
#define QP_NEGLIGIBLE PG_BY_PRECISION(1e-11, 1e-5)

/* A step is taken on less than the noise, and a face is let go only on more, so that the two cannot
 * undo each other. Only a slope that is far from negligible shows a ray to be unbounded. */
#define QP_LEAST_SLOPE (QP_NOISE / 4)
#define QP_LEAST_PULL (8 * QP_NOISE)
#define QP_UNBOUNDED_SLOPE (100 * QP_NEGLIGIBLE)

/* A second try at a factor has this much more shift. The cap on steps only stops a cycle. */
enum { QP_SECOND_SHIFT = 100, QP_BASE_STEPS = 100, QP_STEPS_PER_FACE = 20 };

size_t pg_qp_reals(size_t n) {
  return pg_size_product(3 * n + 3, n);
}

static pg_real *qp_array(const pg_qp *qp, size_t which) {
  return qp->reals + which * qp->n * qp->n;
}

/* Takes out of v what lies in the span of the basis, twice for accuracy. */
static void project_on_face(const pg_qp *qp, pg_real *v, pg_real *coordinates) {
  if (coordinates)
    pg_fill(qp->rank, 0, coordinates);
  for (int pass = 0; pass < 2; pass++)
    for (size_t k = 0; k < qp->rank; k++) {
      const pg_real *unit = qp_array(qp, QP_BASIS) + k * qp->n;
      pg_real along = pg_dot(qp->n, unit, v);
      pg_add(qp->n, v, -along, unit, v);
      if (coordinates)
        coordinates[k] += along;
    }
}

static bool extend_qp_basis(pg_qp *qp, const pg_real *row) {
  size_t n = qp->n;
  if (qp->rank == n)
    return false;
  pg_real *unit = qp_array(qp, QP_BASIS) + qp->rank * n;
  pg_real *coordinates = qp_array(qp, QP_COORDINATES) + qp->rank * n;
  pg_copy(n, row, unit);
  project_on_face(qp, unit, coordinates);
  pg_real length = coordinates[qp->rank] = pg_norm(n, unit);
  if (!(length > QP_NEGLIGIBLE * pg_norm(n, row) / 2))
    return false;
  pg_scale(n, 1 / length, unit, unit);
  qp->rank++;
  return true;
}

static void activate_face(pg_qp *qp, size_t face) {
  if (extend_qp_basis(qp, qp->W + face * qp->n))
    qp->ints[qp->active_count++] = (int)face;
}

static void release_face(pg_qp *qp, size_t place) {
  size_t count = qp->active_count;
  qp->rank -= count - place;
  qp->active_count = place;
  for (size_t k = place + 1; k < count; k++)
    activate_face(qp, (size_t)qp->ints[k]);
}

static pg_real size_of_q(const pg_qp *qp) {
  return qp->Q ? pg_largest(qp->n * qp->n, qp->Q) : 0;
}

static void times_q(const pg_qp *qp, const pg_real *v, pg_real *to) {
  for (size_t i = 0; i < qp->n; i++)
    to[i] = qp->Q ? pg_dot(qp->n, qp->Q + i * qp->n, v) : 0;
}

/* P Q P, for the projection P onto the face, with a shift that lets flat directions dominate. */
static bool factor_shifted(const pg_qp *qp, pg_real shift) {
  size_t n = qp->n;
  pg_real *factor = qp_array(qp, QP_FACTOR), *unit = qp_array(qp, QP_VECTORS) + 2 * n;
  pg_real size = size_of_q(qp) > 0 ? size_of_q(qp) : 1;
  for (size_t j = 0; j < n; j++) {
    pg_real *column = factor + j * n;
    pg_fill(n, 0, unit);
    unit[j] = 1;
    project_on_face(qp, unit, NULL);
    times_q(qp, unit, column);
    project_on_face(qp, column, NULL);
    pg_add(n, column, -size, unit, column);
    column[j] += size * (1 + shift);
  }
  return pg_cholesky((pg_dense){n, n, n, factor});
}

bool pg_factor_qp_face(const pg_qp *qp) {
  pg_real shift = (pg_real)(qp->n + 2) * PG_FEW_ROUNDINGS;
  return factor_shifted(qp, shift) || factor_shifted(qp, QP_SECOND_SHIFT * shift);
}

void pg_qp_response(const pg_qp *qp, pg_real *v) {
  pg_dense factor = {qp->n, qp->n, qp->n, qp_array(qp, QP_FACTOR)};
  project_on_face(qp, v, NULL);
  pg_triangular_solve(factor, false, v);
  pg_triangular_solve(factor, true, v);
  project_on_face(qp, v, NULL);
}

/* The place of the first face, by Bland's rule, whose multiplier is negative, or SIZE_MAX. The
 * gradient's coordinates become the multipliers. */
static size_t find_loose_face(const pg_qp *qp, pg_real *multipliers, pg_real scale) {
  size_t loose = SIZE_MAX, first = qp->rank - qp->active_count;
  for (size_t k = qp->rank; k-- > first;) {
    const pg_real *coordinates = qp_array(qp, QP_COORDINATES) + k * qp->n;
    multipliers[k] /= coordinates[k];
    pg_add(k, multipliers, -multipliers[k], coordinates, multipliers);
    if (multipliers[k] < -QP_LEAST_PULL * scale &&
        (loose == SIZE_MAX || qp->ints[k - first] < qp->ints[loose]))
      loose = k - first;
  }
  return loose;
}

/* Moves u along the direction, to the maximum or to the first face. False if there is neither. */
static bool advance_qp(pg_qp *qp, const pg_real *direction, pg_real slope, pg_real *work) {
  size_t n = qp->n, blocker = SIZE_MAX;
  pg_real length = pg_norm(n, direction);
  times_q(qp, direction, work);
  pg_real curvature = pg_dot(n, direction, work);
  pg_real step =
      curvature > 2 * PG_EPSILON * size_of_q(qp) * length * length ? slope / curvature : PG_INF;
  for (size_t face = 0; face < qp->faces; face++) {
    const pg_real *row = qp->W + face * n;
    pg_real rate = pg_dot(n, row, direction), room = pg_max(qp->w[face] - pg_dot(n, row, qp->u), 0);
    if (rate > QP_NEGLIGIBLE * length && room < step * rate) {
      step = room / rate;
      blocker = face;
    }
  }
  if (step == PG_INF)
    return false;
  pg_add(n, qp->u, step, direction, qp->u);
  if (blocker != SIZE_MAX)
    activate_face(qp, blocker);
  return true;
}

pg_real pg_solve_qp(pg_qp *qp) {
  size_t n = qp->n;
  pg_real *gradient = qp_array(qp, QP_VECTORS), *direction = gradient + n, *work = direction + n;
  qp->rank = qp->active_count = 0;
  for (size_t k = 0; k < qp->equations; k++)
    extend_qp_basis(qp, qp->E + k * n);
  for (size_t steps = 0; steps < QP_BASE_STEPS + QP_STEPS_PER_FACE * (n + qp->faces); steps++) {
    pg_real scale = pg_norm(n, qp->g) + size_of_q(qp) * pg_norm(n, qp->u);
    times_q(qp, qp->u, gradient);
    pg_add(n, qp->g, -1, gradient, gradient);
    pg_copy(n, gradient, direction);
    project_on_face(qp, direction, NULL);
    if (!(pg_norm(n, direction) <= QP_NOISE * scale)) {
      if (!pg_factor_qp_face(qp) || !pg_is_finite(scale))
        return PG_NAN;
      pg_qp_response(qp, direction);
      pg_scale(n, 1 / pg_norm(n, direction), direction, direction);
      pg_real slope = pg_dot(n, gradient, direction);
      if (slope > QP_LEAST_SLOPE * scale && advance_qp(qp, direction, slope, work))
        continue;
      if (slope > QP_UNBOUNDED_SLOPE * scale)
        return PG_INF;
    }
    pg_real value = (pg_dot(n, qp->g, qp->u) + pg_dot(n, gradient, qp->u)) / 2;
    project_on_face(qp, gradient, work);
    size_t loose = find_loose_face(qp, work, scale);
    if (loose == SIZE_MAX)
      return value;
    release_face(qp, loose);
  }
  return PG_NAN;
}
