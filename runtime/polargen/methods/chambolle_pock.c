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

/* One contiguous vector. It carries v = K z and s = K' y along, so averages need no products.
 * On the primal z is x and y is the multiplier; on the dual both are divided by the optimum.
 * An f with rows is on y's side, as its perspective-polar at (y, beta), and t ties beta to alpha.
 */
typedef struct cp_iterate {
  pg_real *z, *y, *v, *s, *t, *alpha, *beta;
} cp_iterate;

typedef struct cp_method {
  const pg_problem *p;
  bool on_primal;
  size_t size;
  cp_iterate now, next, anchor;
  pg_nested x_side, y_side, f_side; /* the last, for an f with rows, shares y's arrays */
  pg_real norm;                     /* of K in the metric, as far as the steps have revealed it */
  pg_real balance;                  /* the root of the ratio of the two step lengths */
  pg_real weight, beta_weight;      /* of alpha and of beta against y; 0 where there is none */
  pg_real optimum, xi[PG_MOST_TERMS], *spare;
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
  w.beta = pg_take(arena, 1);
  return w;
}

static void take_cp_arrays(cp_method *cp, pg_arena *arena) {
  size_t m = cp->p->m, n = cp->p->n, before = arena->real_count;
  cp->now = take_iterate(arena, m, n);
  cp->size = arena->real_count - before;
  cp->next = take_iterate(arena, m, n);
  cp->anchor = take_iterate(arena, m, n);
  cp->x_side.inner.to = pg_take(arena, n);
  cp->y_side.inner.to = pg_take(arena, m);
}

size_t pg_chambolle_pock_needs(const pg_problem *p) {
  pg_arena counter = {0};
  cp_method cp = {.p = p};
  take_cp_arrays(&cp, &counter);
  return counter.real_count;
}

/* The two sides take turns, and keep nothing but their guesses, so they share the task's work. */
static void share_work(cp_method *cp, pg_real *work) {
  size_t size = pg_more(cp->p->m, cp->p->n);
  cp->x_side.inner =
      (pg_proxes){true, work, cp->x_side.inner.to, work + size, work + 2 * size, {0}, {false}};
  cp->f_side.inner = cp->y_side.inner =
      (pg_proxes){false, work, cp->y_side.inner.to, work + size, work + 2 * size, {0}, {false}};
  cp->spare = work + 3 * size;
}

static pg_real z_step(const cp_method *cp) {
  return STEP_SHARE / (cp->norm * cp->balance);
}

static pg_real y_step(const cp_method *cp) {
  return STEP_SHARE * cp->balance / cp->norm;
}

/* The weight of t against z that makes the steps in t, alpha and beta as long as they may be. */
static pg_real t_weight(const cp_method *cp) {
  return cp->weight > 0 ? cp->norm * cp->norm / (cp->weight + cp->beta_weight) : 0;
}

#if PG_HAS_STACK
/* x is z / t, so where no term on x holds t up, it falls by at most this factor in a step. */
#define LARGEST_FALL_OF_FREE_T 2
#endif

static void project_z_on_dual(cp_method *cp) {
  const pg_problem *p = cp->p;
  size_t k = PG_OBJECTIVE;
  while (!p->terms[k].on_x)
    k++;
  if (PG_HAS_STACK && p->terms[k].role == PG_FREE)
    *cp->next.t = pg_max(1 / cp->optimum / LARGEST_FALL_OF_FREE_T, *cp->next.t);
  else
    pg_project_polar_set(p, k, &cp->x_side, t_weight(cp), cp->next.z, cp->next.t);
}

static void step_in_z(cp_method *cp) {
  const pg_problem *p = cp->p;
  pg_proxes *prox = &cp->x_side.inner;
  pg_real step = z_step(cp), *moved = cp->on_primal ? prox->from : cp->next.z;
  PG_SIMD
  for (size_t j = 0; j < p->n; j++)
    moved[j] = cp->now.z[j] + step * p->metric[j] * cp->now.s[j];
  *cp->next.t = *cp->now.t + step * t_weight(cp) * (*cp->now.alpha - *cp->now.beta);
  if (cp->on_primal) {
    pg_prox_all(p, step, prox);
    pg_copy(p->n, prox->to, cp->next.z);
  } else {
    project_z_on_dual(cp);
  }
  pg_times(&p->K, cp->next.z, cp->next.v);
}

/* Moreau's identity turns the prox of a conjugate into the term's own. */
static void project_y_on_primal(cp_method *cp, pg_real step) {
  const pg_problem *p = cp->p;
  pg_proxes *prox = &cp->y_side.inner;
  pg_add(p->m, p->c, 1 / step, cp->next.y, prox->from);
  pg_prox_all(p, 1 / step, prox);
  for (size_t i = 0; i < p->m; i++)
    cp->next.y[i] = step * (prox->from[i] - prox->to[i]);
  for (size_t k = 0; k < p->count; k++)
    cp->xi[k] = p->terms[k].on_x ? cp->x_side.inner.theta[k] / z_step(cp) : step * prox->theta[k];
}

#if PG_HAS_STACK
/* It turns the prox of the perspective-polar into the projection onto P. */
static void shrink_rows_of_f(cp_method *cp, pg_real step) {
  const pg_term *f = &cp->p->terms[PG_OBJECTIVE];
  pg_real *y = cp->next.y + f->at, *w = cp->spare, weight = cp->beta_weight;
  pg_real tau = weight > 0 ? *cp->next.beta / (step * weight) : 0;
  pg_scale(f->size, 1 / step, y, w + f->at);
  pg_project_polar_set(cp->p, PG_OBJECTIVE, &cp->f_side, weight > 0 ? 1 / weight : 0, w, &tau);
  pg_add(f->size, y, -step, w + f->at, y);
  *cp->next.beta -= step * weight * tau;
}
#endif

/* The rescaling theorem: x is z over the dual's optimum, which lambda / step tends to. */
static void project_y_on_dual(cp_method *cp, pg_real step) {
  pg_real lambda =
      pg_project_dual_set(cp->p, &cp->y_side, cp->weight, cp->next.y, cp->next.alpha, cp->xi);
  if (PG_HAS_STACK && !cp->p->terms[PG_OBJECTIVE].on_x)
    shrink_rows_of_f(cp, step);
  if (PG_HAS_PERSPECTIVE && cp->weight > 0)
    cp->optimum = 1 / *cp->next.t;
  else if (lambda > 0)
    cp->optimum = step / lambda;
}

static void step_in_y(cp_method *cp) {
  const pg_problem *p = cp->p;
  pg_real step = y_step(cp), *y = cp->next.y, t = 2 * *cp->next.t - *cp->now.t;
  PG_SIMD
  for (size_t i = 0; i < p->m; i++)
    y[i] = cp->now.y[i] - step * (2 * cp->next.v[i] - cp->now.v[i]);
  *cp->next.alpha = *cp->now.alpha - step * cp->weight * t;
  *cp->next.beta = *cp->now.beta + step * cp->beta_weight * t;
  (cp->on_primal ? project_y_on_primal : project_y_on_dual)(cp, step);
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
  if (PG_HAS_PERSPECTIVE && cp->weight > 0) {
    pg_real dt = *to->t - *from->t, dalpha = *to->alpha - *from->alpha;
    pg_real dbeta = *to->beta - *from->beta;
    z += dt * dt / t_weight(cp);
    y += dalpha * dalpha / cp->weight + (cp->beta_weight > 0 ? dbeta * dbeta / cp->beta_weight : 0);
    coupling += dt * (dalpha - dbeta);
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
static void scale_point(const pg_problem *p, pg_real primal, pg_real dual, const pg_point *from,
                        pg_point *to) {
  pg_scale(p->n, primal, from->x, to->x);
  pg_scale(p->m, primal, from->v, to->v);
  pg_scale_dual(p, dual, from, to);
}

static pg_point point_in(const cp_method *cp) {
  pg_point point = {cp->next.z, cp->next.v, cp->next.y, cp->next.s, {0}};
  pg_copy(cp->p->count, cp->xi, point.xi);
  return point;
}

#if PG_HAS_PERSPECTIVE
static bool has_set_on_x(const pg_problem *p) {
  bool found = false;
  for (const pg_term *t = p->terms; t < p->terms + p->count; t++)
    found = found || (t->on_x && pg_is_set(t));
  return found;
}

/* A gauge needs no t, unless there are bounds. */
static void choose_weights(cp_method *cp) {
  const pg_problem *p = cp->p;
  const pg_term *f = &p->terms[PG_OBJECTIVE];
  bool is_gauge = !f->h->kernels.conjugate;
  if (cp->on_primal || (is_gauge && !has_set_on_x(p)))
    return;
  cp->weight = (p->length / 2) * (p->length / 2);
  cp->beta_weight = is_gauge || f->on_x ? 0 : cp->weight;
}
#endif

/* On the dual, z starts on the boundary of P and y near that of Q. After a part that could not meet
 * sigma, x has a useful direction but no useful length, so lengths come from the guessed optimum.
 */
static void start_cp(cp_method *cp, const pg_task *task) {
  const pg_problem *p = cp->p;
  const pg_point *start = task->start;
  const pg_term *f = &p->terms[PG_OBJECTIVE];
  if (PG_HAS_PERSPECTIVE)
    choose_weights(cp);
  bool is_scale_free = !cp->on_primal && cp->weight == 0;
  pg_real value = f->h->kernels.value(f->h, pg_argument_of(p, f, start, cp->y_side.inner.from));
  pg_real guess = pg_max(task->bound, value);
  cp->optimum = cp->on_primal || !(guess > 0 && guess < PG_INF) ? 1 : guess;
  pg_real x_unit = is_scale_free && value > 0 ? value : cp->optimum;
  pg_real y_unit = is_scale_free ? task->support : cp->optimum;
  y_unit = y_unit > 0 && y_unit < PG_INF ? y_unit : cp->optimum;
  pg_point first = point_in(cp);
  scale_point(p, 1 / x_unit, 1 / y_unit, start, &first);
  pg_copy(p->count, first.xi, cp->xi);
  pg_real y_norm = pg_norm(p->m, cp->next.y), z_length = p->length / cp->optimum;
  z_length = pg_clamp(pg_length_of(p, cp->next.z), z_length, LARGEST_STRETCH * z_length);
  cp->balance = (y_norm > 0 ? y_norm : 1 / p->length) / z_length;
  cp->norm = 1 + pg_sqrt(pg_min((pg_real)p->n / (pg_real)p->m, 1)) / 2;
  *cp->next.t = cp->x_side.outer = cp->f_side.outer = 1 / cp->optimum;
  *cp->next.alpha = *cp->next.beta = 0;
  cp->y_side.outer = y_step(cp) / cp->optimum;
  pg_fill(p->n, 0, cp->x_side.inner.to);
  pg_add(p->m, p->c, -1, start->v, cp->y_side.inner.to);
  restart_at(cp, &cp->next);
}

/* The point that `next` stands for. */
static pg_point recover_point(const cp_method *cp, const pg_point *room) {
  pg_point own = point_in(cp), point = *room;
  scale_point(cp->p, cp->optimum, cp->optimum, &own, &point);
  return point;
}

/* An optimum this many times the first guess suggests that nothing is feasible. */
#define HOPELESS_OPTIMUM PG_BY_PRECISION(1e6, 1e3)

enum { LEAST_STEPS_IN_DOUBT = 500 }; /* in which to find the proof, at a linear rate */

typedef struct cp_doubt {
  pg_real optimum; /* that is hopeless */
  long since;      /* the step at which it was passed, or 0 */
} cp_doubt;

/* Any y in Q with K' y = 0 would prove it. On Q's boundary the errors of the projections keep K' y
 * from reaching rounding, so y moves inside. Returns false if x has run off past all meaning. */
static bool heed_doubt(cp_method *cp, cp_doubt *doubt) {
  if (doubt->since == 0 && cp->optimum > doubt->optimum) {
    pg_point own = point_in(cp);
    pg_scale_dual(cp->p, 2, &own, &own);
    restart_at(cp, &cp->next);
    doubt->since = cp->total;
  }
  return cp->total < 2 * doubt->since + LEAST_STEPS_IN_DOUBT ||
         !(cp->optimum > HOPELESS_OPTIMUM * doubt->optimum);
}

/* The method looks at its own rate every `span` steps. */
typedef struct cp_review {
  long patience, span;
  pg_real before, least; /* error: at the last review, and so far */
} cp_review;

#if PG_HAS_WORKING_SET
/* Above this error the early rate is no guide, and a second-order method has no good start. */
#define HANDOVER_ERROR PG_REAL(0.05)

/* Whether the error, falling as it did since the last review, would miss tol within the patience.
 */
static bool loses_patience(cp_review *r, long total, pg_real tol) {
  if (total % r->span != 0)
    return false;
  bool is_on_course =
      r->least < r->before && (pg_real)r->span * pg_log(r->least / tol) <
                                  (pg_real)r->patience * pg_log(r->before / r->least);
  r->before = r->least;
  return !is_on_course && (r->least < HANDOVER_ERROR || total >= r->patience);
}
#endif

void pg_chambolle_pock(pg_scheduler *scheduler, bool on_primal, long patience, pg_arena scratch) {
  const pg_task task = pg_resume(scheduler, PG_STEADY);
  cp_method cp = {.p = task.p, .on_primal = on_primal || !pg_minimizes_f(task.p)};
  take_cp_arrays(&cp, &scratch);
  share_work(&cp, task.work);
  start_cp(&cp, &task);
  long interval =
      task.settings->check_interval > 0 ? task.settings->check_interval : CHECK_INTERVAL;
  cp_review review = {patience, interval * (1 + patience / interval / (long)REVIEWS), PG_INF,
                      PG_INF};
  cp_doubt doubt = {HOPELESS_OPTIMUM * cp.optimum, 0};
  while (pg_count_step(scheduler, false) && advance_cp(&cp)) {
    if (cp.total % interval != 0)
      continue;
    if (!heed_doubt(&cp, &doubt))
      break;
    pg_point point = recover_point(&cp, task.room);
    review.least = pg_min(pg_estimate(scheduler, &point).error, review.least);
    if (!pg_heed(scheduler, &point))
      return;
    if (PG_HAS_WORKING_SET && patience > 0 && loses_patience(&review, cp.total, task.settings->tol))
      break;
  }
  pg_point point = recover_point(&cp, task.room);
  pg_settle(scheduler, &point);
}
