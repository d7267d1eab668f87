#include "polargen/methods/newton.h"

#include "polargen/base/vector.h"

/* Around a centre (x0, r0, y0), with steps a, b and e, let
 *
 *   x(y) = prox of a f at x0 + a K' y,    r(y) = the projection of r0 + b y onto {g <= sigma}.
 *
 * Then K x(y) + r(y) - c + e (y - y0) is the gradient of a smooth convex function of y, which
 * Newton's method drives to zero. The centre then moves to the result. */
typedef struct newton_method {
  const pg_problem *p;
  pg_system *system;
  pg_point point;
  pg_projection onto; /* r is onto.at.x */
  pg_real *x0, *r0, *y0, *x_from, *r_from, *x_slope;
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

static void take_newton_arrays(newton_method *nt, size_t m, size_t n, pg_arena *arena) {
  pg_real **of_x[] = {&nt->point.x, &nt->point.s, &nt->x0, &nt->x_from, &nt->x_slope, &nt->ds};
  pg_real **of_y[] = {&nt->point.v,       &nt->point.y,    &nt->r0, &nt->y0,
                      &nt->r_from,        &nt->gradient,   &nt->dy, &nt->onto.at.x,
                      &nt->onto.at.slope, &nt->onto.border};
  for (size_t k = 0; k < sizeof of_x / sizeof *of_x; k++)
    *of_x[k] = pg_take(arena, n);
  for (size_t k = 0; k < sizeof of_y / sizeof *of_y; k++)
    *of_y[k] = pg_take(arena, m + 1);
  nt->onto.at.p = nt->r_from;
}

size_t pg_newton_needs(size_t m, size_t n) {
  pg_arena counter = {0};
  newton_method nt;
  take_newton_arrays(&nt, m, n, &counter);
  pg_take_point(&counter, m, n);
  return counter.real_count;
}

/* Computes x and r at y + step dy, and returns the derivative along dy there. */
static pg_real probe_along(newton_method *nt, pg_real step) {
  const pg_problem *p = nt->p;
  const pg_real *y = nt->point.y, *r = nt->onto.at.x;
  pg_real slope = 0;
  PG_SIMD
  for (size_t j = 0; j < p->n; j++)
    nt->x_from[j] = nt->x0[j] + nt->a * p->metric[j] * (nt->point.s[j] + step * nt->ds[j]);
  pg_objective_prox(p, nt->a, nt->x_from, nt->point.x, nt->x_slope);
  PG_SIMD
  for (size_t i = 0; i < p->m; i++)
    nt->r_from[i] = nt->r0[i] + nt->b * (y[i] + step * nt->dy[i]);
  if (p->goal == PG_MEET_SIGMA)
    pg_project(p->g, p->level, &nt->onto);
  else
    p->g->kernels.prox(p->g, &nt->onto.at);
  PG_SIMD_SUM(slope)
  for (size_t i = 0; i < p->m; i++)
    slope += nt->dy[i] * (r[i] - p->c[i] + nt->e * (y[i] + step * nt->dy[i] - nt->y0[i]));
  return slope + pg_dot(p->n, nt->point.x, nt->ds);
}

static void update_gradient(newton_method *nt) {
  const pg_problem *p = nt->p;
  pg_times(&p->K, nt->point.x, nt->point.v);
  PG_SIMD
  for (size_t i = 0; i < p->m; i++)
    nt->gradient[i] =
        nt->point.v[i] + nt->onto.at.x[i] - p->c[i] + nt->e * (nt->point.y[i] - nt->y0[i]);
  nt->point.xi = nt->onto.at.theta / nt->b;
}

static void rotate_as_prox(const void *context, pg_real *v, bool back) {
  const pg_function *h = context;
  h->kernels.rotate(h, v, back);
}

/* The Hessian is a K J_f K' + b J_g + e. The inverse of its last two terms is a diagonal plus one
 * square, by the Sherman-Morrison formula. */
static void describe_hessian(const newton_method *nt) {
  const pg_problem *p = nt->p;
  pg_system *system = nt->system;
  const pg_real *slope = nt->onto.at.slope, *border = nt->onto.border;
  pg_real remainder = 0;
  bool x_rotates =
      p->f->kernels.rotate && (p->goal == PG_MEET_SIGMA || !pg_is_box(p->f, pg_set_to_fit(p)));
  system->f.rotate = x_rotates ? rotate_as_prox : NULL;
  system->g.rotate = nt->onto.rotated ? rotate_as_prox : NULL;
  system->f.context = p->f;
  system->g.context = p->g;
  for (size_t j = 0; j < p->n; j++)
    system->f.scale[j] = pg_sqrt(nt->a * p->metric[j] * pg_max(0, nt->x_slope[j]));
  PG_SIMD_SUM(remainder)
  for (size_t i = 0; i < p->m; i++) {
    pg_real inverse = 1 / (nt->b * slope[i] + nt->e);
    system->g.scale[i] = pg_sqrt(inverse);
    system->border[i] = inverse * border[i];
    remainder += slope[i] > 0 ? nt->e * inverse * border[i] * border[i] / slope[i] : 0;
  }
  pg_scale(p->m, remainder > 0 ? pg_sqrt(nt->b / remainder) : 0, system->border, system->border);
  if (nt->onto.rotated)
    rotate_as_prox(p->g, system->border, true);
}

static bool find_direction(newton_method *nt) {
  const pg_problem *p = nt->p;
  pg_real *q = nt->r_from;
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
  if (p->goal != PG_MEET_SIGMA)
    return;
  nt->x_unit = pg_max(pg_length_of(p, nt->point.x), p->length) /
               pg_max(pg_dual_length_of(p, nt->point.s), y_norm * LEAST_S_OVER_Y);
  nt->r_unit =
      pg_clamp(pg_norm(p->m, nt->onto.at.x), p->length * LEAST_R_OVER_C, p->length) / y_norm;
}

static void move_centre(newton_method *nt, pg_real boldness) {
  const pg_problem *p = nt->p;
  nt->a = boldness * nt->x_unit;
  nt->b = boldness * nt->r_unit;
  nt->e = nt->r_unit * pg_max(1 / boldness / LOOSENESS_OF_Y, LEAST_HOLD_OF_Y * boldness);
  nt->onto.at.theta = p->goal == PG_MEET_SIGMA ? nt->b * nt->point.xi : nt->b;
  pg_copy(p->n, nt->point.x, nt->x0);
  pg_copy(p->m, nt->onto.at.x, nt->r0);
  pg_copy(p->m, nt->point.y, nt->y0);
  probe_along(nt, 0);
}

/* x += F F' ds, the response of the prox on its present piece. */
static void respond_linearly(const newton_method *nt, const pg_real *ds) {
  pg_times_f_transposed(nt->system, ds, nt->x_from);
  pg_times_f(nt->system, nt->x_from, nt->x_from);
  pg_add(nt->p->n, nt->point.x, 1, nt->x_from, nt->point.x);
}

/* Moves the centre to the last probe, and takes the full Newton step for the pieces of f and g that
 * the probe lay on. A bold prox would magnify the error in s and land on other pieces. */
static bool predict_from_probe(newton_method *nt) {
  const pg_problem *p = nt->p;
  pg_point *point = &nt->point;
  for (size_t j = 0; j < p->n; j++)
    point->s[j] = (nt->x_from[j] - point->x[j]) / (nt->a * p->metric[j]);
  for (size_t i = 0; i < p->m; i++)
    point->y[i] = (nt->r_from[i] - nt->onto.at.x[i]) / nt->b;
  if (p->goal == PG_MEET_SIGMA)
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
  take_newton_arrays(nt, p->m, p->n, scratch);
  pg_copy_point(p, start, &nt->point);
  pg_add(p->m, p->c, -1, nt->point.v, nt->onto.at.x);
  pg_fill(p->n, 0, nt->ds);
  pg_fill(p->m, 0, nt->dy);
  pg_fill(p->m, 0, nt->onto.border);
  nt->x_unit = nt->r_unit = 1;
  nt->onto.rotated = p->g->kernels.rotate != NULL;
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
    pg_real dr = nt->onto.at.x[i] - nt->r0[i], dy = nt->point.y[i] - nt->y0[i];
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
  pg_add(p->m, p->c, -1, nt->point.v, nt->onto.at.x);
  move_centre(nt, 1);
  pg_times(&p->K, nt->point.x, nt->point.v);
  nt->point.xi = nt->onto.at.theta / nt->b;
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
