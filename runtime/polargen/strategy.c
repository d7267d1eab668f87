#include "polargen/strategy.h"

#include "polargen/chambolle_pock.h"
#include "polargen/interior.h"
#include "polargen/newton.h"
#include "polargen/vector.h"

/* The interior-point method gets room for its longest need, unless that is over the limit. Then it
 * runs on those working sets that fit. */
size_t pg_strategy_needs(const pg_problem *whole, size_t limit) {
  size_t needs =
      pg_more(pg_chambolle_pock_needs(whole->m, whole->n), pg_newton_needs(whole->m, whole->n));
  size_t cap = pg_size_sum(limit / 2, pg_size_product(100, whole->m));
  pg_problem p = *whole;
  for (int variant = 0; variant < 4; variant++) {
    p.goal = variant < 2 ? PG_MEET_SIGMA : variant == 2 ? PG_FIT_DOMAIN : PG_FIT_MINIMIZERS;
    p.level = variant > 0 ? 1 : 0;
    size_t interior = pg_interior_needs(&p);
    if (interior != SIZE_MAX)
      needs = pg_more(needs, pg_fewer(interior, cap));
  }
  return needs;
}

static size_t support_size(const pg_strategy *st) {
  const pg_problem *whole = st->monitor.whole;
  size_t count = 0;
  for (size_t j = whole->first; j < whole->n; j++)
    count += st->monitor.latest.x[j] != 0;
  return count;
}

static bool interior_can_run(const pg_strategy *st) {
  const pg_problem *part = &st->set.part;
  return 1 && pg_interior_needs(part) <= st->scratch_size &&
         pg_factor_cost(&st->system, part->n) < PG_INF;
}

/* Semismooth Newton finds the kinks of a polyhedral misfit only a few at a time. */
static bool misfit_suits_newton(const pg_problem *p) {
  const pg_function *g = p->g;
  bool curved = g->radial || g->kernels.derivatives || p->level == 0;
  for (size_t k = 0; k < g->piece_count; k++)
    curved = curved || g->piece(g, k).curvature > 0;
  return curved;
}

static bool is_small(const pg_problem *p) {
  return p->n <= 24 || pg_size_product(p->m, p->n) <= 2000;
}

/* Twice the support, as celer does. Columns are dropped only in the first rounds, so that the sets
 * cannot cycle. */
static void grow_working_set(pg_strategy *st) {
  pg_real shortfall = st->monitor.shortfall;
  bool keep = ++st->rounds > 8;
  size_t count = pg_more(2 * support_size(st), keep ? st->set.count + st->set.count / 2 : 0) + 16;
  pg_real reach = pg_clamp(PG_REAL(1.5) / pg_max(shortfall, 0), 2, 100) *
                  pg_min(st->monitor.latest_dual.scale, PG_REAL(1e30));
  if (st->set.everything || st->rounds > 60)
    pg_choose_all_columns(&st->set);
  else
    pg_choose_columns(&st->set, &st->monitor.latest, count, keep, reach, st->scratch);
}

/* Whether to run the same method again, on the larger set that this has made. */
static bool has_grown(pg_strategy *st) {
  if (st->monitor.finished || !st->monitor.outgrown)
    return false;
  grow_working_set(st);
  return true;
}

/* As many steps of Chambolle-Pock as cost what the finish would. Without a factor, each of its
 * steps takes hundreds of conjugate gradients. */
static long cp_patience(const pg_strategy *st) {
  const pg_problem *p = &st->set.part;
  bool newton = misfit_suits_newton(p);
  pg_real factor = pg_factor_cost(&st->system, newton && p->f->sparse ? p->n - p->n / 3 : p->n);
  return (long)((newton ? 4 : 7) * (3 + pg_min(factor / pg_step_cost(p), 400)));
}

/* For an f that is not a gauge the dual's step has a second nested search, and the primal's none.
 */
static void run_chambolle_pock(pg_strategy *st) {
  do
    pg_chambolle_pock(&st->monitor, 0 || st->set.part.f->kernels.conjugate, cp_patience(st),
                      st->scratch);
  while (has_grown(st));
}

static void run_newton(pg_strategy *st, bool eager, long budget) {
  if (st->monitor.finished)
    return;
  do
    (eager ? pg_eager_newton : pg_newton)(&st->monitor, &st->system, budget, st->scratch);
  while (has_grown(st) && !st->monitor.stalled);
}

bool pg_run_fit(pg_strategy *st, pg_goal goal, pg_real enough) {
  pg_monitor *monitor = &st->monitor;
  pg_problem *part = &st->set.part;
  pg_real misfit = pg_measure_primal(monitor->whole, &monitor->latest, monitor->work).misfit;
  pg_real unit = misfit < PG_INF ? misfit : (pg_real)part->m;
  part->goal = goal;
  part->level = enough;
  monitor->fit = PG_INF;
  monitor->fitted = false;
  if (interior_can_run(st))
    pg_interior(monitor, &st->system, (pg_overestimate){unit, 1}, st->scratch);
  if (!monitor->fitted && !monitor->finished)
    pg_newton(monitor, &st->system, 300, st->scratch);
  part->goal = PG_MEET_SIGMA;
  part->level = monitor->whole->level;
  return monitor->fitted;
}

/* A misfit halfway down to g's infimum, or the lowest level itself. */
static pg_real comfortable_misfit(const pg_strategy *st) {
  const pg_problem *whole = st->monitor.whole;
  return whole->level > 0 ? (whole->sigma + st->least_misfit) / 2 : 0;
}

/* Settles whether the part can meet sigma, and if not, grows it or proves that nothing can. */
static void seek_feasibility(pg_strategy *st) {
  pg_monitor *monitor = &st->monitor;
  do {
    bool fitted = pg_run_fit(st, PG_FIT_DOMAIN, comfortable_misfit(st));
    pg_primal primal = pg_measure_primal(monitor->whole, &monitor->latest, monitor->work);
    bool short_of_it = monitor->whole->level > 0
                           ? !(primal.misfit < monitor->whole->sigma)
                           : primal.distance > monitor->settings.tol * monitor->whole->b_length;
    pg_certify(monitor, true);
    monitor->outgrown = !st->set.everything && (short_of_it || !fitted);
    monitor->shortfall = 0;
    st->rounds += 8;
  } while (has_grown(st));
}

/* For a feasible x, f(x) / (sigma - misfit) bounds xi. Otherwise the latest point must serve. */
static pg_overestimate overestimate(pg_strategy *st, pg_real margin, bool feasible) {
  pg_monitor *monitor = &st->monitor;
  const pg_problem *whole = monitor->whole;
  pg_primal primal = pg_measure_primal(whole, &monitor->latest, monitor->work);
  pg_real objective =
      pg_max(pg_max(monitor->latest_dual.bound, monitor->dual.bound), primal.objective);
  pg_real misfit = primal.misfit < PG_INF ? pg_max(primal.misfit, whole->sigma) : whole->sigma;
  pg_real xi = monitor->latest.xi < PG_INF ? monitor->latest.xi : 0;
  if (whole->level == 0 && pg_is_box(whole->g, PG_MINIMIZERS))
    return (pg_overestimate){
        margin * pg_max(objective,
                        pg_max(monitor->dual.length, monitor->latest_dual.length) * whole->length),
        1};
  if (feasible && primal.misfit < whole->sigma)
    xi = objective / (whole->sigma - primal.misfit);
  xi = margin * pg_max(xi, objective / misfit);
  return (pg_overestimate){PG_REAL(0.3) * xi * misfit, xi};
}

static void run_interior(pg_strategy *st, pg_real margin, bool feasible) {
  pg_monitor *monitor = &st->monitor;
  while (!monitor->finished && interior_can_run(st)) {
    pg_interior(monitor, &st->system, overestimate(st, margin, feasible), st->scratch);
    st->rounds += 4;
    if (!has_grown(st))
      return;
    feasible = false;
  }
}

static void return_to_best(pg_strategy *st) {
  pg_monitor *monitor = &st->monitor;
  const pg_problem *whole = monitor->whole;
  if (monitor->finished || !(monitor->error < PG_INF))
    return;
  pg_copy_point(whole, &monitor->best, &monitor->latest);
  monitor->latest_dual = monitor->dual;
  monitor->shortfall = 1;
  st->rounds += 8;
  grow_working_set(st);
}

/* Alternates the two methods that always apply, for ever longer, while that still gains. */
static void persevere(pg_strategy *st) {
  pg_monitor *monitor = &st->monitor;
  long effort = 50;
  for (int idle = 0; !monitor->finished; effort += effort < 400 ? effort : 0) {
    pg_real before = monitor->error;
    return_to_best(st);
    run_newton(st, false, effort);
    if (!monitor->finished)
      pg_chambolle_pock(monitor, false, 8 * effort, st->scratch);
    has_grown(st);
    idle = monitor->error < before * PG_REAL(0.8) ? 0 : idle + 1;
    if (idle == 3 && !monitor->finished)
      pg_finish(monitor, PG_NUMERICAL_ERROR);
  }
}

/* Each step runs only if those before it have left the problem unsolved. */
static void finish_surely(pg_strategy *st) {
  const pg_monitor *monitor = &st->monitor;
  run_interior(st, 4, false);
  if (!monitor->finished)
    seek_feasibility(st);
  run_interior(st, 10, true);
  for (int attempt = 0; attempt < 2 && !monitor->finished && interior_can_run(st); attempt++) {
    return_to_best(st);
    run_interior(st, attempt == 0 ? 1000 : 100000, false);
  }
  persevere(st);
}

/* A smooth misfit's prox is a search in every entry, which the interior method does without. */
static bool prox_is_dear(const pg_strategy *st) {
  const pg_problem *p = &st->set.part;
  return p->g->kernels.derivatives && interior_can_run(st) &&
         pg_factor_cost(&st->system, p->n) < 10 * pg_step_cost(p);
}

static void run_automatically(pg_strategy *st, bool warm) {
  const pg_monitor *monitor = &st->monitor;
  const pg_problem *whole = monitor->whole;
  size_t support = support_size(st);
  size_t count = warm ? support + support / 2 + 16 : 32 + whole->m / 5;
  pg_choose_columns(&st->set, &monitor->latest, is_small(whole) ? SIZE_MAX : count, false,
                    warm ? 2 : 10, st->scratch);
  bool newton = misfit_suits_newton(whole);
  if (warm)
    run_newton(st, true, newton ? 12 : 4);
  if (!monitor->finished && !prox_is_dear(st)) {
    run_chambolle_pock(st);
    if (newton)
      run_newton(st, true, 12);
  }
  if (!interior_can_run(st) || whole->f->ranked) /* the sorted norm's cone is large */
    run_newton(st, false, 100);
  finish_surely(st);
}

static void fit_empty_model(pg_strategy *st) {
  pg_real enough = comfortable_misfit(st);
  if (st->set.part.f->size == 0 && enough > 0)
    enough = st->least_misfit + st->monitor.settings.tol * (enough - st->least_misfit) / 1000;
  pg_run_fit(st, PG_FIT_MINIMIZERS, enough);
  pg_certify(&st->monitor, true);
}

/* The optimum may be f's least value, which no dual point but zero can prove. */
static void try_empty_model(pg_strategy *st) {
  const pg_monitor *monitor = &st->monitor;
  if (!monitor->finished && pg_largest(monitor->whole->m, monitor->best.y) == 0 &&
      pg_choose_free_columns(&st->set, st->scratch))
    fit_empty_model(st);
}

void pg_improve_intercept(pg_strategy *st) {
  pg_monitor *monitor = &st->monitor;
  const pg_problem *whole = monitor->whole;
  if (whole->first == 0 || whole->g->radial || monitor->primal.misfit <= st->least_misfit ||
      !pg_choose_free_columns(&st->set, st->scratch) || st->set.part.n > 1)
    return;
  monitor->finished = false;
  fit_empty_model(st);
}

void pg_run_method(pg_strategy *st, bool warm) {
  pg_monitor *monitor = &st->monitor;
  pg_method method = monitor->settings.method;
  if (!warm)
    try_empty_model(st);
  if (monitor->finished)
    return;
  if (method == PG_AUTO) {
    run_automatically(st, warm);
    return;
  }
  pg_choose_all_columns(&st->set);
  pg_chambolle_pock(monitor, method == PG_CP_PRIMAL, 0, st->scratch);
  if (!monitor->finished)
    pg_finish(monitor, PG_NUMERICAL_ERROR);
}

/* The constraint's alignment condition puts the residual on the face of g's level set that y
 * exposes. The latest v becomes the fit that x is to reach. */
static void aim_at_aligned_residual(pg_monitor *monitor) {
  const pg_problem *p = monitor->whole;
  pg_real *far = monitor->local.y, *r = monitor->work, *y = monitor->latest.y;
  pg_projection onto = {{0, NULL, far, r, r + p->m}, r + 2 * p->m, false};
  pg_real reach = PG_BY_PRECISION(1e4, 100) * p->length / pg_norm(p->m, y);
  if (!(reach < PG_INF))
    return;
  pg_add(p->m, p->c, reach, y, far);
  pg_copy(p->m, p->c, r);
  pg_project(p->g, p->level, &onto);
  pg_add(p->m, p->c, -1, r, monitor->latest.v);
}

/* With y a little longer, the prox of f uses just the aligned columns, and Newton's first step is
 * the least-squares problem of the paper on them. */
void pg_run_recovery(pg_strategy *st) {
  pg_monitor *monitor = &st->monitor;
  const pg_problem *whole = monitor->whole;
  const pg_real slack = PG_BY_PRECISION(1e-3, 3e-2);
  try_empty_model(st);
  if (monitor->finished)
    return;
  pg_scale(whole->m, 1 + slack, monitor->latest.y, monitor->latest.y);
  pg_scale(whole->n, 1 + slack, monitor->latest.s, monitor->latest.s);
  pg_choose_columns(&st->set, &monitor->latest, whole->f->size - whole->f->size / 3, false, 1,
                    st->scratch);
  aim_at_aligned_residual(monitor);
  run_newton(st, true, 12);
  finish_surely(st);
}
