#include "polargen/methods/coordinates.h"

#include "polargen/convex/slopes.h"
#include "polargen/methods/weight_search.h"

/* An exact model of all columns holds for any weight, but the level may be out of reach. */
#define LONG_STRIDE PG_REAL(1e-3)
/* A model is solved to between these shares of its first error, or to the third if its Gram matrix
 * is stale, since that is about how wrong it then is. */
#define LOOSE_FORCING PG_REAL(0.1)
#define TIGHT_FORCING PG_REAL(1e-3)
#define STALE_FORCING PG_REAL(0.015)
/* The gap is the worst column's error, which is some times the usual one. */
#define ERROR_OVER_TOL PG_REAL(0.15)
/* This error is enough to show which columns a trial lacks. */
#define TRIAL_ERROR PG_REAL(0.02)
/* Levenberg's damping, which soon fades unless steps are cut short. */
#define FIRST_DAMPING PG_REAL(0.03)
#define LEAST_DAMPING PG_REAL(1e-6)
/* A row that is steep and nearly straight throws a rare column far past its mark. So while columns
 * are on trial it gets this share of the curvature at which its model would fall by a mean row's
 * loss. Any share from 0.02 to 0.1 saves a quarter of the sweeps on sparse logistic fits. */
#define SHARE_FOR_STEEP_ROWS PG_REAL(0.05)
/* The share by which the curvatures may drift from a Gram matrix's grows with its cost, to this. */
#define SLACK_PER_COLUMN PG_REAL(2e-3)
#define LARGEST_SLACK PG_REAL(0.3)
/* A step of a fit that leaves more than this share of K' y has met rounding. */
#define FIT_PROGRESS_OF_STEP PG_REAL(0.7)
/* Armijo's share of the promised fall. */
#define SUFFICIENT_FALL PG_REAL(0.01)

enum {
  DAMPING_FACTOR = 4,     /* for each step */
  NEARLY_LAST = 30,       /* a goal this near the last one is not worth a step of its own */
  PASSES_IN_MODEL = 150,  /* more than a model takes that sweeps suit, */
  PASSES_IN_TRIAL = 60,   /* than it takes to show which columns are missing, */
  STEPS_IN_STINT = 20,    /* than Newton's method takes, */
  STEP_HALVINGS = 30,     /* and than an exponential's overshoot does */
  COST_OF_COLUMN = 40,    /* in a pass, beside its entries */
  GRAM_SHARE_OF_LIMIT = 8 /* one over it */
};

typedef struct descent_run {
  const pg_problem *p;
  pg_descent *d;
  pg_stint stint;
  pg_sweeps q;
  pg_point at, offer; /* y is the misfit's gradient, and a multiplier */
  pg_real misfit;     /* which for the 2-norm is half its square */
  pg_real *curvatures, *weights, *dx, *dv, *r, *old_s;
  pg_weight_search search;
  pg_real tol, goal; /* the latter of the last model */
  pg_real imbalance; /* of a fit, after the last step */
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
  pg_add(g->size, run->p->c, -1, run->at.v, run->r);
  pg_add(step > 0 ? g->size : 0, run->r, -step, run->dv, run->r);
  return pg_differentiate_misfit(g, run->r, run->at.y, run->curvatures);
}

/* What the misfit's own gradient is multiplied by in ours. */
static pg_real gradient_unit(const descent_run *run) {
  return run->p->terms[PG_MISFIT].h->radial ? pg_sqrt(2 * run->misfit) : 1;
}

static pg_real misfit_above_least(const descent_run *run) {
  return run->misfit - run->p->terms[PG_MISFIT].least;
}

/* Gives every row some curvature. Returns whether the weights are as they were. */
PG_HOT
static bool damp_curvatures(const descent_run *run) {
  size_t m = run->p->m;
  pg_real usual = pg_dot(m, run->at.y, run->at.y) / (2 * misfit_above_least(run)), change = 0;
  pg_real mean = pg_sum(m, run->curvatures) / (pg_real)m;
  pg_real least = run->d->damping * (mean > 0 ? pg_min(usual, mean) : usual);
  bool is_far = run->stint.is_trial && !run->d->is_quadratic;
  pg_real steep = is_far ? SHARE_FOR_STEEP_ROWS * (pg_real)m / (2 * misfit_above_least(run)) : 0;
  const pg_real *y = run->at.y;
  PG_SIMD_SUM(change)
  for (size_t i = 0; i < m; i++) {
    pg_real weight = pg_max(pg_max(least, steep * y[i] * y[i]), run->curvatures[i]);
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

/* The greatest weight at which a column leaves zero. */
static pg_real first_weight(const descent_run *run) {
  const pg_sweeps *q = &run->q;
  const pg_real *s = run->at.s;
  pg_real weight = 0;
  if (PG_HAS_GROUP_SWEEPS && q->coupling.sweep)
    return q->f->h->kernels.polar(q->f->h, s + q->f->at);
  for (size_t j = 0; j < run->p->n; j++) {
    pg_real own = s[j] / (s[j] > 0 ? q->hi[j] : q->lo[j]);
    weight = own < PG_INF ? pg_max(weight, own) : weight;
  }
  return weight;
}

static pg_real cost_of_pass(const descent_run *run) {
  pg_real n = (pg_real)run->p->n;
  return COST_OF_COLUMN * n + (run->stint.by_gram ? n * n : 2 * pg_product_cost(&run->p->K));
}

/* Newton's step squares the error, and an exact model is solved in full unless that may be wasted.
 */
static pg_real goal_of_model(const descent_run *run, pg_real first) {
  if (!pg_is_weighed(run->q.f)) /* f has no slopes, so the error is relative to rounding */
    return run->d->is_quadratic ? 0 : TIGHT_FORCING * first;
  pg_real last = pg_min(ERROR_OVER_TOL * run->tol, LOOSE_FORCING * first);
  pg_real goal = first * pg_clamp(first, TIGHT_FORCING, LOOSE_FORCING);
  if (run->stint.by_gram && !run->d->is_quadratic) /* its curvatures are stale */
    return pg_max(last, STALE_FORCING * first);
  if (run->stint.is_trial && !run->stint.by_gram)
    return LOOSE_FORCING * first;
  return run->d->is_quadratic || goal < NEARLY_LAST * last ? last : goal;
}

/* False if there is no weight to start from. */
static bool solve_model(descent_run *run, bool is_first) {
  pg_descent *d = run->d;
  pg_sweeps *q = &run->q;
  pg_weight_search *w = &run->search;
  q->weight = q->weight > 0 ? q->weight : first_weight(run);
  if (!(q->weight > 0 && q->weight < PG_INF))
    return false;
  w->misfit = run->misfit;
  w->rate =
      d->rate > 0 && d->rate < PG_INF ? d->rate : misfit_above_least(run) / q->weight / q->weight;
  if (!run->stint.is_partial)
    w->floor = (d->is_quadratic ? LONG_STRIDE : PG_WEIGHT_STRIDE) * q->weight;
  else if (is_first)
    w->floor = PG_WEIGHT_STRIDE * q->weight;
  pg_real error = pg_sweep(q, PG_INF);
  run->goal = goal_of_model(run, pg_max(pg_weight_miss(w), error));
  pg_search_for_weight(w, error, run->goal);
  d->rate = w->rate;
  d->effort += (pg_real)q->passes * cost_of_pass(run) + 2 * pg_product_cost(&run->p->K);
  return true;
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
  pg_find_fit(run->q.scheduler, x, run->dv);
  pg_add(p->m, run->dv, -1, run->at.v, run->dv);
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
  if (!build_model(run, !is_first && d->is_quadratic) || !solve_model(run, is_first))
    return false;
  pg_real step = search_along_step(run);
  d->weight = run->q.weight / gradient_unit(run);
  d->damping = step < 1 ? d->damping * DAMPING_FACTOR / pg_max(step, LEAST_DAMPING)
                        : d->damping / DAMPING_FACTOR;
  d->damping = pg_clamp(d->damping, LEAST_DAMPING, 1);
  d->setbacks += step < 1 && d->damping == 1;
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

static bool has_served_stint(const descent_run *run, pg_real end) {
  return run->d->effort >= end || (run->stint.is_partial && run->search.is_descending) ||
         (run->stint.is_trial && run->goal <= TRIAL_ERROR);
}

/* The worst entry of K' y, as a share of the most that it could be. */
static pg_real imbalance(const descent_run *run, const pg_point *point) {
  pg_real worst = 0;
  for (size_t j = 0; j < run->p->n; j++)
    worst = pg_max(pg_abs(point->s[j]) / run->p->norms[j], worst);
  return worst / pg_norm(run->p->m, point->y);
}

/* A fit's y proves nothing until K' y is rounding. While these steps gain on that, they do so far
 * more cheaply than a repair. */
static bool deserves_verdict(descent_run *run) {
  if (pg_is_weighed(run->q.f))
    return run->goal <= run->tol &&
           pg_estimate(run->q.scheduler, offer_descent(run)).error <= run->tol;
  pg_real before = run->imbalance;
  run->imbalance = imbalance(run, offer_descent(run));
  return (run->imbalance <= PG_ROUNDING_IN_PRODUCT ||
          run->imbalance > FIT_PROGRESS_OF_STEP * before) &&
         pg_estimate(run->q.scheduler, &run->offer).error <= run->tol;
}

pg_stint_end pg_coordinates(pg_scheduler *s, pg_descent *d, pg_stint stint, pg_arena scratch) {
  const pg_task task = pg_resume(s, PG_GUESSING);
  const pg_problem *p = task.p;
  descent_run run = {
      .p = p, .d = d, .stint = stint, .tol = task.settings->tol, .imbalance = PG_INF};
  run.q = (pg_sweeps){.H = {.K = &p->K, .gram = stint.by_gram ? &d->gram : NULL},
                      .f = &p->terms[PG_OBJECTIVE],
                      .coupling = d->coupling,
                      .scheduler = s,
                      .most_passes = stint.is_trial ? PASSES_IN_TRIAL : PASSES_IN_MODEL};
  run.search = (pg_weight_search){.q = &run.q, .g = &p->terms[PG_MISFIT]};
  take_descent_run(&run, p->m, p->n, &scratch);
  begin_descent(&run, task.start);
  pg_real end = d->effort + stint.effort;
  bool moves = run.misfit < PG_INF;
  for (int k = 0; moves && k < STEPS_IN_STINT && pg_count_step(s, true); k++) {
    moves = take_descent_step(&run, k == 0);
    if (!moves || has_served_stint(&run, end))
      break;
    if (deserves_verdict(&run) && !pg_heed(s, &run.offer))
      return PG_CONVERGING;
  }
  pg_settle(s, offer_descent(&run));
  if (!moves)
    return PG_STUCK;
  return run.search.is_descending ? PG_DESCENDING : PG_CONVERGING;
}
