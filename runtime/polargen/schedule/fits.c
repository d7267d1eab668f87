#include "polargen/schedule/fits.h"

void pg_begin_fit(pg_scheduler *s, pg_fit fit) {
  for (size_t k = 0; k < s->part->count; k++) {
    pg_term *t = &s->part->terms[k];
    if (k <= fit.target || t->role == PG_COST)
      pg_make_cost(t, k == fit.target ? 1 : 0);
    if (k == PG_OBJECTIVE && fit.is_empty)
      pg_make_level(t, t->least);
  }
  s->fit = fit;
  s->is_fitting = true;
  s->ending.fitted = false;
}

static void take_roles_of_whole(const pg_scheduler *s, pg_problem *part) {
  for (size_t k = 0; k < part->count; k++) {
    pg_term posed = s->whole->terms[k];
    posed.h = part->terms[k].h;
    posed.size = part->terms[k].size;
    part->terms[k] = posed;
  }
}

void pg_end_fit(pg_scheduler *s) {
  take_roles_of_whole(s, s->part);
  s->is_fitting = false;
}

static bool fit_proves_infeasible(pg_scheduler *s, const pg_point *point, const pg_dual *dual) {
  pg_problem posed = *s->part;
  pg_point mended = {point->x, point->v, s->latest.y, s->local.s, {0}};
  take_roles_of_whole(s, &posed);
  pg_copy(posed.count, dual->xi, mended.xi);
  pg_transposed_times(&posed.K, mended.y, mended.s);
  pg_dual own = pg_measure_dual(&posed, &mended, false, s->work);
  return pg_proves_infeasible(&posed, &mended, &own, s->work);
}

/* The empty model will have no proof, so it must meet the other constraints to rounding. */
static bool meets_the_others(const pg_scheduler *s) {
  if (s->fit.is_empty && s->part->K.stack)
    return pg_is_feasible(s->part, &s->seen.primal);
  return pg_infeasibility(s->part, &s->seen.primal) <= s->settings.tol;
}

/* The same goes for a target that must be among its minimisers. */
static bool is_low_enough(pg_scheduler *s, const pg_point *point) {
  if (s->fit.enough > 0 || s->fit.for_range)
    return s->seen.primal.objective <= s->fit.enough;
  pg_problem posed = *s->part;
  pg_make_level(&posed.terms[s->fit.target], 0);
  pg_primal primal = pg_measure_primal(&posed, point, s->work);
  return pg_is_feasible(&posed, &primal) ||
         (!s->fit.is_empty && pg_infeasibility(&posed, &primal) <= s->settings.tol);
}

/* Whether the fit is known to tol and clear of sigma, or proves sigma out of reach, as it may by
 * never entering a domain. */
static bool decides_sigma(pg_scheduler *s, const pg_point *point, const pg_dual *dual, pg_real gap,
                          bool is_reached) {
  const pg_term *target = &s->whole->terms[s->fit.target];
  pg_real value = s->seen.primal.objective, tol = s->settings.tol;
  if (target->role == PG_LEVEL && is_reached && value <= pg_sigma_to_rounding(target))
    return gap <= tol * value && (s->fit.is_empty || gap <= target->sigma - value);
  return dual->bound > target->sigma && gap < PG_INF &&
         (s->fit.is_empty || fit_proves_infeasible(s, point, dual));
}

void pg_judge_fit(pg_scheduler *s, const pg_point *point) {
  pg_fit *fit = &s->fit;
  pg_real value = s->seen.primal.objective, tol = s->settings.tol;
  bool is_reached = meets_the_others(s);
  bool may_decide =
      s->part->K.stack && !fit->for_range && s->seen.bound > s->whole->terms[fit->target].sigma;
  pg_dual dual = pg_adopt_point(s, point, s->seen.estimate <= tol || may_decide);
  pg_real gap = pg_narrow_bracket(&fit->bracket, s->part, is_reached, &s->seen.primal, &dual);
  if (is_reached && is_low_enough(s, point))
    s->ending.fitted = true;
  else if (fit->for_range)
    s->ending.fitted =
        pg_is_tight(&fit->bracket, s->part, tol, pg_min(fit->ceiling - value, value));
  else
    s->ending.fitted = decides_sigma(s, point, &dual, gap, is_reached);
}
