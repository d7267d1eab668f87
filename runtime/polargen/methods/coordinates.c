#include "polargen/methods/coordinates.h"

#include "polargen/convex/slopes.h"

/* The weight changes by at most this factor at a time, over which the support about doubles. */
#define WEIGHT_STRIDE PG_REAL(0.35)
/* An exact model of all columns holds for any weight, but the level may be out of reach. */
#define LONG_STRIDE PG_REAL(1e-3)
/* The error must be this share of a change in the weight for the secant to mean anything. */
#define SECANT_ACCURACY PG_REAL(0.2)
/* Within this error the support changes little, and the level is nearly linear on it. */
#define NEAR_LEVEL PG_REAL(0.15)
/* A model is solved to between these shares of its first error. */
#define LOOSE_FORCING PG_REAL(0.1)
#define TIGHT_FORCING PG_REAL(1e-3)
/* The gap is the worst column's error, which is some times the usual one. */
#define ERROR_OVER_TOL PG_REAL(0.1)
/* The damping stays between these, and changes by the third figure with each step. */
#define LEAST_DAMPING PG_REAL(1e-6)
#define FIRST_DAMPING PG_REAL(0.03)
enum { DAMPING_FACTOR = 4 };
/* The share by which the curvatures may drift from a Gram matrix's grows with its cost, to this. */
#define SLACK_PER_COLUMN PG_REAL(2e-3)
#define LARGEST_SLACK PG_REAL(0.3)
/* This error is enough to show which columns a trial lacks. */
#define TRIAL_ERROR PG_REAL(0.02)
/* Armijo's share of the promised fall. */
#define SUFFICIENT_FALL PG_REAL(0.01)

enum {
  RATE_FALL = 4,         /* no secant is trusted to change the rate by more, */
  RATE_RISE = 100,       /* though one that is too high only makes the steps short */
  NEARLY_LAST = 30,      /* a goal within this factor of the last is not worth a step of its own */
  PASSES_IN_MODEL = 500, /* far more than a model takes that sweeps suit */
  STEPS_IN_STINT = 20,   /* and than Newton's method takes */
  STEP_HALVINGS = 30,
  GRAM_SHARE_OF_LIMIT = 8
};

typedef struct descent_run {
  const pg_problem *p;
  pg_descent *d;
  pg_stint stint;
  pg_sweeps q;
  pg_point at, offer; /* y is the misfit's gradient, and a multiplier */
  pg_real misfit;     /* which for the 2-norm is half its square */
  pg_real *curvatures, *weights, *dx, *dv, *r, *old_s;
  pg_real tol, goal;  /* the latter of the last model */
  pg_real floor;      /* under which the weight may not go in this step */
  bool is_descending; /* and would */
} descent_run;

static void take_descent_run(descent_run *run, size_t m, size_t n, pg_arena *arena) {
  run->at = pg_take_point(arena, m, n);
  run->curvatures = pg_take(arena, m);
  run->weights = pg_take(arena, m);
  run->offer = (pg_point){run->at.x, run->at.v, pg_take(arena, m), NULL, {0}};
  run->dv = run->offer.y;
  run->r = pg_take(arena, m);
  run->offer.s = run->dx = pg_take(arena, n);
  run->old_s = pg_take(arena, n);
  pg_take_sweeps(&run->q, m, n, arena);
}

size_t pg_take_descent(pg_descent *d, const pg_problem *whole, size_t limit, pg_arena *arena) {
  size_t order = pg_fewer(whole->n, whole->m / 2);
  pg_arena counter = {0};
  descent_run run;
  while (pg_size_product(order, order) > limit / GRAM_SHARE_OF_LIMIT)
    order = (order + limit / GRAM_SHARE_OF_LIMIT / order) / 2; /* Heron's rule */
  d->gram = pg_take_gram(arena, whole->m, order);
  take_descent_run(&run, whole->m, whole->n, &counter);
  return pg_size_sum(counter.real_count, pg_sweeps_scratch(whole->m, whole->n));
}

/* ---- The models ---- */

/* Writes the gradient and the curvatures at the fit v + step dv, and returns the misfit. */
static pg_real differentiate_misfit(const descent_run *run, pg_real step) {
  const pg_function *g = run->p->terms[PG_MISFIT].h;
  size_t m = g->size;
  pg_real *r = g->radial ? run->at.y : run->r;
  pg_add(m, run->p->c, -1, run->at.v, r);
  pg_add(step > 0 ? m : 0, r, -step, run->dv, r);
  if (!g->radial)
    return pg_differentiate(g, r, run->at.y, run->curvatures);
  pg_fill(m, 1, run->curvatures);
  return pg_dot(m, r, r) / 2;
}

/* What the misfit's own gradient is multiplied by in ours. */
static pg_real gradient_unit(const descent_run *run) {
  return run->p->terms[PG_MISFIT].h->radial ? pg_sqrt(2 * run->misfit) : 1;
}

static pg_real misfit_above_least(const descent_run *run) {
  return run->misfit - run->p->terms[PG_MISFIT].least;
}

/* Gives every row some curvature. Returns whether the weights are as they were. */
static bool damp_curvatures(const descent_run *run) {
  size_t m = run->p->m;
  pg_real usual = pg_dot(m, run->at.y, run->at.y) / (2 * misfit_above_least(run)), change = 0;
  pg_real least = run->d->damping * pg_min(usual, pg_largest(m, run->curvatures) > 0
                                                      ? pg_sum(m, run->curvatures) / (pg_real)m
                                                      : usual);
  PG_SIMD_SUM(change)
  for (size_t i = 0; i < m; i++) {
    pg_real weight = pg_max(least, run->curvatures[i]);
    change += pg_abs(weight - run->weights[i]);
    run->weights[i] = weight;
  }
  return change == 0;
}

/* f is its corner at 0 and a smooth rest, of which the model has two derivatives. */
static void model_objective(const descent_run *run) {
  const pg_sweeps *q = &run->q;
  const pg_function *f = q->f->h;
  size_t at = q->f->at;
  pg_real lo = 0, hi = 0, *first = run->dx + at, *ridge = q->ridge + at;
  pg_fill(run->p->n, 0, run->dx);
  pg_fill(run->p->n, 0, q->ridge);
  pg_fill(at, 0, q->lo);
  pg_fill(at, 0, q->hi);
  if (pg_is_weighed(q->f) && !q->coupling.sweep) {
    const pg_function rest = f->summand ? f->summand(f, 0) : *f;
    pg_differentiate(&rest, q->x + at, first, ridge);
    for (size_t k = 0; k < (f->summand ? 1 : f->piece_count); k++) {
      const pg_piece piece = f->piece(f, k);
      lo += piece.curvature > 0 ? 0 : pg_min(piece.gain * piece.lo, piece.gain * piece.hi);
      hi += piece.curvature > 0 ? 0 : pg_max(piece.gain * piece.lo, piece.gain * piece.hi);
    }
  }
  for (size_t j = 0; j < f->size; j++) {
    pg_real x = q->x[at + j], weight = f->weights ? f->weights[j] : 1;
    pg_real corner = x == 0 || f->summand ? 0 : weight * (x > 0 ? hi : lo);
    pg_real tilt = first[j] - corner - ridge[j] * x;
    q->lo[at + j] = f->nonnegative ? -PG_INF : weight * lo + tilt;
    q->hi[at + j] = weight * hi + tilt;
  }
}

static bool build_model(descent_run *run, bool is_weighed) {
  const pg_problem *p = run->p;
  pg_sweeps *q = &run->q;
  pg_real slack = pg_min(SLACK_PER_COLUMN * (pg_real)p->n, LARGEST_SLACK), squares = 0;
  if (run->d->is_quadratic || run->d->damping > FIRST_DAMPING)
    slack = 0;
  if (q->H.gram && !pg_update_gram(&run->d->gram, &p->K, run->weights, slack, p->watch))
    return false;
  if (!is_weighed) {
    pg_weigh_hessian(&q->H, run->weights);
    pg_fill(p->n, 0, q->stiffness);
  }
  pg_copy(p->n, run->at.x, q->x);
  pg_load_state(&q->H, run->at.y, run->at.s, q->state);
  model_objective(run);
  for (size_t j = 0; j < p->n; j++)
    squares += q->H.total / (pg_real)p->m * q->x[j] * q->x[j] / p->metric[j];
  squares += (pg_real)p->n * misfit_above_least(run);
  q->noise = PG_FEW_ROUNDINGS * PG_FEW_ROUNDINGS * squares;
  q->gain = 0;
  q->passes = 0;
  return true;
}

/* ---- The weight ---- */

/* The greatest at which a column leaves zero. */
static pg_real first_weight(const descent_run *run) {
  const pg_sweeps *q = &run->q;
  const pg_real *s = run->at.s;
  pg_real weight = 0;
  if (q->coupling.sweep)
    return q->f->h->kernels.polar(q->f->h, s + q->f->at);
  for (size_t j = 0; j < run->p->n; j++) {
    pg_real own = s[j] / (s[j] > 0 ? q->hi[j] : q->lo[j]);
    weight = own < PG_INF ? pg_max(weight, own) : weight;
  }
  return weight;
}

/* On one face f falls in proportion to the weight, and the misfit rises with its square. */
static pg_real wanted_weight(const descent_run *run) {
  const pg_term *g = &run->p->terms[PG_MISFIT], *f = run->q.f;
  pg_real weight = run->q.weight, rate = run->d->rate, misfit = run->misfit - run->q.gain;
  pg_real wanted = f->weight, aim = g->h->radial ? g->aim * g->aim / 2 : g->aim;
  if (!pg_is_weighed(f))
    return weight;
  if (g->role == PG_LEVEL)
    wanted = pg_sqrt(pg_max(0, weight * weight + 2 * (aim - misfit) / rate));
  else if (f->role == PG_LEVEL)
    wanted = weight + (pg_f_of_sweeps(&run->q) - f->aim) / rate;
  else if (g->h->radial) { /* Newton's step for weight = f->weight |r| */
    pg_real length = pg_sqrt(pg_max(0, 2 * misfit)), slope = f->weight * rate * weight / length;
    wanted = weight + (f->weight * length - weight) / pg_max(1 - slope, SECANT_ACCURACY);
  }
  return pg_clamp(wanted, pg_max(run->floor, WEIGHT_STRIDE * weight), weight / WEIGHT_STRIDE);
}

/* Near the level, the weight comes as a multiplier. Returns the error after the move. */
static pg_real move_weight(descent_run *run, pg_real wanted, pg_real error, pg_real goal) {
  pg_sweeps *q = &run->q;
  pg_real before = pg_f_of_sweeps(q), weight = q->weight, rate = run->d->rate, after;
  pg_real miss = pg_abs(wanted / weight - 1), worst = pg_max(miss, error);
  bool has_level = q->f->role == PG_LEVEL || run->p->terms[PG_MISFIT].role == PG_LEVEL;
  q->has_turned = q->has_turned || miss > TIGHT_FORCING;
  if (has_level && worst < NEAR_LEVEL && wanted > run->floor &&
      pg_slide(q, rate * (weight - wanted), worst, goal)) {
    after = pg_sweep(q, PG_INF);
  } else if (error > SECANT_ACCURACY * miss) {
    return pg_sweep(
        q, pg_max(SECANT_ACCURACY * miss, has_level ? pg_min(error, NEAR_LEVEL) / 2 : goal));
  } else {
    q->weight = wanted;
    after = pg_sweep(q, SECANT_ACCURACY * miss);
  }
  pg_real change = q->weight - weight, secant = (before - pg_f_of_sweeps(q)) / change;
  if (SECANT_ACCURACY * pg_abs(change) >= pg_max(pg_max(error, after), PG_MANY_ROUNDINGS) * weight)
    run->d->rate = pg_clamp(secant, rate / RATE_FALL, rate * RATE_RISE);
  return after;
}

static pg_real cost_of_pass(const descent_run *run) {
  pg_real n = (pg_real)run->p->n;
  return run->stint.by_gram ? n * n : pg_product_cost(&run->p->K);
}

/* Newton's step squares the error, and an exact model is solved in full unless that may be wasted.
 */
static pg_real goal_of_model(const descent_run *run, pg_real first) {
  pg_real last = pg_min(ERROR_OVER_TOL * run->tol, LOOSE_FORCING * first);
  pg_real goal = first * pg_clamp(first, TIGHT_FORCING, LOOSE_FORCING);
  bool is_final = run->d->is_quadratic && (run->stint.by_gram || !run->stint.is_trial);
  if (!pg_is_weighed(run->q.f))
    return 0;
  return is_final || goal < NEARLY_LAST * last ? last : goal;
}

/* The error counts the way that the weight still has to go. Returns the goal. */
static pg_real solve_model(descent_run *run) {
  pg_sweeps *q = &run->q;
  pg_real error = pg_sweep(q, PG_INF), wanted = wanted_weight(run);
  pg_real goal = goal_of_model(run, pg_max(pg_abs(wanted / q->weight - 1), error));
  for (;; wanted = wanted_weight(run)) {
    run->is_descending = wanted <= run->floor;
    pg_real own = run->is_descending ? LOOSE_FORCING : goal;
    if (!(error > own || pg_abs(wanted / q->weight - 1) > pg_max(own, PG_FEW_ROUNDINGS)) ||
        !pg_may_sweep(q))
      return goal;
    error = move_weight(run, wanted, error, own);
  }
}

/* ---- The steps ---- */

static pg_real penalty_at(const descent_run *run, const pg_real *x) {
  const pg_term *f = run->q.f;
  return pg_is_weighed(f) ? run->q.weight * f->h->kernels.value(f->h, x + f->at) : 0;
}

/* Moves toward the model's minimiser, and returns the share of the way; 0 if none would do. */
static pg_real search_along_step(descent_run *run) {
  const pg_problem *p = run->p;
  pg_real *x = run->q.x, penalty = penalty_at(run, run->at.x), before = run->misfit + penalty;
  pg_real promised = pg_max(0, run->q.gain + penalty - penalty_at(run, x)), step = 1;
  pg_real rounding = 2 * PG_FEW_ROUNDINGS * pg_sqrt((pg_real)p->m) * before;
  pg_add(p->n, x, -1, run->at.x, run->dx);
  pg_times(&p->K, run->dx, run->dv);
  for (int cuts = 0; cuts < STEP_HALVINGS; cuts++) {
    pg_real misfit = differentiate_misfit(run, step);
    if (misfit + penalty_at(run, x) <= before - SUFFICIENT_FALL * step * promised + rounding) {
      run->misfit = misfit;
      pg_copy(p->n, x, run->at.x);
      pg_add(p->m, run->at.v, step, run->dv, run->at.v);
      return step;
    }
    step /= 2;
    pg_add(p->n, run->at.x, step, run->dx, x);
  }
  differentiate_misfit(run, 0);
  return 0;
}

/* An exact Gram matrix spares the first step its product. Any other learns from it. */
static void renew_gradient(descent_run *run, pg_real step, bool is_first) {
  size_t n = run->p->n;
  pg_real *foreseen = run->q.state, *seen = run->old_s;
  pg_copy(n, run->at.s, seen);
  if (run->d->is_quadratic && is_first && step == 1)
    pg_copy(n, foreseen, run->at.s);
  else
    pg_transposed_times(&run->p->K, run->at.y, run->at.s);
  if (run->d->is_quadratic || step < 1)
    return;
  pg_add(n, seen, -1, foreseen, foreseen);
  pg_add(n, seen, -1, run->at.s, seen);
  pg_correct_gram(&run->d->gram, run->dx, foreseen, seen);
}

static bool take_descent_step(descent_run *run, bool is_first) {
  pg_descent *d = run->d;
  pg_sweeps *q = &run->q;
  if (!build_model(run, !is_first && d->is_quadratic))
    return false;
  q->weight = q->weight > 0 ? q->weight : first_weight(run);
  if (!(d->rate > 0 && d->rate < PG_INF))
    d->rate = misfit_above_least(run) / q->weight / q->weight;
  if (!(q->weight > 0 && q->weight < PG_INF))
    return false;
  if (is_first || !run->stint.is_partial)
    run->floor =
        (d->is_quadratic && !run->stint.is_partial ? LONG_STRIDE : WEIGHT_STRIDE) * q->weight;
  run->goal = solve_model(run);
  d->effort += (pg_real)q->passes * cost_of_pass(run) + 2 * pg_product_cost(&run->p->K);
  pg_real step = search_along_step(run);
  d->damping = step < 1 ? d->damping * DAMPING_FACTOR / pg_max(step, LEAST_DAMPING)
                        : d->damping / DAMPING_FACTOR;
  d->damping = pg_clamp(d->damping, LEAST_DAMPING, 1);
  d->is_quadratic = damp_curvatures(run);
  if (run->stint.by_gram)
    renew_gradient(run, step, is_first);
  return step > 0;
}

/* The cost has a weight of 1. */
static const pg_point *offer_descent(descent_run *run) {
  pg_point *at = &run->at;
  if (!run->stint.by_gram)
    pg_transposed_times(&run->p->K, at->y, at->s);
  at->xi[PG_MISFIT] = gradient_unit(run);
  at->xi[PG_OBJECTIVE] = pg_is_weighed(run->q.f) ? run->q.weight : 0;
  pg_scale_dual(run->p, 1 / at->xi[pg_minimizes_f(run->p) ? PG_OBJECTIVE : PG_MISFIT], at,
                &run->offer);
  return &run->offer;
}

/* Where the start's y is a multiple of the gradient, its s spares a product. */
static void begin_descent(descent_run *run, const pg_point *start) {
  const pg_problem *p = run->p;
  pg_copy_point(p, start, &run->at);
  run->misfit = differentiate_misfit(run, 0);
  run->d->damping = run->d->damping > 0 ? run->d->damping : FIRST_DAMPING;
  pg_fill(p->m, 0, run->weights);
  damp_curvatures(run);
  pg_real length = pg_norm(p->m, run->at.y), scale = length / pg_norm(p->m, start->y);
  pg_add(p->m, run->at.y, -scale, start->y, run->r);
  if (pg_is_weighed(run->q.f) && pg_norm(p->m, run->r) <= TIGHT_FORCING * run->tol * length)
    pg_scale(p->n, scale, start->s, run->at.s);
  else if (run->stint.by_gram || run->d->weight == 0)
    pg_transposed_times(&p->K, run->at.y, run->at.s);
  run->q.weight = pg_is_weighed(run->q.f) ? run->d->weight * gradient_unit(run) : 1;
}

pg_stint_end pg_coordinates(pg_scheduler *s, pg_descent *d, pg_stint stint, pg_arena scratch) {
  const pg_task task = pg_resume(s, PG_GUESSING);
  const pg_problem *p = task.p;
  descent_run run = {.p = p, .d = d, .stint = stint, .tol = task.settings->tol};
  run.q = (pg_sweeps){.H = {&p->K, stint.by_gram ? &d->gram : NULL},
                      .f = &p->terms[PG_OBJECTIVE],
                      .coupling = d->coupling,
                      .scheduler = s,
                      .most_passes = PASSES_IN_MODEL};
  take_descent_run(&run, p->m, p->n, &scratch);
  begin_descent(&run, task.start);
  pg_real end = d->effort + stint.effort;
  /* A fit's y proves nothing until K' y is rounding, and these steps get it there most cheaply. */
  pg_real close = pg_is_weighed(run.q.f)
                      ? run.tol
                      : pg_min(PG_MANY_ROUNDINGS * pg_sqrt((pg_real)p->m), run.tol);
  pg_stint_end outcome = PG_STUCK;
  for (int k = 0; k < STEPS_IN_STINT && run.misfit < PG_INF && pg_count_step(s, true); k++) {
    outcome = PG_STUCK;
    if (!take_descent_step(&run, k == 0))
      break;
    d->weight = run.q.weight / gradient_unit(&run);
    outcome = run.is_descending ? PG_DESCENDING : PG_CONVERGING;
    if (d->effort >= end || (stint.is_partial && run.is_descending) ||
        (stint.is_trial && run.goal <= TRIAL_ERROR))
      break;
    if (run.goal <= run.tol && pg_estimate(s, offer_descent(&run)).error <= close &&
        !pg_heed(s, &run.offer))
      return outcome;
  }
  pg_settle(s, offer_descent(&run));
  return outcome;
}
