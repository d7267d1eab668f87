#include "polargen/low_rank/quasi_newton.h"

/* A short column's curvature is the weight less an eigenvalue of S: about this share of it. */
#define USUAL_SLACK PG_REAL(0.25)

/* W^H W changes little in this many steps. */
enum { STEPS_BETWEEN_METRICS = 8 };

/* Wolfe's conditions, with the usual constants for a quasi-Newton method. */
#define WOLFE_FALL PG_REAL(1e-4)
#define WOLFE_BEND PG_REAL(0.9)

/* A search grows its step by this, keeps this share of a bracket from each end, and gives up. */
enum { STEP_GROWTH = 4, MOST_STEP_TRIALS = 25 };
#define BRACKET_MARGIN PG_REAL(0.05)

void pg_take_quasi_newton(pg_quasi_newton *q, pg_merit *merit, size_t rank, pg_arena *arena) {
  const pg_lifting *l = merit->l;
  *q = (pg_quasi_newton){.merit = merit, .w = pg_take_factor(l, rank, arena)};
  q->w.cols = 0;
  q->gradient = pg_take_factor(l, rank, arena).at;
  q->row_weights = pg_take(arena, l->length);
  q->direction = pg_take_factor(l, rank, arena).at;
  q->turned = pg_take_factor(l, rank, arena).at;
  q->spare = pg_take_factor(l, rank, arena).at;
  q->steps = pg_take_factor(l, PG_SECANT_PAIRS * rank, arena).at;
  q->changes = pg_take_factor(l, PG_SECANT_PAIRS * rank, arena).at;
  q->products = pg_take(arena, PG_SECANT_PAIRS);
  q->axes = pg_take_tile(arena, l->parts, rank, rank).at;
  q->curvatures = pg_take(arena, rank);
  q->work = pg_take(arena, pg_tile_work(rank));
}

void pg_forget_pairs(pg_quasi_newton *q) {
  q->pairs = 0;
  q->scale = 1;
}

/* Each pair gets zeros in the new columns. */
void pg_widen_factor(pg_quasi_newton *q, size_t count) {
  size_t before = pg_tile_size(q->w);
  q->w.cols += count;
  size_t size = pg_tile_size(q->w);
  for (size_t k = pg_fewer(q->pairs, PG_SECANT_PAIRS); k-- > 0;) {
    pg_copy(before, q->steps + k * before, q->steps + k * size);
    pg_copy(before, q->changes + k * before, q->changes + k * size);
    pg_fill(size - before, 0, q->steps + k * size + before);
    pg_fill(size - before, 0, q->changes + k * size + before);
  }
}

/* ---- The first guess at the Hessian ---- */

static pg_tile axes_of(const pg_quasi_newton *q) {
  return pg_tile_at(q->w.parts, q->w.cols, q->w.cols, q->axes);
}

static void renew_metric(pg_quasi_newton *q) {
  pg_tile_product(1, q->w, PG_ADJOINT, q->w, PG_AS_IS, 0, axes_of(q));
  pg_tile_eigen(axes_of(q), true, q->curvatures, q->work);
  pg_real curvature = pg_curvature_of(q->merit);
  for (size_t k = 0; k < q->w.cols; k++)
    q->curvatures[k] = curvature * pg_max(0, q->curvatures[k]);
}

/* to := the inverse of that guess times `from`, which may be `to`. */
static void divide_by_metric(const pg_quasi_newton *q, pg_real *from, pg_real *to) {
  size_t parts = q->w.parts, rows = q->w.rows, rank = q->w.cols;
  pg_tile turned = pg_tile_at(parts, rows, rank, q->turned);
  pg_real slack = USUAL_SLACK * pg_scale_of_weight(q->merit);
  pg_tile_product(1, pg_tile_at(parts, rows, rank, from), PG_AS_IS, axes_of(q), PG_AS_IS, 0,
                  turned);
  for (size_t k = 0; k < rank; k++)
    for (size_t part = 0; part < parts; part++) {
      pg_real *column = pg_tile_column(turned, k) + part;
      for (size_t i = 0; i < rows; i++)
        column[i * parts] /= q->curvatures[k] * q->row_weights[i] + slack;
    }
  pg_tile_product(1 / (2 * q->merit->l->share), turned, PG_AS_IS, axes_of(q), PG_ADJOINT, 0,
                  pg_tile_at(parts, rows, rank, to));
}

static pg_real square_in_metric(const pg_quasi_newton *q, pg_real *v) {
  divide_by_metric(q, v, q->spare);
  return pg_dot(pg_tile_size(q->w), v, q->spare);
}

static pg_real residual_of_descent(const pg_quasi_newton *q, pg_real caution) {
  pg_real square = square_in_metric(q, q->gradient) / (2 * q->merit->l->share);
  return pg_sqrt(square * caution * pg_curvature_of(q->merit)) / pg_scale_of_weight(q->merit);
}

/* ---- One step ---- */

static void find_quasi_newton_direction(pg_quasi_newton *q) {
  size_t size = pg_tile_size(q->w), held = pg_fewer(q->pairs, PG_SECANT_PAIRS);
  pg_real shares[PG_SECANT_PAIRS], *d = q->direction;
  pg_scale(size, -1, q->gradient, d);
  for (size_t age = 0; age < held; age++) {
    size_t k = (q->pairs - 1 - age) % PG_SECANT_PAIRS;
    shares[k] = pg_dot(size, q->steps + k * size, d) / q->products[k];
    pg_add(size, d, -shares[k], q->changes + k * size, d);
  }
  divide_by_metric(q, d, d);
  pg_scale(size, q->scale, d, d);
  for (size_t age = held; age-- > 0;) {
    size_t k = (q->pairs - 1 - age) % PG_SECANT_PAIRS;
    pg_real back = pg_dot(size, q->changes + k * size, d) / q->products[k];
    pg_add(size, d, shares[k] - back, q->steps + k * size, d);
  }
}

typedef struct line_point {
  pg_real at, value, slope;
} line_point;

static line_point try_step(pg_quasi_newton *q, const pg_real *from, pg_real at) {
  pg_add(pg_tile_size(q->w), from, at, q->direction, q->w.at);
  q->value = pg_evaluate_merit(q->merit, q->w, q->gradient);
  return (line_point){at, q->value, pg_dot(pg_tile_size(q->w), q->gradient, q->direction)};
}

/* Where the values differ only by rounding, the slopes tell, as they would for a parabola. */
static bool falls_enough(line_point start, line_point trial, pg_real rounding) {
  if (pg_abs(trial.value - start.value) <= rounding)
    return trial.slope <= (2 * WOLFE_FALL - 1) * start.slope;
  return trial.value <= start.value + WOLFE_FALL * trial.at * start.slope;
}

static pg_real step_in_bracket(line_point low, line_point high) {
  pg_real share = low.slope / (low.slope - high.slope);
  share = share > 0 && share < 1 ? share : PG_REAL(0.5);
  return low.at + (high.at - low.at) * pg_clamp(share, BRACKET_MARGIN, 1 - BRACKET_MARGIN);
}

/* Returns the step that W has taken from `from`, which is 0 after a failure. */
static pg_real search_along_direction(pg_quasi_newton *q, const pg_real *from) {
  const line_point start = {0, q->value, pg_dot(pg_tile_size(q->w), q->gradient, q->direction)};
  pg_real rounding = q->merit->rounding, at = 1;
  line_point low = start, high = {PG_INF, PG_INF, PG_INF};
  for (int k = 0; k < MOST_STEP_TRIALS && start.slope < 0 && !pg_must_stop(q->merit->l->watch);
       k++) {
    line_point trial = try_step(q, from, at);
    if (!falls_enough(start, trial, rounding))
      high = trial;
    else if (trial.slope < WOLFE_BEND * start.slope)
      low = trial;
    else
      return at;
    at = high.at < PG_INF ? step_in_bracket(low, high) : STEP_GROWTH * at;
  }
  pg_copy(pg_tile_size(q->w), from, q->w.at);
  q->value = pg_evaluate_merit(q->merit, q->w, q->gradient);
  return 0;
}

/* The oldest pair's room holds the old W and its gradient during the search. */
static bool take_quasi_newton_step(pg_quasi_newton *q) {
  size_t size = pg_tile_size(q->w), k = q->pairs % PG_SECANT_PAIRS;
  pg_real *step = q->steps + k * size, *change = q->changes + k * size;
  find_quasi_newton_direction(q);
  pg_copy(size, q->w.at, step);
  pg_copy(size, q->gradient, change);
  pg_real at = search_along_direction(q, step);
  pg_scale(size, at, q->direction, step);
  pg_add(size, q->gradient, -1, change, change);
  q->products[k] = pg_dot(size, step, change);
  if (!(q->products[k] > 0)) {
    pg_forget_pairs(q);
    return false;
  }
  q->scale = q->products[k] / square_in_metric(q, change);
  q->pairs++;
  return true;
}

pg_real pg_descend_merit(pg_quasi_newton *q, pg_scheduler *s, pg_descent_goal goal) {
  pg_reset_shortcut(&q->merit->shortcut);
  q->value = pg_evaluate_merit(q->merit, q->w, q->gradient);
  for (long step = 0; q->w.cols > 0; step++) {
    if (step % STEPS_BETWEEN_METRICS == 0)
      renew_metric(q);
    pg_real residual = residual_of_descent(q, goal.caution);
    if (!(residual > pg_max(goal.least, goal.share_of_move * q->merit->move)) ||
        step == goal.most_steps || !pg_count_step(s, false) || !take_quasi_newton_step(q))
      return residual;
  }
  return 0;
}
