#include "polargen/schedule/mend.h"

/* Clipping y may spoil what a round has mended, so there are a few. Each aims this many times under
 * what counts as rounding, and its conjugate gradients converge long before their cap unless the
 * free columns are nearly dependent. */
enum { REPAIR_ROUNDS = 4, REPAIR_MARGIN = 100, REPAIR_STEPS = 50 };

/* The xi at which the outliers' entries of y are pinned. A fit has no xi of its own. */
static pg_real xi_to_pin(const pg_problem *p, const pg_point *point) {
  pg_real least = pg_polar_of(p->g, point->y);
  if (!p->g->kernels.conjugate)
    return least;
  return pg_max(least, p->goal == PG_MEET_SIGMA ? point->xi : 1);
}

/* How far each entry of y may move: not past zero, so that it keeps its sign, and with outliers not
 * past the slope at which they are pinned. */
static void measure_room(const pg_problem *p, const pg_point *point, pg_real *room) {
  const pg_real *y = point->y, *weights = p->g->weights;
  for (size_t i = 0; i < p->m; i++)
    room[i] = pg_abs(y[i]);
  if (p->far.count == 0)
    return;
  pg_real xi = xi_to_pin(p, point);
  for (size_t i = 0; i < p->m; i++) {
    pg_real wall = xi * pg_abs(p->far.slopes[y[i] > 0]) * (weights ? weights[i] : 1);
    room[i] = pg_max(0, pg_min(wall - room[i], room[i]));
  }
}

void pg_admit_dual(const pg_problem *p, const pg_point *point, pg_real *work) {
  pg_real *y = point->y, *column = work, *room = work + p->m;
  if (p->g->kernels.clip_dual)
    p->g->kernels.clip_dual(p->g, y);
  if (p->far.count > 0)
    pg_pin(&p->far, p->g, p->c, xi_to_pin(p, point), y);
  if (p->first == 0)
    return;
  pg_copy_column(&p->K, 0, 0, p->m, column);
  measure_room(p, point, room);
  pg_real total = pg_sum(p->m, room), share = total > 0 ? pg_dot(p->m, column, y) / total : 0;
  for (size_t i = 0; i < p->m; i++)
    y[i] -= share * column[i] * room[i];
  if (p->g->kernels.clip_dual && p->g->kernels.tie)
    p->g->kernels.clip_dual(p->g, y);
}

/* Conjugate gradients for the least change of y, in the metric of its room, that takes `violation`
 * out of the entries of K' y whose `metric` is not zero. */
static void cancel_violation(const pg_problem *p, const pg_point *point, pg_real *violation,
                             const pg_real *metric, pg_real *work, pg_arena scratch) {
  size_t m = p->m, n = p->n;
  pg_real *direction = work, *image = work + n, *change = pg_take(&scratch, m);
  pg_real *weights = pg_take(&scratch, m), *y = point->y, last = PG_INF, y_norm = pg_norm(m, y);
  measure_room(p, point, weights);
  pg_fill(n, 0, direction);
  for (int step = 0; step < REPAIR_STEPS && !pg_is_rounding(p, violation, y_norm / REPAIR_MARGIN);
       step++) {
    pg_multiply(n, metric, violation, image);
    pg_real size = pg_dot(n, image, violation);
    pg_add(n, image, size / last, direction, direction);
    pg_times(&p->K, direction, change);
    pg_multiply(m, weights, change, change);
    pg_transposed_times(&p->K, change, image);
    pg_real length = size / pg_dot(n, direction, image);
    if (!(length > 0 && length < PG_INF) || pg_must_stop(p->watch))
      return;
    pg_add(m, y, -length, change, y);
    for (size_t j = 0; j < n; j++)
      violation[j] -= metric[j] > 0 ? length * image[j] : 0;
    last = size;
  }
}

size_t pg_repair_needs(size_t m, size_t n) {
  return pg_size_sum(pg_size_product(2, m), n);
}

void pg_repair_dual(const pg_problem *p, const pg_point *point, pg_real *work, pg_arena scratch) {
  pg_real *violation = work, *metric = pg_take(&scratch, p->n);
  pg_fill(p->n, 0, metric);
  pg_copy(p->first, p->metric, metric);
  for (int round = 0;; round++) {
    pg_transposed_times(&p->K, point->y, point->s);
    pg_find_violation(p, point, violation, work + p->n);
    if (round == REPAIR_ROUNDS || pg_is_rounding(p, violation, pg_norm(p->m, point->y)))
      return;
    for (size_t j = 0; j < p->n; j++)
      metric[j] = violation[j] != 0 ? p->metric[j] : metric[j];
    cancel_violation(p, point, violation, metric, work + p->n, scratch);
    if (p->g->kernels.clip_dual)
      p->g->kernels.clip_dual(p->g, point->y);
  }
}
