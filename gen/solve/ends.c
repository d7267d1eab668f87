#include "solve/ends.h"

#include "base/memory.h"
#include "solve/engine.h"

#include <stdlib.h>

/* Where no weight gives the empty model, the weight at this share of sigma stands in. */
static const double share_beside_empty = 0.99;

/* The top budget is the objective at this share of sigma. At the best fit itself the objective may
 * be infinite, or the multiplier may, or the misfit may be too near 0 for a relative certificate.
 */
static const double share_beside_best = 1e-4;

/* Slopes within this ratio count as one: it is far less than the step of a path. */
static const double same_slope = 1.05;

/* A weight is known to about the root of the tolerance. The least one is raised by this many times
 * that, to be on the empty model's side. */
static const double roots_in_margin = 10;

/* So the empty model is solved again to this, in about the steps of a second-order finish. */
static const double fine_tol = 1e-12;
enum { FINE_ITERATIONS = 300 };

/* A step along the trade-off that passes a bend is tried again, this much shorter. */
static const double step_shrinkage = 30;
enum { STEPS_TRIED = 3 };

/* The user's method and limit on iterations are for the problem itself, not for these searches. */
static pg_settings settings_of_search(runner *r, const char *stage) {
  pg_settings settings = settings_now(r), defaults = pg_default_settings();
  settings.method = defaults.method;
  settings.max_iterations = defaults.max_iterations;
  start_stage(&r->watch, stage);
  return settings;
}

/* Solves for the number that the solver has been given, and drops x. */
static pg_result probe_with(runner *r, pg_settings settings) {
  double *x = allocate(coefficient_count(r->found), problem_width(r->found->problem) * sizeof *x);
  pg_result result = solve_asked(r, &settings, x, &(pg_factors){0});
  free(x);
  return result;
}

static pg_result probe(runner *r) {
  return probe_with(r, settings_of_search(r, "ends of the range"));
}

static pg_result probe_at(runner *r, pg_form form, double number) {
  ask_number(r, form, number);
  return probe(r);
}

/* A range that is not proved at both ends is neither shown nor used. */
static pg_sigma_range find_sigma_range(runner *r) {
  pg_settings settings = settings_of_search(r, "range of sigma");
  pg_sigma_range range = range_of_sigma(r, &settings);
  r->found->is_hopeless = range.status == PG_INFEASIBLE;
  if (range.status == PG_OPTIMAL)
    r->found->ends[PG_BY_SIGMA] = (ends){range.least, range.empty, range.width};
  return range;
}

static pg_result probe_at_share(runner *r, double share) {
  if (isnan(r->found->ends[PG_BY_SIGMA].width)) {
    pg_sigma_range range = find_sigma_range(r);
    if (range.status != PG_OPTIMAL)
      return (pg_result){.status = range.status, .error = range.error};
  }
  ask_share(r, share);
  return probe(r);
}

/* Solves at the least budget. That is 0, unless constraints keep the objective above it. */
static pg_result find_empty_model(runner *r) {
  double least = 0;
  pg_result empty = probe_at(r, PG_BY_BUDGET, least);
  if (empty.status != PG_OPTIMAL && !is_stopped(empty.status)) {
    empty = probe_at_share(r, 1);
    least = empty.objective;
  }
  if (empty.status == PG_OPTIMAL)
    r->found->ends[PG_BY_BUDGET].low = least;
  return empty;
}

/* The slope of the misfit against the budget at the empty model, from a short step: that of a
 * parabola's chord is the mean of those at its ends. Infinite unless it is clearly under the empty
 * model's own weight. */
static double slope_beside(runner *r, const pg_result *empty, double step) {
  double own = empty->penalty_weight, least = r->found->ends[PG_BY_BUDGET].low;
  for (int k = 0; k < STEPS_TRIED && step > 0 && isfinite(step); k++) {
    pg_result beside = probe_at(r, PG_BY_BUDGET, least + step);
    double chord = (empty->misfit - beside.misfit) / step, last = beside.penalty_weight;
    if (beside.status != PG_OPTIMAL || same_slope * fmax(chord, last) >= own)
      break;
    if (last > 0 && chord <= same_slope * last)
      return fmax(2 * chord - last, last);
    step /= step_shrinkage;
  }
  return INFINITY;
}

static double with_margin(double weight, double tol) {
  return weight * (1 + roots_in_margin * sqrt(tol));
}

/* The least weight that gives the empty model is that slope. The empty model's own weight exceeds
 * it if its dual point is one of many, as for total variation or a hinge. This leaves the solver at
 * the empty model, for a path to start from. */
static double least_weight(runner *r, const pg_result *empty) {
  double slope =
      slope_beside(r, empty, sqrt(r->settings.tol) * empty->misfit / empty->penalty_weight);
  pg_settings settings = settings_of_search(r, "ends of the range");
  settings.tol = fmin(settings.tol, fine_tol);
  settings.max_iterations = FINE_ITERATIONS;
  ask_number(r, PG_BY_BUDGET, r->found->ends[PG_BY_BUDGET].low);
  pg_result fine = probe_with(r, settings);
  if (fine.status == PG_OPTIMAL && fine.penalty_weight < slope)
    return with_margin(fine.penalty_weight, settings.tol);
  return with_margin(fmin(slope, empty->penalty_weight), r->settings.tol);
}

/* For an empty model that came with no finite weight. There may still be one. */
static pg_result find_top_beside(runner *r, const pg_result *empty) {
  pg_result top = probe_at_share(r, share_beside_empty);
  if (top.status != PG_OPTIMAL)
    return top;
  double slope = slope_beside(r, empty, top.objective - r->found->ends[PG_BY_BUDGET].low);
  if (isfinite(slope))
    top.penalty_weight = with_margin(slope, r->settings.tol);
  else if (isfinite(top.penalty_weight))
    text_format(r->notes,
                "no penalty weight gives the empty model, so 100%% is the weight at --sigma %g%%\n",
                100 * share_beside_empty);
  else
    top.penalty_weight = 0; /* the range of sigma is one point, so every weight gives it */
  return top;
}

static pg_result find_weight_ends(runner *r) {
  pg_result empty = find_empty_model(r), top = empty;
  if (empty.status == PG_OPTIMAL && isfinite(empty.penalty_weight))
    top.penalty_weight = least_weight(r, &empty);
  else if (empty.status == PG_OPTIMAL)
    top = find_top_beside(r, &empty);
  if (top.status == PG_OPTIMAL)
    r->found->ends[PG_BY_PENALTY_WEIGHT] = (ends){0, top.penalty_weight, top.penalty_weight};
  return top;
}

static pg_result find_budget_ends(runner *r) {
  pg_result result = find_empty_model(r);
  if (result.status != PG_OPTIMAL || !r->found->request->is_share)
    return result;
  result = probe_at_share(r, share_beside_best);
  ends *budgets = &r->found->ends[PG_BY_BUDGET];
  if (result.status == PG_OPTIMAL) {
    budgets->high = fmax(result.objective, budgets->low);
    budgets->width = budgets->high - budgets->low;
  }
  return result;
}

static bool take_status(runner *r, pg_status status, pg_error error) {
  r->found->status = status;
  return status != PG_INVALID_DATA || explain_error(r->found->problem, error, r->why);
}

static bool require_sigma_range(runner *r) {
  pg_sigma_range range = find_sigma_range(r);
  if (!take_status(r, range.status, range.error))
    return false;
  return isfinite(range.empty) || is_stopped(range.status) ||
         has_further_constraints(r->found->problem) ||
         failed(r->why, "the misfit of the empty model is not finite, so sigma has no range; "
                        "give --sigma a number, without --path");
}

bool require_ends(runner *r) {
  pg_form form = r->found->request->form;
  if (form == PG_BY_SIGMA)
    return require_sigma_range(r);
  pg_result last = form == PG_BY_BUDGET ? find_budget_ends(r) : find_weight_ends(r);
  if (last.status == PG_INFEASIBLE && !has_further_constraints(r->found->problem))
    return failed(r->why, "the misfit of the empty model is not finite, so there is no range; "
                          "give a number and not a share, without --path");
  return take_status(r, last.status, last.error);
}

void seek_least_number(runner *r) {
  pg_form form = r->found->request->form;
  if (r->on_factors) /* whose range does not start at the least misfit */
    return;
  if (form == PG_BY_SIGMA)
    find_sigma_range(r);
  else if (form == PG_BY_BUDGET)
    find_empty_model(r);
  else
    r->found->is_hopeless = true;
}
