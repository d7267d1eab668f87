#include "polargen/methods/chambolle_pock.h"

#include "polargen/base/vector.h"
#include "polargen/methods/dual_sets.h"

/* From cuPDLPx. Both steps are this share of the longest that converges. A restart is due when the
 * error has fallen to the second share of its first value, or is under the third and rising, or
 * when the last was over the fourth share of all steps ago. */
#define STEP_SHARE PG_REAL(0.998)
#define SUFFICIENT_DECAY PG_REAL(0.2)
#define NECESSARY_DECAY PG_REAL(0.8)
#define LONGEST_RUN PG_REAL(0.36)

enum {
  SHORTEST_RUN = 4,      /* fewer steps say nothing of the distances that set the balance */
  LARGEST_REBALANCE = 4, /* at one restart, so that one odd run cannot ruin it */
  LARGEST_STRETCH = 100, /* of the norm at one step, and of z's first length over c's */
  CHECK_INTERVAL = 8,    /* an estimate costs about one step */
  REVIEWS = 4            /* how often within its patience the method looks at its own rate */
};

/* The norm is put this far over what a step has shown, so that it need seldom rise again. */
#define NORM_MARGIN PG_REAL(1.1)
/* A squared change in v under this share of v's is rounding. */
#define NOISE_IN_V PG_BY_PRECISION(1e-26, 1e-10)
/* Above this error the early rate is no guide, and a second-order method has no good start. */
#define HANDOVER_ERROR PG_REAL(0.05)

/* One contiguous vector. It carries v = K z and s = K' y along, so averages need no products.
 * On the primal z is x and y is the multiplier; on the dual both are divided by the optimum. */
typedef struct cp_iterate {
  pg_real *z, *y, *v, *s, *t, *alpha;
} cp_iterate;

typedef struct cp_method {
  const pg_problem *p;
  bool on_primal;
  size_t size;
  cp_iterate now, next, anchor;
  pg_nested x_side, y_side;
  pg_real norm;    /* of K in the metric, as far as the steps have revealed it */
  pg_real balance; /* the root of the ratio of the two step lengths */
  pg_real weight;  /* of alpha against y; 0 where there is no alpha */
  pg_real optimum, xi;
  long age, total; /* steps since the last restart, and in all */
  pg_real first_error, last_error;
} cp_method;

static cp_iterate take_iterate(pg_arena *arena, size_t m, size_t n) {
  cp_iterate w;
  w.z = pg_take(arena, n);
  w.y = pg_take(arena, m);
  w.v = pg_take(arena, m);
  w.s = pg_take(arena, n);
  w.t = pg_take(arena, 1);
  w.alpha = pg_take(arena, 1);
  return w;
}

static void take_nested(pg_arena *arena, size_t n, pg_nested *nested) {
  nested->inner.at.p = nested->from = pg_take(arena, n);
  nested->inner.at.x = pg_take(arena, n);
  nested->inner.at.slope = pg_take(arena, n);
  nested->inner.border = pg_take(arena, n);
}

static void take_cp_arrays(cp_method *cp, size_t m, size_t n, pg_arena *arena) {
  cp->now = take_iterate(arena, m, n);
  cp->next = take_iterate(arena, m, n);
  cp->anchor = take_iterate(arena, m, n);
  cp->size = 2 * (m + n + 1);
  take_nested(arena, n, &cp->x_side);
  take_nested(arena, m, &cp->y_side);
}

size_t pg_chambolle_pock_needs(size_t m, size_t n) {
  pg_arena counter = {0};
  cp_method cp;
  take_cp_arrays(&cp, m, n, &counter);
  return counter.real_count;
}

static pg_real z_step(const cp_method *cp) {
  return STEP_SHARE / (cp->norm * cp->balance);
}

static pg_real y_step(const cp_method *cp) {
  return STEP_SHARE * cp->balance / cp->norm;
}

/* The weight of t against z that makes the steps in t and alpha as long as they may be. */
static pg_real t_weight(const cp_method *cp) {
  return cp->weight > 0 ? cp->norm * cp->norm / cp->weight : 0;
}

static void step_in_z(cp_method *cp) {
  const pg_problem *p = cp->p;
  pg_real step = z_step(cp), *moved = cp->on_primal ? cp->x_side.from : cp->next.z;
  PG_SIMD
  for (size_t j = 0; j < p->n; j++)
    moved[j] = cp->now.z[j] + step * p->metric[j] * cp->now.s[j];
  *cp->next.t = *cp->now.t + step * t_weight(cp) * *cp->now.alpha;
  if (cp->on_primal)
    pg_objective_prox(p, step, moved, cp->next.z, cp->x_side.inner.at.slope);
  else
    pg_project_polar_set(p, &cp->x_side, t_weight(cp), cp->next.z, cp->next.t);
  pg_times(&p->K, cp->next.z, cp->next.v);
}

static void step_in_y(cp_method *cp) {
  const pg_problem *p = cp->p;
  pg_real step = y_step(cp), *y = cp->next.y;
  PG_SIMD
  for (size_t i = 0; i < p->m; i++)
    y[i] = cp->now.y[i] - step * (2 * cp->next.v[i] - cp->now.v[i]);
  *cp->next.alpha = *cp->now.alpha - step * cp->weight * (2 * *cp->next.t - *cp->now.t);
  if (cp->on_primal) { /* Moreau's identity turns the prox into a projection */
    pg_projection *onto = &cp->y_side.inner;
    pg_add(p->m, p->c, 1 / step, y, cp->y_side.from);
    pg_project(p->g, p->level, onto);
    for (size_t i = 0; i < p->m; i++)
      y[i] = step * (onto->at.p[i] - onto->at.x[i]);
    cp->xi = step * onto->at.theta;
  } else { /* the rescaling theorem: x is z over the dual's optimum, which lambda / step tends to */
    pg_real lambda = pg_project_dual_set(p, &cp->y_side, cp->weight, y, cp->next.alpha, &cp->xi);
    if (cp->weight > 0)
      cp->optimum = 1 / *cp->next.t;
    else if (lambda > 0)
      cp->optimum = step / lambda;
  }
  pg_transposed_times(&p->K, y, cp->next.s);
}

/* Squared distances from `next` to another iterate. */
typedef struct cp_travel {
  pg_real z, y, v, coupling;
} cp_travel;

static cp_travel travel_from(const cp_method *cp, const cp_iterate *from) {
  const cp_iterate *to = &cp->next;
  const pg_real *metric = cp->p->metric;
  pg_real z = 0, y = 0, v = 0, coupling = 0;
  PG_SIMD_SUM(z)
  for (size_t j = 0; j < cp->p->n; j++)
    z += (to->z[j] - from->z[j]) * (to->z[j] - from->z[j]) / metric[j];
  PG_SIMD_SUM(y, v, coupling)
  for (size_t i = 0; i < cp->p->m; i++) {
    pg_real dy = to->y[i] - from->y[i], dv = to->v[i] - from->v[i];
    y += dy * dy;
    v += dv * dv;
    coupling += dy * dv;
  }
  if (cp->weight > 0) {
    pg_real dt = *to->t - *from->t, dalpha = *to->alpha - *from->alpha;
    z += dt * dt / t_weight(cp);
    y += dalpha * dalpha / cp->weight;
    coupling += dt * dalpha;
  }
  return (cp_travel){z, y, v, coupling};
}

static void restart_at(cp_method *cp, const cp_iterate *point) {
  pg_copy(cp->size, point->z, cp->anchor.z);
  pg_copy(cp->size, point->z, cp->now.z);
  cp->age = 0;
}

/* Moves the ratio of the step lengths toward the ratio of the distances travelled. */
static void rebalance(cp_method *cp) {
  cp_travel travel = travel_from(cp, &cp->anchor);
  pg_real change = pg_sqrt(pg_sqrt(travel.y / travel.z) / cp->balance);
  if (change > 0 && change < PG_INF)
    cp->balance *= pg_clamp(change, PG_REAL(1) / LARGEST_REBALANCE, LARGEST_REBALANCE);
}

/* No norm of K is computed. Steps that are too long excite the directions that K stretches most,
 * which shows in |K dz| / |dz|; such a step is taken again, shorter. */
static bool step_was_too_long(cp_method *cp, const cp_travel *travel) {
  if (!(travel->v > cp->norm * cp->norm * travel->z))
    return false;
  if (!(travel->v > NOISE_IN_V * pg_dot(cp->p->m, cp->next.v, cp->next.v)))
    return false; /* only rounding */
  cp->norm = NORM_MARGIN * pg_min(pg_sqrt(travel->v / travel->z), LARGEST_STRETCH * cp->norm);
  return true;
}

/* The errors are squared. */
static bool restart_is_due(const cp_method *cp, pg_real error) {
  pg_real first = cp->first_error;
  bool has_turned = error <= NECESSARY_DECAY * NECESSARY_DECAY * first && error > cp->last_error;
  return cp->age >= SHORTEST_RUN &&
         (error <= SUFFICIENT_DECAY * SUFFICIENT_DECAY * first || has_turned ||
          (pg_real)cp->age > LONGEST_RUN * (pg_real)cp->total);
}

/* Takes one step. Returns false if the numbers have broken down. */
static bool advance_cp(cp_method *cp) {
  step_in_z(cp);
  step_in_y(cp);
  cp_travel travel = travel_from(cp, &cp->now);
  pg_real error = travel.z / z_step(cp) + travel.y / y_step(cp) + 2 * travel.coupling;
  cp->total++;
  if (cp->age++ == 0)
    cp->first_error = cp->last_error = error;
  if (step_was_too_long(cp, &travel)) {
    restart_at(cp, &cp->now);
  } else if (restart_is_due(cp, error)) {
    rebalance(cp);
    restart_at(cp, &cp->next);
  } else {
    pg_real share = 1 / (pg_real)(cp->age + 1), *now = cp->now.z;
    PG_SIMD
    for (size_t k = 0; k < cp->size; k++)
      now[k] = (1 - share) * (2 * cp->next.z[k] - now[k]) + share * cp->anchor.z[k];
  }
  cp->last_error = error;
  return pg_is_finite(error);
}

/* to := from, with its primal and its dual half each scaled. */
static void scale_point(const pg_problem *p, pg_real primal, pg_real dual, pg_point from,
                        pg_point to) {
  pg_scale(p->n, primal, from.x, to.x);
  pg_scale(p->m, primal, from.v, to.v);
  pg_scale(p->m, dual, from.y, to.y);
  pg_scale(p->n, dual, from.s, to.s);
}

static pg_point point_in(const cp_iterate *w) {
  return (pg_point){w->z, w->v, w->y, w->s, 0};
}

/* On the dual, z starts on the boundary of P and y near that of Q. After a part that could not meet
 * sigma, x has a useful direction but no useful length, so lengths come from the guessed optimum.
 */
static void start_cp(cp_method *cp, const pg_task *task) {
  const pg_problem *p = cp->p;
  const pg_point *start = task->start;
  bool gauge = !p->f->kernels.conjugate;
  pg_real value = p->f->kernels.value(p->f, start->x + p->first);
  pg_real guess = pg_max(task->bound, value);
  cp->optimum = cp->on_primal || !(guess > 0 && guess < PG_INF) ? 1 : guess;
  pg_real x_unit = gauge && !cp->on_primal && value > 0 ? value : cp->optimum;
  pg_real y_unit = gauge && !cp->on_primal ? task->support : cp->optimum;
  y_unit = y_unit > 0 && y_unit < PG_INF ? y_unit : cp->optimum;
  scale_point(p, 1 / x_unit, 1 / y_unit, *start, point_in(&cp->next));
  pg_real y_norm = pg_norm(p->m, cp->next.y), z_length = p->length / cp->optimum;
  z_length = pg_clamp(pg_length_of(p, cp->next.z), z_length, LARGEST_STRETCH * z_length);
  cp->balance = (y_norm > 0 ? y_norm : 1 / p->length) / z_length;
  cp->norm = 1 + pg_sqrt(pg_min((pg_real)p->n / (pg_real)p->m, 1)) / 2;
  cp->weight = cp->on_primal || gauge ? 0 : (p->length / 2) * (p->length / 2);
  cp->xi = start->xi / y_unit;
  *cp->next.t = cp->x_side.outer = 1 / cp->optimum;
  *cp->next.alpha = 0;
  cp->y_side.outer = y_step(cp) / cp->optimum;
  cp->x_side.inner.at.metric = p->metric + p->first;
  pg_fill(p->n, 0, cp->x_side.inner.at.x);
  pg_add(p->m, p->c, -1, start->v, cp->y_side.inner.at.x);
  restart_at(cp, &cp->next);
}

/* The point that `next` stands for, in arrays that no step keeps anything in. */
static pg_point recover_point(const cp_method *cp) {
  const pg_nested *x = &cp->x_side, *y = &cp->y_side;
  pg_point point = {x->from, y->from, y->inner.border, x->inner.border, cp->optimum * cp->xi};
  scale_point(cp->p, cp->optimum, cp->optimum, point_in(&cp->next), point);
  return point;
}

/* Whether the error, falling as it did over the last `span` steps, would reach tol in `allowed`. */
static bool is_on_course(pg_real before, pg_real now, pg_real tol, long span, long allowed) {
  return now < before &&
         (pg_real)span * pg_log(now / tol) < (pg_real)allowed * pg_log(before / now);
}

void pg_chambolle_pock(pg_scheduler *scheduler, bool on_primal, long patience, pg_arena scratch) {
  const pg_task task = pg_resume(scheduler, PG_STEADY);
  cp_method cp = {.p = task.p, .on_primal = on_primal};
  take_cp_arrays(&cp, cp.p->m, cp.p->n, &scratch);
  start_cp(&cp, &task);
  long interval =
      task.settings->check_interval > 0 ? task.settings->check_interval : CHECK_INTERVAL;
  long span = interval * (1 + patience / interval / (long)REVIEWS);
  pg_real before = PG_INF, least = PG_INF;
  while (pg_count_step(scheduler, false) && advance_cp(&cp)) {
    if (cp.total % interval != 0)
      continue;
    pg_point point = recover_point(&cp);
    least = pg_min(pg_estimate(scheduler, &point).error, least);
    if (!pg_heed(scheduler, &point))
      return;
    if (patience == 0 || cp.total % span != 0)
      continue;
    if (!is_on_course(before, least, task.settings->tol, span, patience) &&
        (least < HANDOVER_ERROR || cp.total >= patience))
      break;
    before = least;
  }
  pg_point point = recover_point(&cp);
  pg_settle(scheduler, &point);
}
