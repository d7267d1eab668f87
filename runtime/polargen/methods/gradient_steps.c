#include "polargen/methods/gradient_steps.h"

#include "polargen/convex/slopes.h"
#include "polargen/methods/review.h"

/* The weight falls by at most this factor in a step, and rises by at most its root. Any from 0.5 to
 * 0.7 takes about as many steps, on pictures and on random matrices. */
#define GRADIENT_STRIDE PG_REAL(0.6)
/* The curvature that sets the length of a step moves this share of the way toward the second factor
 * times that which the last step met. This takes a third fewer steps than the largest would.
 * The share falls with each overshoot, since those spoil a long run of momentum. */
#define SHARE_TO_CURVATURE PG_REAL(0.25)
#define CURVATURE_MARGIN PG_REAL(1.3)
/* The search for the weight stops at this share of its first miss, or at the second of tol. */
#define SHARE_OF_FIRST_MISS PG_REAL(0.02)
#define MISS_OVER_TOL PG_REAL(0.05)

enum {
  SECANT_STEPS = 6,       /* the miss is nearly linear in the weight's square, so two or three do */
  RISE_AFTER_SETBACK = 3, /* of the curvature */
  SETTLED_STREAK = 10,    /* steps since the momentum was dropped */
  MOMENTUM_LAG = 3        /* Nesterov's: after k steps the momentum is k / (k + 3) */
};

typedef struct gradient_run {
  const pg_problem *p;
  const pg_term *f, *g;
  pg_point at;                        /* y and s are the gradients at `ahead` */
  pg_real *ahead, *ahead_v;           /* where the step starts */
  pg_real *last, *last_v;             /* the point before */
  pg_real *curvatures, *from, *spare; /* `from` is the argument of the prox */
  pg_real misfit;                     /* ahead; for the 2-norm, half its square */
  pg_real weight, rate;               /* the latter of the miss, in the logarithm of the weight */
  pg_real stiffness, met;             /* curvatures: for the step, and along the last one */
  pg_real fall, squares;              /* <s, dx>, and the square of dx's length */
  pg_real tol;
  int streak, descents;
  bool is_descending; /* at the last step, so the next search starts from a full stride */
  int overshoots;     /* steps that were too long although the momentum had settled */
} gradient_run;

static void take_gradient_run(gradient_run *run, pg_arena *arena) {
  size_t m = run->p->m, n = run->p->n;
  run->at = pg_take_point(arena, m, n);
  run->ahead = pg_take(arena, n);
  run->last = pg_take(arena, n);
  run->ahead_v = pg_take(arena, m);
  run->last_v = pg_take(arena, m);
  run->curvatures = pg_take(arena, m);
  run->from = pg_take(arena, pg_more(m, n));
  run->spare = pg_take(arena, n);
}

size_t pg_gradient_steps_needs(const pg_problem *p) {
  pg_arena counter = {0};
  gradient_run run = {.p = p};
  take_gradient_run(&run, &counter);
  return counter.real_count;
}

/* What the misfit's own gradient is multiplied by in ours. */
static pg_real unit_of_gradient(const gradient_run *run) {
  return run->g->h->radial ? pg_sqrt(2 * run->misfit) : 1;
}

/* ahead := now + momentum (now - last), and last := now. */
PG_HOT
static void extrapolate(size_t n, pg_real momentum, const pg_real *now, pg_real *last,
                        pg_real *ahead) {
  PG_SIMD
  for (size_t j = 0; j < n; j++) {
    ahead[j] = now[j] + momentum * (now[j] - last[j]);
    last[j] = now[j];
  }
}

static void look_ahead(gradient_run *run) {
  const pg_problem *p = run->p;
  pg_real momentum = (pg_real)run->streak / (pg_real)(run->streak + MOMENTUM_LAG);
  extrapolate(p->n, momentum, run->at.x, run->last, run->ahead);
  extrapolate(p->m, momentum, run->at.v, run->last_v, run->ahead_v);
  pg_add(p->m, p->c, -1, run->ahead_v, run->from);
  run->misfit = pg_differentiate_misfit(run->g->h, run->from, run->at.y, run->curvatures);
  if (run->misfit < PG_INF)
    pg_transposed_times(&p->K, run->at.y, run->at.s);
}

/* Takes the prox at this weight, and returns by what share the weight is too large. */
PG_HOT
static pg_real try_weight(gradient_run *run, pg_real weight) {
  const pg_problem *p = run->p;
  const pg_term *f = run->f, *g = run->g;
  const pg_prox at = {weight / run->stiffness, p->metric + f->at, run->from + f->at,
                      run->at.x + f->at, run->spare};
  pg_real value = f->h->kernels.prox(f->h, &at), fall = 0, squares = 0;
  const pg_real *x = run->at.x, *ahead = run->ahead, *s = run->at.s, *metric = p->metric;
  size_t n = p->n;
  PG_SIMD_SUM(fall, squares)
  for (size_t j = 0; j < n; j++) {
    pg_real dx = x[j] - ahead[j];
    fall += s[j] * dx;
    squares += dx * dx / metric[j];
  }
  run->weight = weight;
  run->fall = fall;
  run->squares = squares;
  if (f->role == PG_LEVEL)
    return 1 - value / f->aim;
  if (g->role != PG_LEVEL)
    return pg_log(weight * g->weight / (f->weight * unit_of_gradient(run)));
  pg_real aim = g->h->radial ? g->aim * g->aim / 2 : g->aim;
  return (run->misfit - fall + run->met * squares / 2) / aim - 1;
}

/* The secant method, within the stride. Returns whether the weight would have fallen further. */
static bool choose_weight(gradient_run *run) {
  const pg_real lo = GRADIENT_STRIDE * run->weight, hi = run->weight / pg_sqrt(GRADIENT_STRIDE);
  pg_real miss = try_weight(run, run->is_descending ? lo : run->weight);
  pg_real enough = pg_max(SHARE_OF_FIRST_MISS * pg_abs(miss), MISS_OVER_TOL * run->tol);
  for (int k = 0; k < SECANT_STEPS && pg_abs(miss) > enough; k++) {
    pg_real before = run->weight, weight = pg_clamp(before * pg_exp(-miss / run->rate), lo, hi);
    if (weight == before)
      break;
    pg_real next = try_weight(run, weight), secant = (next - miss) / pg_log(weight / before);
    run->rate = secant > 0 ? secant : run->rate / 2;
    miss = next;
  }
  return run->weight == lo;
}

/* Learns from the step just taken, and undoes it if the misfit rose far more than its model. */
static bool judge_step(gradient_run *run) {
  const pg_problem *p = run->p;
  pg_real *dv = run->from, allowed = run->stiffness * run->squares, excess = 0;
  if (!run->g->h->radial) {
    pg_add(p->m, p->c, -1, run->at.v, dv);
    excess = run->g->h->kernels.value(run->g->h, dv) - run->misfit + run->fall;
  }
  pg_add(p->m, run->at.v, -1, run->ahead_v, dv);
  pg_multiply(p->m, dv, dv, dv);
  pg_real bend = pg_dot(p->m, run->curvatures, dv);
  pg_real rounding = pg_value_rounding(run->g) * PG_MANY_ROUNDINGS / PG_EPSILON * run->misfit;
  if (!(bend / 2 <= allowed + rounding && excess <= allowed + rounding)) {
    run->met = run->stiffness *= RISE_AFTER_SETBACK;
    return false;
  }
  if (run->squares > 0 && bend > PG_EPSILON * rounding) {
    run->met = bend / run->squares;
    pg_real share = SHARE_TO_CURVATURE / (1 + (pg_real)run->overshoots);
    run->overshoots += run->met > run->stiffness && run->streak > SETTLED_STREAK;
    run->stiffness += share * (CURVATURE_MARGIN * run->met - run->stiffness);
    run->stiffness = pg_max(run->met, run->stiffness);
  }
  return true;
}

/* Whether the step has gone against the momentum, which is then dropped. */
PG_HOT
static bool has_turned_back(const gradient_run *run) {
  const pg_real *x = run->at.x, *ahead = run->ahead, *last = run->last, *metric = run->p->metric;
  size_t n = run->p->n;
  pg_real along = 0;
  PG_SIMD_SUM(along)
  for (size_t j = 0; j < n; j++)
    along += (x[j] - ahead[j]) * (x[j] - last[j]) / metric[j];
  return along < 0;
}

/* Returns whether the point is one to judge: the step held, and the weight is near its mark. */
static bool take_gradient_step(gradient_run *run, bool is_first) {
  const pg_problem *p = run->p;
  bool is_descending = false, holds = false;
  if (!is_first)
    look_ahead(run);
  if (run->misfit < PG_INF) {
    pg_multiply(p->n, p->metric, run->at.s, run->from);
    pg_add(p->n, run->ahead, 1 / run->stiffness, run->from, run->from);
    pg_copy(run->f->at, run->from, run->at.x);
    is_descending = run->is_descending = choose_weight(run);
    pg_times(&p->K, run->at.x, run->at.v);
    holds = judge_step(run);
  }
  if (!holds) {
    pg_copy(p->n, run->last, run->at.x);
    pg_copy(p->m, run->last_v, run->at.v);
  }
  run->streak = holds && !has_turned_back(run) ? run->streak + 1 : 0;
  run->descents += is_descending || !holds;
  return holds && !is_descending;
}

/* The cost has a weight of 1. */
static const pg_point *offer_gradient(gradient_run *run) {
  pg_point *at = &run->at;
  at->xi[PG_MISFIT] = unit_of_gradient(run);
  at->xi[PG_OBJECTIVE] = run->weight;
  pg_scale_dual(run->p, 1 / at->xi[pg_minimizes_f(run->p) ? PG_OBJECTIVE : PG_MISFIT], at, at);
  return at;
}

/* The first curvature is the one that K shows along the gradient. False if there is no weight. */
static bool begin_gradient_run(gradient_run *run, const pg_point *start) {
  const pg_problem *p = run->p;
  const pg_function *f = run->f->h;
  pg_copy_point(p, start, &run->at);
  pg_copy(p->n, start->x, run->last);
  pg_copy(p->m, start->v, run->last_v);
  look_ahead(run);
  pg_real stretch = pg_dual_length_of(p, run->at.s);
  run->met = run->stiffness = stretch * stretch / (2 * run->misfit);
  run->weight = start->xi[PG_OBJECTIVE] / start->xi[PG_MISFIT] * unit_of_gradient(run);
  if (!f->kernels.conjugate) {
    pg_copy(f->size, run->at.s + run->f->at, run->spare);
    if (f->kernels.clip_dual)
      f->kernels.clip_dual(f, run->spare);
    run->weight = f->kernels.polar(f, run->spare);
  }
  run->rate = 1;
  return run->weight > 0 && run->weight < PG_INF && run->met > 0 && run->met < PG_INF;
}

bool pg_gradient_steps(pg_scheduler *s, pg_real patience, int descents, pg_arena scratch) {
  const pg_task task = pg_resume(s, PG_STEADY);
  const pg_problem *p = task.p;
  gradient_run run = {.p = p, .f = &p->terms[PG_OBJECTIVE], .g = &p->terms[PG_MISFIT]};
  pg_review review = pg_start_review();
  run.tol = task.settings->tol;
  take_gradient_run(&run, &scratch);
  if (!begin_gradient_run(&run, task.start))
    return false;
  bool is_offered = false;
  for (long k = 0; run.descents < descents + review.time && pg_count_step(s, false); k++) {
    is_offered = take_gradient_step(&run, k == 0);
    if (!is_offered)
      continue;
    pg_reading now = pg_estimate(s, offer_gradient(&run));
    if (!pg_heed(s, &run.at))
      return false;
    review.time++;
    if (!pg_is_on_course(&review, pg_min(now.error, 1), run.tol, patience))
      break;
  }
  pg_settle(s, is_offered ? &run.at : offer_gradient(&run));
  return !is_offered;
}
