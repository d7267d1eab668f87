#include "polargen/methods/sweeps.h"

#include "polargen/base/vector.h"

/* A sweep that leaves more than this share of the error is slower than conjugate gradients. */
#define SLOW_SWEEP PG_REAL(0.5)
/* They stop before what they overshoot by would cost this share of their gain, */
#define OVERSHOOT_SHARE PG_REAL(0.3)
/* and otherwise this far under the goal, since a sweep measures the error in another way. */
#define UNDER_GOAL PG_REAL(0.7)
/* While the support changes, or where f is no quadratic on it, they take the error down only by
 * this factor before the next sweep. */
#define UNSETTLED_GAIN PG_REAL(0.03)

enum { OVERSHOOT_HALVINGS = 10, FACE_VECTORS = 7, FACE_STATES = 5 };

void pg_take_sweeps(pg_sweeps *q, size_t m, size_t n, pg_arena *arena) {
  pg_real **arrays[] = {&q->H.diagonal, &q->H.sums,    &q->lo, &q->hi,
                        &q->ridge,      &q->stiffness, &q->x};
  for (size_t k = 0; k < sizeof arrays / sizeof *arrays; k++)
    *arrays[k] = pg_take(arena, n);
  q->state = pg_take(arena, m + PG_STATE_EXTRAS);
  q->scratch = *arena;
}

size_t pg_sweeps_scratch(size_t m, size_t n) {
  return pg_size_sum(pg_size_product(FACE_VECTORS, n),
                     pg_size_product(FACE_STATES, m + PG_STATE_EXTRAS));
}

/* x_j := to, where the state has s_j. */
static void move_entry(pg_sweeps *q, size_t j, pg_real s, pg_real to) {
  pg_real step = to - q->x[j];
  if (step == 0)
    return;
  q->gain += step * (s - q->H.diagonal[j] * step / 2);
  q->has_turned = q->has_turned || q->x[j] == 0 || to == 0;
  q->x[j] = to;
  pg_move_state(&q->H, j, -step, q->state);
}

/* Returns whether x_j moved. */
static bool step_in_entry(pg_sweeps *q, size_t j, pg_real s) {
  pg_real x = q->x[j], lo = q->weight * q->lo[j], hi = q->weight * q->hi[j];
  if (x == 0 && s >= lo && s <= hi)
    return false;
  pg_real h = pg_diagonal_of(&q->H, j), pull = s + h * x, stiffness = h + q->weight * q->ridge[j];
  if (!(h > 0))
    return false;
  pg_real to = (pull - pg_clamp(pull, lo, hi)) / stiffness, slope = s - h * (to - x);
  q->moved += stiffness * (to - x) * (to - x);
  q->slopes += slope * slope / stiffness;
  move_entry(q, j, s, to);
  return true;
}

/* Dense columns are read a bundle ahead, even though a move makes it stale. */
static void sweep_entries(pg_sweeps *q, size_t n) {
  size_t width = q->H.K->packed || pg_is_dense(q->H.K->a) ? PG_BUNDLE : 1;
  for (size_t j = 0; j < n; j += width) {
    pg_bundle ahead = {pg_fewer(width, n - j), {j, j + 1, j + 2, j + 3}, {0}};
    bool is_stale = false;
    pg_read_bundle(&q->H, q->state, &ahead);
    for (size_t e = 0; e < ahead.count; e++) {
      pg_real s = is_stale ? pg_read_state(&q->H, q->state, j + e) : ahead.value[e];
      is_stale = step_in_entry(q, j + e, s) || is_stale;
    }
  }
}

static pg_real sweep_once(pg_sweeps *q) {
  q->moved = q->slopes = 0;
  q->has_turned = false;
  q->passes++;
  sweep_entries(q, q->coupling.sweep ? q->f->at : q->H.K->cols);
  if (PG_HAS_GROUP_SWEEPS && q->coupling.sweep)
    q->coupling.sweep(q);
  return q->moved <= q->noise ? 0 : pg_sqrt(q->moved / (q->slopes + q->noise));
}

/* ---- Conjugate gradients on the face of f that x lies on ---- */

/* The states follow their vectors by recurrence, so that a step reads each column once. */
typedef struct sweep_face {
  pg_real *from, *normal; /* the first x, and f's slopes there */
  pg_real *scale;         /* the preconditioner: 0 off the face */
  pg_real *rest, *direction, *image, *trial;
  pg_real *first_state, *of_direction; /* and of H times the scaled vectors: */
  pg_real *of_normal, *of_rest, *of_image;
  pg_real squares;    /* of the normal, if f is held along it; otherwise 0 */
  pg_real multiplier; /* what that adds to the weight */
  pg_real fall;       /* of the whole model, as if the face went on for ever */
  pg_real energy;     /* by which overshoots are judged */
} sweep_face;

static sweep_face take_face(const pg_sweeps *q) {
  pg_arena arena = q->scratch;
  sweep_face w = {0};
  pg_real **arrays[] = {&w.from,         &w.normal,    &w.scale,   &w.rest,
                        &w.direction,    &w.image,     &w.trial,   &w.first_state,
                        &w.of_direction, &w.of_normal, &w.of_rest, &w.of_image};
  for (size_t k = 0; k < FACE_VECTORS + FACE_STATES; k++) {
    size_t size = k < FACE_VECTORS ? q->H.K->cols : pg_state_size(&q->H);
    *arrays[k] = pg_take(&arena, size);
    pg_fill(size, 0, *arrays[k]);
  }
  pg_copy(q->H.K->cols, q->x, w.from);
  pg_copy(pg_state_size(&q->H), q->state, w.first_state);
  return w;
}

/* Leaves the preconditioned u in `trial`. */
static const pg_real *scale_on_face(const pg_sweeps *q, const sweep_face *w, const pg_real *u) {
  pg_multiply(q->H.K->cols, w->scale, u, w->trial);
  if (PG_HAS_GROUP_SWEEPS && q->coupling.scale)
    q->coupling.scale(q, w->from, u, w->trial);
  return w->trial;
}

/* The next columns of the face, from *j up to `last`. */
static pg_bundle bundle_of_face(const sweep_face *w, size_t *j, size_t last) {
  pg_bundle bundle = {0};
  for (; *j < last && bundle.count < PG_BUNDLE; ++*j) {
    bundle.at[bundle.count] = *j;
    bundle.count += w->scale[*j] > 0;
  }
  return bundle;
}

/* of_u := the state of H times the preconditioned u. */
static void find_state_on_face(const pg_sweeps *q, const sweep_face *w, const pg_real *u,
                               pg_real *of_u) {
  const pg_real *scaled = scale_on_face(q, w, u);
  pg_fill(pg_state_size(&q->H), 0, of_u);
  for (size_t j = 0; j < q->H.K->cols;) {
    pg_bundle bundle = bundle_of_face(w, &j, q->H.K->cols);
    for (size_t e = 0; e < bundle.count; e++)
      bundle.value[e] = scaled[bundle.at[e]];
    pg_add_bundle(&q->H, &bundle, of_u);
  }
  pg_weigh_state(&q->H, of_u);
}

typedef struct face_pass {
  const pg_sweeps *q;
  const sweep_face *w;
  const pg_real *state;
  pg_real *u;
} face_pass;

static void pass_over_columns(const void *context, size_t first, size_t last, pg_real *of_u) {
  const face_pass *pass = context;
  for (size_t j = first; j < last;) {
    pg_bundle bundle = bundle_of_face(pass->w, &j, last);
    pg_read_bundle(&pass->q->H, pass->state, &bundle);
    for (size_t e = 0; e < bundle.count; e++) {
      pass->u[bundle.at[e]] += bundle.value[e];
      bundle.value[e] = pass->w->scale[bundle.at[e]] * pass->u[bundle.at[e]];
    }
    if (!pass->q->coupling.scale)
      pg_add_bundle(&pass->q->H, &bundle, of_u);
  }
}

/* u += the state's s on the face, and then the same; in one pass, unless f couples its entries. */
static void pass_over_face(pg_sweeps *q, const sweep_face *w, const pg_real *state, pg_real *u,
                           pg_real *of_u) {
  const pg_operator *k = q->H.K;
  const face_pass pass = {q, w, state, u};
  size_t size = pg_state_size(&q->H);
  q->passes++;
  pg_fill(size, 0, of_u);
  /* The columns in use are mostly far longer than the average. */
  if (PG_HAS_TEAM && k->a->team && !q->H.gram && 4 * pg_product_cost(k) > PG_LEAST_SHARED_COST)
    k->a->team->share(k->a->team, &(pg_shared){pass_over_columns, &pass, k->cols, of_u, size});
  else
    pass_over_columns(&pass, 0, k->cols, of_u);
  if (PG_HAS_GROUP_SWEEPS && q->coupling.scale)
    find_state_on_face(q, w, u, of_u);
  else
    pg_weigh_state(&q->H, of_u);
}

static void enter_face(pg_sweeps *q, const sweep_face *w) {
  for (size_t j = 0; j < q->H.K->cols; j++) {
    pg_real x = q->x[j];
    if ((x == 0 && q->lo[j] != q->hi[j]) || !(pg_diagonal_of(&q->H, j) > 0))
      continue;
    w->normal[j] = (x > 0 ? q->hi[j] : q->lo[j]) + q->ridge[j] * x;
    w->scale[j] = 1 / (q->H.diagonal[j] + q->weight * q->ridge[j]);
    w->rest[j] = -q->weight * w->normal[j];
  }
  pass_over_face(q, w, q->state, w->rest, w->of_rest);
}

/* image := the weighted f's Hessian times the direction. */
static void bend_on_face(const pg_sweeps *q, const sweep_face *w) {
  pg_multiply(q->H.K->cols, q->ridge, w->direction, w->image);
  pg_scale(q->H.K->cols, q->weight, w->image, w->image);
  if (PG_HAS_GROUP_SWEEPS && q->coupling.bend)
    q->coupling.bend(q, w->from, w->direction, w->image);
}

/* The same for the whole model's. Returns the curvature along the direction. */
static pg_real find_image_on_face(pg_sweeps *q, const sweep_face *w) {
  bend_on_face(q, w);
  pass_over_face(q, w, w->of_direction, w->image, w->of_image);
  return pg_dot(q->H.K->cols, w->direction, w->image);
}

static void step_on_face(const pg_sweeps *q, sweep_face *w, pg_real step, pg_real curvature) {
  size_t n = q->H.K->cols, size = pg_state_size(&q->H);
  w->fall += step * (pg_dot(n, w->rest, w->direction) - curvature * step / 2);
  w->energy += curvature * step * step / 2;
  pg_add(n, q->x, step, w->direction, q->x);
  pg_add(size, q->state, -step, w->of_direction, q->state);
  pg_add(n, w->rest, -step, w->image, w->rest);
  pg_add(size, w->of_rest, -step, w->of_image, w->of_rest);
  if (w->squares == 0)
    return;
  pg_real along = pg_dot(n, scale_on_face(q, w, w->normal), w->rest) / w->squares;
  pg_add(n, w->rest, -along, w->normal, w->rest);
  pg_add(size, w->of_rest, -along, w->of_normal, w->of_rest);
  w->multiplier += along;
}

static bool has_left_face(const pg_sweeps *q, const sweep_face *w, const pg_real *x, size_t j) {
  return x[j] * w->from[j] < 0 && q->lo[j] != q->hi[j];
}

/* Entries that have passed their kinks will go back there, at about this cost. */
static pg_real overshoot_of_step(const pg_sweeps *q, const sweep_face *w, pg_real step) {
  pg_real cost = 0;
  pg_add(q->H.K->cols, q->x, step, w->direction, w->trial);
  for (size_t j = 0; j < q->H.K->cols; j++)
    if (has_left_face(q, w, w->trial, j))
      cost += w->trial[j] * w->trial[j] / w->scale[j] / 2;
  return q->coupling.excess ? cost + q->coupling.excess(q, w->from, w->trial) : cost;
}

static void descend_on_face(pg_sweeps *q, sweep_face *w, pg_real enough) {
  size_t n = q->H.K->cols;
  pg_real last = PG_INF;
  for (int cuts = 0; cuts == 0;) {
    pg_real size = pg_dot(n, scale_on_face(q, w, w->rest), w->rest);
    if (!(size > enough) || !pg_may_sweep(q))
      return;
    pg_add(n, w->trial, size / last, w->direction, w->direction);
    pg_add(pg_state_size(&q->H), w->of_rest, size / last, w->of_direction, w->of_direction);
    pg_real curvature = find_image_on_face(q, w), step = size / curvature;
    while (!(overshoot_of_step(q, w, step) <= OVERSHOOT_SHARE * (w->energy + step * size / 2))) {
      if (++cuts > OVERSHOOT_HALVINGS)
        return;
      step /= 2;
    }
    step_on_face(q, w, step, curvature);
    last = size;
  }
}

/* Sends overshoots back to their kinks. Undoes it all if the model is then no lower. */
static bool leave_face(pg_sweeps *q, const sweep_face *w, pg_real first_f) {
  size_t n = q->H.K->cols;
  pg_real gain = q->gain, weight = q->weight + w->multiplier;
  pg_add(n, q->x, -1, w->from, w->direction);
  bend_on_face(q, w);
  q->gain += w->fall + q->weight * pg_dot(n, w->normal, w->direction) +
             pg_dot(n, w->image, w->direction) / 2;
  for (size_t j = 0; j < n; j++)
    if (has_left_face(q, w, q->x, j))
      move_entry(q, j, pg_read_state(&q->H, q->state, j), 0);
  pg_real rise = pg_f_of_sweeps(q) - first_f * (1 + PG_MANY_ROUNDINGS);
  if ((!pg_is_weighed(q->f) || weight * rise <= q->gain - gain) &&
      2 * pg_abs(w->multiplier) < q->weight) {
    q->weight = weight;
    return true;
  }
  q->gain = gain;
  pg_copy(n, w->from, q->x);
  pg_copy(pg_state_size(&q->H), w->first_state, q->state);
  return false;
}

bool pg_slide(pg_sweeps *q, pg_real rise, pg_real error, pg_real goal) {
  sweep_face w = take_face(q);
  pg_real first_f = pg_f_of_sweeps(q);
  goal = UNDER_GOAL * pg_max(q->has_turned || q->coupling.bend ? UNSETTLED_GAIN * error : 0, goal);
  enter_face(q, &w);
  if (rise != 0) {
    pg_copy(q->H.K->cols, scale_on_face(q, &w, w.normal), w.direction);
    w.squares = pg_dot(q->H.K->cols, w.direction, w.normal);
    if (!(w.squares > 0))
      return false;
    find_state_on_face(q, &w, w.normal, w.of_normal);
    pg_copy(pg_state_size(&q->H), w.of_normal, w.of_direction);
    step_on_face(q, &w, rise / w.squares, find_image_on_face(q, &w));
  }
  descend_on_face(q, &w, pg_max(goal * goal * (q->slopes + q->noise), q->noise / 2));
  return leave_face(q, &w, first_f);
}

pg_real pg_sweep(pg_sweeps *q, pg_real goal) {
  bool is_slow = false;
  for (pg_real last = PG_INF;;) {
    pg_real error = sweep_once(q);
    if (!(error > goal) || !pg_may_sweep(q))
      return error;
    is_slow = (is_slow || error > SLOW_SWEEP * last) && pg_slide(q, 0, error, goal);
    last = error;
  }
}
