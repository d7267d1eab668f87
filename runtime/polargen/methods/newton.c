#include "polargen/methods/newton.h"

#include "polargen/base/vector.h"

/* Around a centre (x0, r0, y0), with steps a, b and e, let
 *
 *   x(y) = the terms' prox with step a at x0 + a K' y,    r(y) = that with step b at r0 + b y.
 *
 * Then K x(y) + r(y) - c + e (y - y0) is the gradient of a smooth convex function of y, which
 * Newton's method drives to zero. The centre then moves to the result. */
typedef struct newton_method {
  const pg_problem *p;
  pg_system *system;
  pg_point point;
  pg_proxes x, r; /* the point's x is x.to */
  pg_real *x0, *r0, *y0;
  pg_real *gradient, *dy, *ds;
  pg_real boldness, x_unit, r_unit, a, b, e;
} newton_method;

/* Boldness is the size of the proximal steps, in natural ones. Eager Newton starts bold because it
 * trusts its start. The cap keeps the Hessian's condition within what a factor can take. */
enum { FIRST_BOLDNESS = 10, FIRST_EAGER_BOLDNESS = 1000, EAGER_GROWTH = 10 };
#define MOST_BOLDNESS PG_BY_PRECISION(1e6, 300)

/* y is held this many times more loosely than r, but never so loosely that e is lost beside b. */
#define LOOSENESS_OF_Y 100
#define LEAST_HOLD_OF_Y PG_BY_PRECISION(1e-12, 1e-6)

/* For the natural steps, s counts as at least this share of y, and r of c, since both may vanish.
 */
#define LEAST_S_OVER_Y PG_BY_PRECISION(1e-8, 1e-3)
#define LEAST_R_OVER_C PG_REAL(0.01)

/* Of conjugate gradients: as good as exact, for a model that holds on one piece only. */
#define DIRECTION_ACCURACY PG_REAL(1e-3)

/* A level on x holds x to its face through a row of C with this squared length, which stands for an
 * infinite one. */
#define FIRMNESS_OF_FACE PG_BY_PRECISION(1e10, 1e4)

static void take_newton_arrays(newton_method *nt, pg_arena *arena) {
  size_t n = nt->p->n, rows = pg_most_system_rows(nt->p);
  pg_real **of_x[] = {&nt->point.s, &nt->x0,      &nt->ds,      &nt->x.from,
                      &nt->x.to,    &nt->x.slope, &nt->x.border};
  pg_real **of_y[] = {&nt->point.v, &nt->point.y, &nt->r0,   &nt->y0,      &nt->gradient,
                      &nt->dy,      &nt->r.from,  &nt->r.to, &nt->r.slope, &nt->r.border};
  for (size_t k = 0; k < sizeof of_x / sizeof *of_x; k++)
    *of_x[k] = pg_take(arena, n);
  for (size_t k = 0; k < sizeof of_y / sizeof *of_y; k++)
    *of_y[k] = pg_take(arena, rows);
  nt->x.on_x = true;
  nt->point.x = nt->x.to;
}

size_t pg_newton_needs(const pg_problem *p) {
  pg_arena counter = {0};
  newton_method nt = {.p = p};
  take_newton_arrays(&nt, &counter);
  pg_take_point(&counter, p->m, p->n);
  return counter.real_count;
}

/* Computes x and r at y + step dy, and returns the derivative along dy there. */
static pg_real probe_along(newton_method *nt, pg_real step) {
  const pg_problem *p = nt->p;
  const pg_real *y = nt->point.y, *r = nt->r.to;
  pg_real slope = 0;
  PG_SIMD
  for (size_t j = 0; j < p->n; j++)
    nt->x.from[j] = nt->x0[j] + nt->a * p->metric[j] * (nt->point.s[j] + step * nt->ds[j]);
  pg_prox_all(p, nt->a, &nt->x);
  PG_SIMD
  for (size_t i = 0; i < p->m; i++)
    nt->r.from[i] = nt->r0[i] + nt->b * (y[i] + step * nt->dy[i]);
  pg_prox_all(p, nt->b, &nt->r);
  PG_SIMD_SUM(slope)
  for (size_t i = 0; i < p->m; i++)
    slope += nt->dy[i] * (r[i] - p->c[i] + nt->e * (y[i] + step * nt->dy[i] - nt->y0[i]));
  return slope + pg_dot(p->n, nt->point.x, nt->ds);
}

static void read_multipliers(newton_method *nt) {
  for (size_t k = 0; k < nt->p->count; k++)
    nt->point.xi[k] = nt->p->terms[k].on_x ? nt->x.theta[k] / nt->a : nt->r.theta[k] / nt->b;
}

static void update_gradient(newton_method *nt) {
  const pg_problem *p = nt->p;
  pg_times(&p->K, nt->point.x, nt->point.v);
  PG_SIMD
  for (size_t i = 0; i < p->m; i++)
    nt->gradient[i] = nt->point.v[i] + nt->r.to[i] - p->c[i] + nt->e * (nt->point.y[i] - nt->y0[i]);
  read_multipliers(nt);
}

static void rotate_as_proxes(const pg_problem *p, const pg_proxes *w, pg_real *v, bool back) {
  for (size_t k = 0; k < p->count; k++)
    if (w->rotated[k])
      p->terms[k].h->kernels.rotate(p->terms[k].h, v + p->terms[k].at, back);
}

static void rotate_x_proxes(const void *context, pg_real *v, bool back) {
  const newton_method *nt = context;
  rotate_as_proxes(nt->p, &nt->x, v, back);
}

static void rotate_r_proxes(const void *context, pg_real *v, bool back) {
  const newton_method *nt = context;
  rotate_as_proxes(nt->p, &nt->r, v, back);
}

/* The inverse of b J + e is a diagonal plus one square, by the Sherman-Morrison formula. */
static void describe_level_on_rows(const newton_method *nt, size_t k) {
  const pg_term *t = &nt->p->terms[k];
  const pg_real *slope = nt->r.slope + t->at, *border = nt->r.border + t->at;
  pg_real *row = nt->system->g.border + t->at, remainder = 0;
  PG_SIMD_SUM(remainder)
  for (size_t i = 0; i < t->size; i++) {
    row[i] = border[i] / (nt->b * slope[i] + nt->e);
    remainder += slope[i] > 0 ? nt->e * row[i] * border[i] / slope[i] : 0;
  }
  pg_scale(t->size, remainder > 0 ? pg_sqrt(nt->b / remainder) : 0, row, row);
  if (nt->r.rotated[k])
    t->h->kernels.rotate(t->h, row, true);
}

/* What the projection removed is normal to the face. */
static void describe_level_on_x(const newton_method *nt) {
  const pg_problem *p = nt->p;
  pg_real *normal = nt->system->f.border, *image = nt->x.border;
  for (size_t j = 0; j < p->n; j++)
    normal[j] = (nt->x.from[j] - nt->x.to[j]) / p->metric[j];
  pg_times_f_transposed(nt->system, normal, image);
  pg_real length = pg_norm(p->n, image);
  pg_scale(p->n, length > 0 ? pg_sqrt(FIRMNESS_OF_FACE) / length : 0, normal, normal);
}

/* The Hessian is a K J_x K' + b J_r + e. */
static void describe_hessian(const newton_method *nt) {
  const pg_problem *p = nt->p;
  pg_system *system = nt->system;
  system->f.rotate = system->g.rotate = NULL;
  system->f.context = system->g.context = nt;
  for (size_t j = 0; j < p->n; j++)
    system->f.scale[j] = pg_sqrt(nt->a * p->metric[j] * pg_max(0, nt->x.slope[j]));
  PG_SIMD
  for (size_t i = 0; i < p->m; i++)
    system->g.scale[i] = pg_sqrt(1 / (nt->b * nt->r.slope[i] + nt->e));
  pg_fill(p->n, 0, system->f.border);
  for (size_t k = 0; k < p->count; k++) {
    system->f.rotate = nt->x.rotated[k] ? rotate_x_proxes : system->f.rotate;
    system->g.rotate = nt->r.rotated[k] ? rotate_r_proxes : system->g.rotate;
    if (p->terms[k].role == PG_LEVEL && p->terms[k].on_x)
      describe_level_on_x(nt);
    else if (p->terms[k].role == PG_LEVEL)
      describe_level_on_rows(nt, k);
  }
}

static bool find_direction(newton_method *nt) {
  const pg_problem *p = nt->p;
  pg_real *q = nt->r.from;
  pg_scale(p->m, -1, nt->gradient, q);
  pg_times_g(nt->system, q, q);
  if (!pg_solve_somehow(nt->system, q, DIRECTION_ACCURACY, nt->dy))
    return false;
  pg_times_g_transposed(nt->system, nt->dy, nt->dy);
  pg_transposed_times(&p->K, nt->dy, nt->ds);
  return true;
}

static void take_direction(newton_method *nt, pg_real step) {
  pg_add(nt->p->m, nt->point.y, step, nt->dy, nt->point.y);
  pg_add(nt->p->n, nt->point.s, step, nt->ds, nt->point.s);
}

/* A step will do once the derivative is back to a third of its start, and not past zero by over an
 * eighth of it. Each trial keeps clear of the ends, so that the bracket shrinks, and every third
 * bisects, since kinks can make the secant crawl. */
enum {
  SLOPE_FALL = 3,
  SLOPE_OVERSHOOT = 8,
  MOST_TRIALS = 40,
  BISECTION_PERIOD = 3,
  BACKTRACK = 10
};
#define LEAST_ADVANCE PG_REAL(0.02)
#define MOST_ADVANCE PG_REAL(0.9)

typedef struct line_end {
  pg_real step, slope;
} line_end;

static pg_real next_trial(line_end lo, line_end hi, bool bisect) {
  pg_real share = pg_clamp(lo.slope / (lo.slope - hi.slope), LEAST_ADVANCE, MOST_ADVANCE);
  pg_real secant = lo.step + (hi.step - lo.step) * share;
  if (secant > lo.step && !(bisect && lo.step > 0))
    return secant;
  return lo.step > 0 ? pg_sqrt(lo.step * hi.step) : hi.step / BACKTRACK;
}

/* Takes the full step unless the derivative has turned well past zero. Then the Illinois rule looks
 * for that zero. */
static pg_real search_line(newton_method *nt, pg_real start) {
  line_end lo = {0, start}, hi = {1, probe_along(nt, 1)}, at = hi;
  for (int trial = 0; trial < MOST_TRIALS && !pg_must_stop(nt->p->watch); trial++) {
    if (at.slope <= -start / SLOPE_OVERSHOOT && (trial == 0 || at.slope >= start / SLOPE_FALL))
      break;
    bool was_below = at.slope < 0;
    at.step = next_trial(lo, hi, (trial + 1) % BISECTION_PERIOD == 0);
    at.slope = probe_along(nt, at.step);
    bool is_below = at.slope < 0;
    *(is_below ? &lo : &hi) = at;
    if (is_below == was_below)
      (is_below ? &hi : &lo)->slope /= 2;
  }
  return at.step;
}

/* Returns the length of the step: 0 if rounding hides the way down, NaN if there is none. */
static pg_real take_newton_step(newton_method *nt) {
  const pg_problem *p = nt->p;
  describe_hessian(nt);
  if (!find_direction(nt))
    return PG_NAN;
  pg_real start = pg_dot(p->m, nt->gradient, nt->dy);
  if (!(start < 0))
    return start >= 0 ? 0 : PG_NAN;
  pg_real step = search_line(nt, start);
  take_direction(nt, step);
  update_gradient(nt);
  return step;
}

/* The natural steps turn a change of y or s by its own length into one of r or x by theirs. */
static void choose_units(newton_method *nt) {
  const pg_problem *p = nt->p;
  pg_real y_norm = pg_norm(p->m, nt->point.y);
  if (!(y_norm > 0))
    return;
  nt->x_unit = nt->r_unit = p->length / y_norm;
  if (!pg_is_weighed(&p->terms[PG_OBJECTIVE]))
    return;
  if (pg_has_direct_f(p))
    nt->x_unit = pg_max(pg_length_of(p, nt->point.x), p->length) /
                 pg_max(pg_dual_length_of(p, nt->point.s), y_norm * LEAST_S_OVER_Y);
  nt->r_unit = pg_clamp(pg_norm(p->m, nt->r.to), p->length * LEAST_R_OVER_C, p->length) / y_norm;
}

static void move_centre(newton_method *nt, pg_real boldness) {
  const pg_problem *p = nt->p;
  nt->a = boldness * nt->x_unit;
  nt->b = boldness * nt->r_unit;
  nt->e = nt->r_unit * pg_max(1 / boldness / LOOSENESS_OF_Y, LEAST_HOLD_OF_Y * boldness);
  pg_scale(p->count, nt->a, nt->point.xi, nt->x.theta);
  pg_scale(p->count, nt->b, nt->point.xi, nt->r.theta);
  pg_copy(p->n, nt->point.x, nt->x0);
  pg_copy(p->m, nt->r.to, nt->r0);
  pg_copy(p->m, nt->point.y, nt->y0);
  probe_along(nt, 0);
}

/* x += F F' ds, the response of the prox on its present piece, and along the face of a level. */
static void respond_linearly(const newton_method *nt, const pg_real *ds) {
  size_t n = nt->p->n;
  const pg_real *normal = nt->x.border;
  pg_real *u = nt->x.from;
  pg_times_f_transposed(nt->system, ds, u);
  if (nt->p->terms[PG_OBJECTIVE].role == PG_LEVEL && nt->p->terms[PG_OBJECTIVE].on_x) {
    pg_real squares = pg_dot(n, normal, normal);
    pg_add(n, u, squares > 0 ? -pg_dot(n, normal, u) / squares : 0, normal, u);
  }
  pg_times_f(nt->system, u, u);
  pg_add(n, nt->point.x, 1, u, nt->point.x);
}

/* Moves the centre to the last probe, and takes the full Newton step for the pieces of f and g that
 * the probe lay on. A bold prox would magnify the error in s and land on other pieces. */
static bool predict_from_probe(newton_method *nt) {
  const pg_problem *p = nt->p;
  pg_point *point = &nt->point;
  for (size_t j = 0; j < p->n; j++)
    point->s[j] = (nt->x.from[j] - point->x[j]) / (nt->a * p->metric[j]);
  for (size_t i = 0; i < p->m; i++)
    point->y[i] = (nt->r.from[i] - nt->r.to[i]) / nt->b;
  if (pg_is_weighed(&p->terms[PG_OBJECTIVE]))
    choose_units(nt);
  nt->boldness = pg_min(nt->boldness, MOST_BOLDNESS);
  move_centre(nt, nt->boldness);
  describe_hessian(nt);
  pg_transposed_times(&p->K, point->y, nt->ds);
  for (size_t j = 0; j < p->n; j++) {
    pg_real subgradient = point->s[j];
    point->s[j] = nt->ds[j];
    nt->ds[j] -= subgradient;
  }
  respond_linearly(nt, nt->ds);
  update_gradient(nt);
  if (!find_direction(nt))
    return false;
  take_direction(nt, 1);
  respond_linearly(nt, nt->ds);
  return true;
}

/* Probes from the latest point with the natural steps. */
static void start_newton(newton_method *nt, const pg_point *start, pg_arena *scratch) {
  const pg_problem *p = nt->p;
  take_newton_arrays(nt, scratch);
  pg_copy_point(p, start, &nt->point);
  pg_add(p->m, p->c, -1, nt->point.v, nt->r.to);
  pg_fill(p->n, 0, nt->ds);
  pg_fill(p->m, 0, nt->dy);
  nt->x_unit = nt->r_unit = 1;
  nt->system->careful = nt->system->direct = false;
  choose_units(nt);
  move_centre(nt, 1);
  update_gradient(nt);
}

/* The squared length of the move from the centre to the probe, which vanishes at a solution. */
static pg_real squared_move(const newton_method *nt) {
  const pg_problem *p = nt->p;
  pg_real moved = 0;
  for (size_t j = 0; j < p->n; j++)
    moved += (nt->point.x[j] - nt->x0[j]) * (nt->point.x[j] - nt->x0[j]) / (p->metric[j] * nt->a);
  for (size_t i = 0; i < p->m; i++) {
    pg_real dr = nt->r.to[i] - nt->r0[i], dy = nt->point.y[i] - nt->y0[i];
    moved += dr * dr / nt->b + nt->e * dy * dy;
  }
  return moved;
}

/* The inner problem is solved well enough once its gradient is half the move so far. */
static bool is_near_minimum(const newton_method *nt) {
  pg_real gradient = pg_dot(nt->p->m, nt->gradient, nt->gradient);
  pg_real noise = PG_FEW_ROUNDINGS * nt->boldness * nt->p->length;
  return gradient <= squared_move(nt) * nt->r_unit / 2 / 2 || gradient <= noise * noise;
}

/* Returns the length of the step, as take_newton_step does. */
static pg_real open_inner_problem(newton_method *nt) {
  if (!predict_from_probe(nt))
    return PG_NAN;
  probe_along(nt, 0);
  update_gradient(nt);
  return 1;
}

/* An inner problem that takes this many steps is left as it is. */
enum { MOST_INNER_STEPS = 25 };

/* The fewer steps an inner problem took, the bolder the next may be. */
static pg_real change_of_boldness(int steps) {
  static const struct {
    int most_steps;
    pg_real factor;
  } rules[] = {
      {2, 10}, {5, 4}, {12, 2}, {MOST_INNER_STEPS - 1, 1}, {MOST_INNER_STEPS, PG_REAL(0.3)}};
  size_t k = 0;
  while (steps > rules[k].most_steps)
    k++;
  return rules[k].factor;
}

void pg_newton(pg_scheduler *scheduler, pg_system *system, long budget, pg_arena scratch) {
  const pg_task task = pg_resume(scheduler, PG_STEADY);
  newton_method nt = {.p = task.p, .system = system, .boldness = FIRST_BOLDNESS};
  start_newton(&nt, task.start, &scratch);
  for (int inner = 1; budget-- > 0 && pg_count_step(scheduler, true); inner++) {
    pg_real step = inner == 1 ? open_inner_problem(&nt) : take_newton_step(&nt);
    if (!(step >= 0))
      break;
    if (step > 0 && inner < MOST_INNER_STEPS && !is_near_minimum(&nt))
      continue;
    pg_estimate(scheduler, &nt.point);
    if (!pg_heed(scheduler, &nt.point))
      return;
    nt.boldness *= change_of_boldness(inner);
    inner = 0;
  }
  pg_settle(scheduler, &nt.point);
}

/* Guesses the pieces again, with the natural steps, from where the last prediction ended. */
static void probe_from_prediction(newton_method *nt) {
  const pg_problem *p = nt->p;
  pg_times(&p->K, nt->point.x, nt->point.v);
  pg_add(p->m, p->c, -1, nt->point.v, nt->r.to);
  move_centre(nt, 1);
  pg_times(&p->K, nt->point.x, nt->point.v);
  read_multipliers(nt);
}

/* A wrong guess often mends itself in a step or two, and seldom later. */
enum { MOST_SETBACKS = 3 };

void pg_eager_newton(pg_scheduler *scheduler, pg_system *system, long budget, pg_arena scratch) {
  const pg_task task = pg_resume(scheduler, PG_GUESSING);
  newton_method nt = {.p = task.p, .system = system, .boldness = FIRST_EAGER_BOLDNESS};
  start_newton(&nt, task.start, &scratch);
  pg_point best = pg_take_point(&scratch, nt.p->m, nt.p->n);
  pg_copy_point(nt.p, task.start, &best);
  pg_real least = pg_min(pg_estimate(scheduler, &best).error, 1), last = PG_INF;
  for (int setbacks = 0;
       setbacks < MOST_SETBACKS && budget-- > 0 && pg_count_step(scheduler, true);) {
    if (!predict_from_probe(&nt))
      break;
    probe_from_prediction(&nt);
    pg_real estimate = pg_estimate(scheduler, &nt.point).error;
    setbacks += !(estimate < last);
    last = estimate;
    if (!(estimate < least))
      continue;
    nt.boldness *= EAGER_GROWTH;
    least = estimate;
    pg_copy_point(nt.p, &nt.point, &best);
    if (!pg_heed(scheduler, &nt.point))
      return;
  }
  pg_settle(scheduler, &best);
}
