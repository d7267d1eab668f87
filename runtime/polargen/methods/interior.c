#include "polargen/methods/interior.h"

#include "polargen/methods/fold.h"
#include "polargen/methods/headway.h"
#include "polargen/methods/sparse_system.h"

/* Mehrotra aims at mu times the cube of the predictor's gain, and stops short of the walls. The
 * gain has a floor so that the next step has room. */
#define LEAST_GAIN PG_REAL(0.03)
#define SHARE_TO_WALL PG_REAL(0.99)

/* Returns the length of the step, or NaN if there is none. */
static pg_real take_interior_step(pg_barrier *b) {
  if (!pg_linearize_barrier(b) || !pg_aim_barrier(b, 0, 0))
    return PG_NAN;
  pg_real step = pg_longest_barrier_step(b, 1);
  pg_real gain = pg_clamp(pg_mean_product(b, step) / b->mu, LEAST_GAIN, 1);
  if (!pg_aim_barrier(b, gain * gain * gain * b->mu, pg_sqrt(step)))
    return PG_NAN;
  step = pg_longest_barrier_step(b, SHARE_TO_WALL);
  pg_move_barrier(b, step);
  return b->mu > 0 ? step : PG_NAN;
}

/* Sets to 0 the entries of x that f's prox would, with the natural step. */
static void put_in_zeros(const pg_barrier *b, pg_real *x) {
  const pg_problem *p = b->p;
  const pg_term *f = &p->terms[PG_OBJECTIVE];
  const pg_point *point = &b->point;
  pg_real *from = b->u, theta = pg_length_of(p, point->x) / pg_dual_length_of(p, point->s);
  for (size_t j = 0; j < p->n; j++)
    from[j] = point->x[j] + theta * p->metric[j] * point->s[j];
  f->h->kernels.prox(f->h, &(pg_prox){theta * point->xi[PG_OBJECTIVE], p->metric + f->at,
                                      from + f->at, x + f->at, b->rhs_u});
  for (size_t j = f->at; j < f->at + f->size; j++)
    x[j] = x[j] == 0 ? 0 : point->x[j];
}

/* The point in the sets and the domain on x. Those are the task's own, since the barrier may have a
 * level in the place of a set. */
static void show_point(const pg_problem *p, const pg_barrier *b, bool with_zeros, pg_point *shown) {
  pg_real *x = shown->x;
  pg_copy(p->count, b->point.xi, shown->xi);
  pg_copy(p->n, b->point.x, x);
  if (with_zeros && pg_has_direct_f(p) && p->terms[PG_OBJECTIVE].h->sparse)
    put_in_zeros(b, x);
  for (const pg_term *t = p->terms; t < p->terms + p->count; t++) {
    const pg_prox onto = {1, p->metric + t->at, b->point.x + t->at, x + t->at, b->rhs_u};
    if (t->on_x && pg_is_set(t))
      pg_project_extreme(t->h, pg_set_of(t), &onto);
    if (t->on_x && t->h && t->h->kernels.clip)
      t->h->kernels.clip(t->h, x + t->at);
  }
  pg_times(&p->K, x, shown->v);
}

static pg_point take_shown_point(const pg_barrier *b, pg_arena *arena) {
  pg_point shown = b->point;
  shown.x = pg_take(arena, b->p->n);
  shown.v = pg_take(arena, b->p->m);
  return shown;
}

/* Minimisers that are no box have no walls of their own, so they are approached as a level. */
static pg_role conic_role(const pg_term *t, pg_role role) {
  return role == PG_IN_MINIMIZERS && !pg_is_box(t->h, PG_MINIMIZERS) ? PG_LEVEL : role;
}

static pg_problem with_cones(const pg_problem *p) {
  pg_problem conic = *p;
  for (pg_term *t = conic.terms; t < conic.terms + conic.count; t++)
    t->role = conic_role(t, t->role);
  return conic;
}

void pg_give_longest_role(pg_problem *p, size_t k) {
  static const pg_role roles[] = {PG_COST, PG_LEVEL, PG_IN_DOMAIN, PG_IN_MINIMIZERS};
  pg_term *t = &p->terms[k];
  pg_role longest = t->role;
  size_t most = 0;
  for (size_t r = 0; r < sizeof roles / sizeof *roles; r++) {
    t->role = conic_role(t, roles[r]);
    size_t needs = pg_needs_of_cones(p, k);
    if (needs != SIZE_MAX && needs >= most) {
      longest = t->role;
      most = needs;
    }
  }
  t->role = longest;
}

size_t pg_interior_needs(const pg_problem *p) {
  const pg_problem conic = with_cones(p);
  pg_arena counter = {0};
  pg_barrier b = {.p = &conic};
  if (!pg_take_barrier(&b, &counter))
    return SIZE_MAX;
  take_shown_point(&b, &counter);
  return counter.real_count;
}

/* A run on all rows. */
typedef struct interior_run {
  pg_scheduler *scheduler;
  pg_task task;
  pg_overestimate start;
  pg_barrier b;
  pg_point shown;
  pg_real caution; /* of the next fold; infinite if there will be none */
  pg_arena scratch;
} interior_run;

#if PG_HAS_FOLDS
/* ---- A run on folded rows, beside which the other waits ---- */

/* After a step this long, x is mostly nearer to the answer than to where it was. */
#define STEP_BEFORE_FOLD PG_REAL(0.4)

enum {
  CAUTION_AFTER_MISS = 3,  /* the factor by which a failure raises it */
  GAIN_BEFORE_SHOWING = 30 /* in the gap, until which x wanders and its rows may change sides */
};

size_t pg_fold_needs(const pg_problem *p) {
  pg_problem largest = *p;
  pg_arena counter = {0};
  pg_fold fold = {.from = p};
  largest.m = largest.terms[PG_MISFIT].size = pg_rows_of_fold(p);
  if (largest.m == 0)
    return 0;
  pg_take_fold(&fold, &counter);
  return pg_size_sum(counter.real_count, pg_interior_needs(&largest));
}

/* What rows that have changed sides add to the cost. */
static pg_real price_of_fold(const pg_fold *fold, const pg_point *folded, const pg_point *point,
                             pg_real *work) {
  const pg_term *own = &fold->p.terms[PG_MISFIT], *all = &fold->from->terms[PG_MISFIT];
  pg_real less = own->h->kernels.value(own->h, pg_argument_of(&fold->p, own, folded, work));
  pg_real more = all->h->kernels.value(all->h, pg_argument_of(fold->from, all, point, work));
  return point->xi[PG_MISFIT] * (more - less * (1 + PG_WORST_OVER_USUAL * pg_value_rounding(all)));
}

/* Returns whether it was the scheduler that stopped it. */
static bool follow_folded_path(const interior_run *run, const pg_fold *fold, pg_barrier *b,
                               pg_point *shown) {
  pg_overestimate start = {run->b.mu * run->b.degree, {0}, false};
  pg_point point = run->b.point;
  pg_copy(b->p->count, point.xi, start.xi);
  point.v = shown->v;
  pg_times(&b->p->K, point.x, point.v);
  pg_start_barrier(b, &point, start.objective, start.xi);
  pg_headway so_far = pg_first_headway(b);
  point = *run->task.room;
  while (pg_count_step(run->scheduler, true)) {
    pg_real step = take_interior_step(b), gap = b->mu * b->degree;
    pg_reading now = {0};
    if (!(step > 0))
      return false;
    if (GAIN_BEFORE_SHOWING * gap < start.objective) {
      show_point(&fold->p, b, true, shown);
      pg_unfold(fold, shown, &point);
      if (!(price_of_fold(fold, shown, &point, run->task.work) <= gap))
        return false;
      now = pg_estimate(run->scheduler, &point);
      if (!pg_heed(run->scheduler, &point))
        return true;
    }
    if (!pg_is_worth_more_steps(&so_far, b, &start, step, now))
      return false;
  }
  return false;
}

static bool finish_on_folded_rows(interior_run *run) {
  const pg_problem *p = run->task.p;
  pg_system *system = run->b.system, waiting = *system;
  pg_arena scratch = run->scratch;
  pg_fold fold = {.from = p};
  pg_take_fold(&fold, &scratch);
  if (!pg_fold_rows(&fold, run->b.point.v, run->b.r.dp, run->caution, run->task.work))
    return false;
  const pg_problem conic = with_cones(&fold.p);
  pg_barrier b = {.p = &conic, .system = system, .objective = run->b.objective};
  pg_take_barrier(&b, &scratch);
  pg_point shown = take_shown_point(&b, &scratch);
  system->p = &conic;
  if (PG_HAS_SPARSE_FACTOR)
    system->sparse = NULL;
  bool is_stopped = follow_folded_path(run, &fold, &b, &shown);
  *system = waiting;
  if (PG_HAS_SPARSE_FACTOR) /* the dense factor may have lain over its form */
    pg_forget_sparse_system(system);
  run->caution *= CAUTION_AFTER_MISS;
  return is_stopped;
}
#endif

/* Returns whether it was the scheduler that stopped it. */
static bool follow_path(interior_run *run) {
  pg_barrier *b = &run->b;
  pg_headway so_far = pg_first_headway(b);
  while (pg_count_step(run->scheduler, true)) {
    pg_real step = take_interior_step(b);
    if (!(step > 0))
      return false;
    show_point(run->task.p, b, true, &run->shown);
    pg_reading now = pg_estimate(run->scheduler, &run->shown);
    if (!pg_heed(run->scheduler, &run->shown))
      return true;
    if (!pg_is_worth_more_steps(&so_far, b, &run->start, step, now))
      return false;
    if (PG_HAS_FOLDS && run->caution < PG_INF && step > STEP_BEFORE_FOLD &&
        finish_on_folded_rows(run))
      return true;
    pg_real cost = now.objective;
    if (!b->has_walls && cost > 0 && cost < PG_INF) /* mu still sets the least curvature */
      b->mu = b->pace = pg_clamp(b->mu, PG_EPSILON * PG_EPSILON * cost, cost);
  }
  return false;
}

void pg_interior(pg_scheduler *scheduler, pg_system *system, pg_overestimate start, bool may_fold,
                 pg_arena scratch) {
  interior_run run = {scheduler, pg_resume(scheduler, PG_FROM_INSIDE), start,
                      .caution = may_fold ? 1 : PG_INF};
  const pg_problem conic = with_cones(run.task.p);
  run.b.p = &conic;
  run.b.system = system;
  run.b.objective = start.is_wild ? PG_INF : run.task.bound;
  pg_take_barrier(&run.b, &scratch);
  run.shown = take_shown_point(&run.b, &scratch);
  run.scratch = scratch;
  system->p = &conic;
  pg_start_barrier(&run.b, run.task.start, start.objective, start.xi);
  if (!follow_path(&run)) {
    show_point(run.task.p, &run.b, false, &run.shown);
    pg_settle(scheduler, &run.shown);
  }
  system->p = run.task.p;
}
