#include "polargen/monitor.h"

#include "polargen/clock.h"
#include "polargen/vector.h"

static void spread_x(const pg_monitor *monitor, const pg_real *x) {
  pg_fill(monitor->whole->n, 0, monitor->latest.x);
  for (size_t j = 0; j < monitor->part->n; j++)
    monitor->latest.x[pg_index_in_whole(monitor->part, j)] = x[j];
}

/* The time of a verdict on the whole problem, and of a new working set after it. */
static pg_real look_cost(const pg_problem *whole) {
  return 2 * pg_product_cost(&whole->K) + 4 * (pg_kernel_cost(whole->f) + pg_kernel_cost(whole->g));
}

const pg_point *pg_resume(pg_monitor *monitor) {
  const pg_problem *part = monitor->part;
  pg_point *local = &monitor->local;
  for (size_t j = 0; j < part->n; j++) {
    local->x[j] = monitor->latest.x[pg_index_in_whole(part, j)];
    local->s[j] = monitor->latest.s[pg_index_in_whole(part, j)];
  }
  pg_copy(part->m, monitor->latest.v, local->v);
  pg_copy(part->m, monitor->latest.y, local->y);
  local->xi = monitor->latest.xi;
  monitor->outgrown = monitor->fitted = monitor->stalled = false;
  monitor->estimate = PG_INF;
  monitor->effort = 0;
  monitor->due = part->n < monitor->whole->n ? 0 : PG_REAL(0.01);
  monitor->wait =
      part->n < monitor->whole->n ? 2 * look_cost(monitor->whole) + 4 * pg_step_cost(part) : PG_INF;
  return local;
}

/* The solver puts a refusal in the place of this status, if that is what the watch calls for. */
static void heed_watch(pg_monitor *monitor) {
  if (!monitor->finished && pg_must_stop(monitor->whole->watch))
    pg_finish(monitor, PG_TIME_LIMIT);
}

bool pg_count_step(pg_monitor *monitor, bool second_order) {
  const pg_settings *settings = &monitor->settings;
  if (monitor->finished)
    return false;
  if (monitor->iterations >= settings->max_iterations)
    pg_finish(monitor, PG_ITERATION_LIMIT);
  else
    heed_watch(monitor);
  monitor->effort += (second_order ? 8 : 1) * pg_step_cost(monitor->part);
  monitor->iterations += !monitor->finished;
  monitor->newton_steps += !monitor->finished && second_order;
  return !monitor->finished;
}

void pg_remeasure_best(pg_monitor *monitor) {
  pg_times(&monitor->whole->K, monitor->best.x, monitor->best.v);
  monitor->primal = pg_measure_primal(monitor->whole, &monitor->best, monitor->work);
  monitor->error = pg_total_error(monitor->whole, &monitor->primal, &monitor->dual);
}

static void keep_primal(pg_monitor *monitor, const pg_primal *primal) {
  pg_copy(monitor->whole->n, monitor->latest.x, monitor->best.x);
  pg_copy(monitor->whole->m, monitor->latest.v, monitor->best.v);
  monitor->primal = *primal;
  monitor->error = pg_total_error(monitor->whole, primal, &monitor->dual);
}

/* Writes the latest y in the scale of a multiplier, where it has one. */
static pg_dual scale_latest_dual(const pg_monitor *monitor, pg_point *to) {
  pg_dual dual = monitor->latest_dual;
  pg_real scale = dual.scale > 0 && dual.scale < PG_INF ? dual.scale : 1;
  pg_scale(monitor->whole->m, scale, monitor->latest.y, to->y);
  pg_scale(monitor->whole->n, scale, monitor->latest.s, to->s);
  to->xi = dual.xi *= scale;
  dual.support *= scale;
  dual.scale /= scale;
  return dual;
}

static void keep_dual(pg_monitor *monitor) {
  monitor->dual = scale_latest_dual(monitor, &monitor->best);
  monitor->error = pg_total_error(monitor->whole, &monitor->primal, &monitor->dual);
}

/* Where sigma costs almost nothing, meeting it to tol would be the hardest part of the task, and
 * aiming a little lower gives up next to nothing. */
static void choose_level(pg_monitor *monitor) {
  pg_problem *whole = monitor->whole;
  pg_real worth = whole->sigma * monitor->dual.xi / monitor->dual.bound;
  if (whole->level == 0 || !(worth > 0) || monitor->part->goal != PG_MEET_SIGMA)
    return;
  pg_real margin = worth < PG_REAL(1e-3) ? monitor->settings.tol / 50 / worth : 0;
  whole->level = monitor->part->level = whole->sigma * (1 - pg_min(margin, PG_REAL(0.25)));
}

/* Of two points that are about as wrong, the one with the lesser misfit is the better. */
static bool improves_on_best(const pg_monitor *monitor, const pg_primal *primal) {
  pg_real error = pg_total_error(monitor->whole, primal, &monitor->dual);
  if (error < PG_INF || monitor->error < PG_INF)
    return error <= monitor->error;
  return primal->objective < PG_INF && !(monitor->primal.misfit <= primal->misfit);
}

static void accept_if_optimal(pg_monitor *monitor) {
  if (!(monitor->error <= monitor->settings.tol))
    return;
  pg_remeasure_best(monitor);
  if (monitor->error <= monitor->settings.tol)
    pg_finish(monitor, PG_OPTIMAL);
}

/* A point with f(x) = 0 that meets sigma to rounding needs no proof. */
static void accept_zero(pg_monitor *monitor, const pg_primal *primal) {
  const pg_dual none = pg_trivial_dual(0);
  if (!(pg_total_error(monitor->whole, primal, &none) <= monitor->settings.tol))
    return;
  monitor->dual = none;
  pg_fill(monitor->whole->m, monitor->best.xi = 0, monitor->best.y);
  pg_fill(monitor->whole->n, 0, monitor->best.s);
  keep_primal(monitor, primal);
}

static bool proves_more(const pg_monitor *monitor, const pg_dual *dual) {
  return pg_sure_bound(monitor->whole, &monitor->primal, dual) >
         pg_sure_bound(monitor->whole, &monitor->primal, &monitor->dual);
}

void pg_certify(pg_monitor *monitor, bool search) {
  const pg_problem *whole = monitor->whole;
  pg_point *latest = &monitor->latest;
  pg_dual *dual = &monitor->latest_dual;
  pg_transposed_times(&whole->K, latest->y, latest->s);
  pg_primal primal = pg_measure_primal(whole, latest, monitor->work);
  *dual = pg_measure_dual(whole, latest, search, monitor->work);
  monitor->effort = 0;
  bool closes = pg_total_error(whole, &primal, dual) <= monitor->settings.tol;
  if (!closes && pg_proves_infeasible(whole, latest, dual->support, dual->xi, monitor->work)) {
    dual->scale = 1;
    if (!whole->vague)
      keep_dual(monitor);
    keep_primal(monitor, &primal);
    pg_finish(monitor, PG_INFEASIBLE);
    return;
  }
  if (search)
    *dual = scale_latest_dual(monitor, latest);
  if (dual->exact && dual->bound < PG_INF && (closes || proves_more(monitor, dual)))
    keep_dual(monitor);
  if (improves_on_best(monitor, &primal))
    keep_primal(monitor, &primal);
  accept_zero(monitor, &primal);
  accept_if_optimal(monitor);
  choose_level(monitor);
}

/* Makes the point the latest, with a y that meets the equations of the part's free columns. */
static pg_dual adopt_point(pg_monitor *monitor, const pg_point *point, bool close) {
  const pg_problem *part = monitor->part;
  pg_point *latest = &monitor->latest,
           mended = {point->x, point->v, latest->y, point->s, point->xi};
  spread_x(monitor, point->x);
  pg_copy(part->m, point->v, latest->v);
  pg_copy(part->m, point->y, latest->y);
  latest->xi = point->xi;
  pg_admit_dual(part, &mended, monitor->work);
  bool is_repaired = close && (part->goal != PG_MEET_SIGMA || part->f->kernels.clip_dual);
  if (is_repaired) {
    mended.s = monitor->local.s;
    pg_repair_dual(part, &mended, monitor->work, monitor->repairs);
  }
  pg_dual dual = pg_measure_dual(part, &mended, false, monitor->work);
  dual.exact = dual.exact && is_repaired; /* otherwise s is that of y before it was admitted */
  return dual;
}

/* The part has been outgrown when the other columns account for much of the error. */
static void judge_on_whole(pg_monitor *monitor, const pg_point *point) {
  pg_real tol = monitor->settings.tol, estimate = monitor->estimate;
  pg_dual dual = adopt_point(monitor, point, estimate < PG_REAL(0.01));
  pg_certify(monitor, false);
  if (monitor->part->n < monitor->whole->n && dual.bound > 0) {
    monitor->shortfall = monitor->latest_dual.bound / dual.bound;
    monitor->outgrown = !(1 - monitor->shortfall <= pg_clamp(estimate, tol / 4, PG_REAL(0.2)));
  }
  monitor->wait *= 2;
  monitor->due = estimate / 1000 > 30 * tol ? estimate / 1000 : 0;
}

static bool fit_proves_infeasible(pg_monitor *monitor, const pg_point *point, const pg_dual *dual) {
  const pg_problem *part = monitor->part;
  pg_point mended = {point->x, point->v, monitor->latest.y, monitor->local.s, 1 / dual->scale};
  pg_transposed_times(&part->K, mended.y, mended.s);
  pg_real support = pg_dual_support(part, &mended, false, &mended.xi, monitor->work);
  return pg_proves_infeasible(part, &mended, support, mended.xi, monitor->work);
}

/* A range narrower than this share of its ends is placed only as well as one that wide would be. */
#define NARROWEST_RANGE PG_REAL(1e-3)

bool pg_fit_is_proved(const pg_monitor *monitor, const pg_fit *fit, pg_real width) {
  const pg_problem *p = monitor->whole;
  pg_real rounding = pg_misfit_rounding(p) * fit->reached;
  pg_real unit = pg_max(width, 0) + NARROWEST_RANGE * pg_min(fit->reached, p->far.bulk);
  return pg_max(rounding, fit->reached - fit->proved) <=
         monitor->settings.tol * unit + pg_min(4 * rounding, PG_HIDDEN_SHARE * p->far.bulk);
}

/* Records what the point reaches and proves, and returns its gap. Where f's set is curved, y is
 * never quite exact. */
static pg_real record_fit(pg_monitor *monitor, pg_real misfit, const pg_dual *dual) {
  const pg_problem *part = monitor->part;
  bool curved_set = !pg_is_box(part->f, pg_set_to_fit(part));
  bool counts = dual->exact || (curved_set && part->far.count == 0);
  pg_real gap = counts ? pg_abs(misfit - dual->bound) + dual->leak : PG_INF;
  monitor->fit.proved = pg_max(misfit - gap, monitor->fit.proved);
  return gap;
}

/* A fit ends when it is low enough, when it is known to tol and clear of sigma, or when it proves
 * sigma out of reach, as it may by never entering g's domain. */
static void judge_fit(pg_monitor *monitor, const pg_point *point, const pg_primal *primal) {
  const pg_problem *part = monitor->part;
  pg_fit *fit = &monitor->fit;
  pg_real misfit = primal->misfit, tol = monitor->settings.tol;
  pg_dual dual = adopt_point(monitor, point, monitor->estimate <= tol);
  pg_real gap = record_fit(monitor, misfit, &dual);
  bool near = primal->distance <= tol * part->b_length;
  if (near)
    fit->reached = pg_min(misfit, fit->reached);
  if (part->level == 0 && !fit->for_range)
    monitor->fitted = pg_meets_sigma(part, primal) || (near && part->goal == PG_FIT_DOMAIN);
  else if (near)
    monitor->fitted = misfit <= part->level;
  if (monitor->fitted)
    return;
  if (fit->for_range)
    monitor->fitted = pg_fit_is_proved(monitor, fit, pg_min(fit->ceiling - misfit, misfit));
  else if (near && misfit <= pg_sigma_to_rounding(part) && part->level > 0)
    monitor->fitted =
        gap <= tol * misfit && (part->goal == PG_FIT_MINIMIZERS || gap <= part->sigma - misfit);
  else if (dual.bound > part->sigma && gap < PG_INF)
    monitor->fitted =
        part->goal == PG_FIT_MINIMIZERS || fit_proves_infeasible(monitor, point, &dual);
}

/* Early points wander, so only one that is nearly right says where the answer lies. */
static void look_for_chase(pg_monitor *monitor, const pg_point *point) {
  const pg_problem *part = monitor->part;
  const pg_real nearly_right = PG_REAL(0.1);
  if (!monitor->finished && (monitor->fitted || monitor->estimate <= nearly_right) &&
      pg_is_chasing(&part->far, part->g, part->c, point->v)) {
    monitor->chasing = true;
    pg_finish(monitor, PG_NUMERICAL_ERROR);
  }
}

static void report_progress(pg_monitor *monitor, const pg_point *point, const pg_primal *primal) {
  spread_x(monitor, point->x);
  pg_progress now = {monitor->iterations,
                     pg_seconds_since(monitor->whole->watch->start),
                     monitor->f_factor * primal->objective,
                     monitor->f_factor * monitor->dual.bound,
                     monitor->g_factor * primal->misfit + monitor->misfit_offset,
                     monitor->latest.x + monitor->whole->first};
  if (!monitor->settings.progress(monitor->settings.context, &now) && !monitor->finished)
    pg_finish(monitor, PG_INTERRUPTED);
}

pg_real pg_estimate(pg_monitor *monitor, const pg_point *point) {
  const pg_problem *part = monitor->part;
  pg_point clipped = *point;
  if (part->g->kernels.clip_dual) {
    pg_copy(part->m, point->y, clipped.y = monitor->local.y);
    part->g->kernels.clip_dual(part->g, clipped.y);
  }
  pg_primal *primal = &monitor->seen;
  *primal = pg_measure_primal(part, point, monitor->work);
  pg_dual dual = pg_measure_dual(part, &clipped, false, monitor->work);
  monitor->total = pg_total_error(part, primal, &dual);
  if (dual.bound > 3 * primal->objective && primal->objective > 0)
    monitor->effort *= 8; /* the part seems unable to meet sigma, so look at the whole sooner */

  if (!(primal->length < PG_INF && pg_norm(part->m, point->y) < PG_INF))
    return monitor->estimate = PG_NAN;
  if (part->goal != PG_MEET_SIGMA)
    return monitor->estimate =
               primal->misfit > 0 ? pg_min(pg_abs(1 - dual.bound / primal->misfit), PG_INF) : 0;
  return monitor->estimate = pg_objective_error(part, primal, &dual);
}

static void review_point(pg_monitor *monitor, const pg_point *point, bool last) {
  bool sure = monitor->total <= monitor->sure;
  if (!(monitor->estimate >= 0))
    return;
  if (monitor->part->goal != PG_MEET_SIGMA) {
    judge_fit(monitor, point, &monitor->seen);
  } else if (last || sure || monitor->estimate <= monitor->due ||
             monitor->effort >= monitor->wait) {
    judge_on_whole(monitor, point);
    if (sure && !monitor->outgrown)
      monitor->sure = monitor->total / 2;
  }
  look_for_chase(monitor, point);
  if (monitor->settings.progress && monitor->status != PG_INTERRUPTED)
    report_progress(monitor, point, &monitor->seen);
}

bool pg_heed(pg_monitor *monitor, const pg_point *point) {
  review_point(monitor, point, false);
  if (monitor->status == PG_INTERRUPTED)
    review_point(monitor, point, true);
  return pg_is_running(monitor);
}

void pg_settle(pg_monitor *monitor, const pg_point *point) {
  monitor->stalled = true;
  pg_estimate(monitor, point);
  review_point(monitor, point, true);
  heed_watch(monitor);
}
