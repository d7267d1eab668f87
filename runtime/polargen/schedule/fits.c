#include "polargen/schedule/fits.h"

void pg_begin_fit(pg_scheduler *s, pg_goal goal, pg_real enough, pg_fit fit) {
  s->part->goal = goal;
  s->part->level = enough;
  s->fit = fit;
  s->ending.fitted = false;
}

void pg_end_fit(pg_scheduler *s) {
  s->part->goal = PG_MEET_SIGMA;
  s->part->level = s->whole->level;
}

static bool fit_proves_infeasible(pg_scheduler *s, const pg_point *point, const pg_dual *dual) {
  const pg_problem *part = s->part;
  pg_point mended = {point->x, point->v, s->latest.y, s->local.s, 1 / dual->scale};
  pg_transposed_times(&part->K, mended.y, mended.s);
  pg_real support = pg_dual_support(part, &mended, false, &mended.xi, s->work);
  return pg_proves_infeasible(part, &mended, support, mended.xi, s->work);
}

/* At the lowest level, the empty model needs no proof only if it is there to rounding. */
static bool is_low_enough(const pg_scheduler *s) {
  const pg_problem *part = s->part;
  const pg_primal *primal = &s->seen.primal;
  bool inside = pg_is_in_domain(part, primal, s->settings.tol);
  if (part->level > 0 || s->fit.for_range)
    return inside && primal->misfit <= part->level;
  return pg_meets_sigma(part, primal) || (inside && part->goal == PG_FIT_DOMAIN);
}

/* Whether the fit is known to tol and clear of sigma, or proves sigma out of reach, as it may by
 * never entering g's domain. */
static bool decides_sigma(pg_scheduler *s, const pg_point *point, const pg_dual *dual,
                          pg_real gap) {
  const pg_problem *part = s->part;
  pg_real misfit = s->seen.primal.misfit, tol = s->settings.tol;
  bool is_empty = part->goal == PG_FIT_MINIMIZERS;
  if (part->level > 0 && pg_is_in_domain(part, &s->seen.primal, tol) &&
      misfit <= pg_sigma_to_rounding(part))
    return gap <= tol * misfit && (is_empty || gap <= part->sigma - misfit);
  return dual->bound > part->sigma && gap < PG_INF &&
         (is_empty || fit_proves_infeasible(s, point, dual));
}

void pg_judge_fit(pg_scheduler *s, const pg_point *point) {
  pg_fit *fit = &s->fit;
  pg_real misfit = s->seen.primal.misfit, tol = s->settings.tol;
  pg_dual dual = pg_adopt_point(s, point, s->seen.estimate <= tol);
  pg_real gap = pg_narrow_bracket(&fit->bracket, s->part, tol, &s->seen.primal, &dual);
  if (is_low_enough(s))
    s->ending.fitted = true;
  else if (fit->for_range)
    s->ending.fitted =
        pg_is_tight(&fit->bracket, s->part, tol, pg_min(fit->ceiling - misfit, misfit));
  else
    s->ending.fitted = decides_sigma(s, point, &dual, gap);
}
