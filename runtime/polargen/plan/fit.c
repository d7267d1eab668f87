#include "polargen/plan/fit.h"

#include "polargen/methods/interior.h"
#include "polargen/methods/newton.h"
#include "polargen/schedule/fits.h"

/* Newton is a fit's last resort, so it gets all the steps that it has been seen to use well. */
enum { NEWTON_STEPS_IN_FIT = 300 };

/* A fit toward sigma may stop this share of the way up from g's infimum, which is well clear. */
#define CLEAR_SHARE PG_REAL(0.5)

/* An intercept alone is cheap enough to fit in full: down to tol over this. */
#define TOL_OVER_FULL_FIT 1000

static pg_primal measure_latest(const pg_scheduler *s) {
  return pg_measure_primal(s->whole, &s->latest, s->work);
}

/* Minimises the misfit on the part, stopping early at `enough`. Returns whether it got its answer.
 */
static bool run_fit(pg_stages *st, pg_goal goal, pg_real enough, pg_fit fit) {
  pg_scheduler *s = &st->scheduler;
  pg_real misfit = measure_latest(s).misfit;
  pg_overestimate start = {misfit < PG_INF ? misfit : (pg_real)s->whole->m, 1, false};
  pg_begin_fit(s, goal, enough, fit);
  if (pg_interior_can_run(st))
    pg_interior(s, &st->system, start, st->scratch);
  if (!s->ending.fitted && !pg_has_ended(s))
    pg_newton(s, &st->system, NEWTON_STEPS_IN_FIT, st->scratch);
  pg_end_fit(s);
  return s->ending.fitted;
}

/* Down to this share of the way from g's infimum to sigma, or to the lowest level. */
static bool fit_toward_sigma(pg_stages *st, pg_goal goal, pg_real share) {
  const pg_problem *p = st->set.whole;
  pg_real enough = p->level > 0 ? p->least_misfit + share * (p->sigma - p->least_misfit) : 0;
  return run_fit(st, goal, enough, (pg_fit){.bracket.reached = PG_INF});
}

static void fit_empty_model(pg_stages *st) {
  pg_real full = st->scheduler.settings.tol / TOL_OVER_FULL_FIT;
  fit_toward_sigma(st, PG_FIT_MINIMIZERS, st->set.part.f->size == 0 ? full : CLEAR_SHARE);
  pg_certify_latest(&st->scheduler, true);
}

void pg_try_empty_model(pg_stages *st) {
  const pg_scheduler *s = &st->scheduler;
  if (!pg_has_ended(s) && pg_largest(s->whole->m, s->certificate.best.y) == 0 &&
      pg_choose_free_columns(&st->set, st->scratch))
    fit_empty_model(st);
}

void pg_improve_intercept(pg_stages *st) {
  pg_certificate *c = &st->scheduler.certificate;
  if (c->p->first == 0 || c->p->centred || c->primal.misfit <= c->p->least_misfit ||
      !pg_choose_free_columns(&st->set, st->scratch) || st->set.part.n > 1)
    return;
  pg_open_certificate(c, c->tol);
  fit_empty_model(st);
}

void pg_seek_feasibility(pg_stages *st) {
  pg_scheduler *s = &st->scheduler;
  const pg_problem *whole = s->whole;
  while (!pg_has_ended(s)) {
    bool fitted = fit_toward_sigma(st, PG_FIT_DOMAIN, CLEAR_SHARE);
    pg_primal primal = measure_latest(s);
    bool meets = whole->level > 0 ? primal.misfit < whole->sigma
                                  : pg_is_in_domain(whole, &primal, s->settings.tol);
    pg_certify_latest(s, true);
    if (pg_has_ended(s) || st->set.everything || (fitted && meets))
      break;
    pg_grow_boldly(st);
  }
  pg_stop_shedding(st);
}

static pg_real ordinary_misfit(const pg_scheduler *s) {
  return pg_ordinary_misfit(s->whole, s->settings.tol, s->latest.v, measure_latest(s).misfit,
                            s->work);
}

/* The least misfit on the part, given one that the latest point has reached. */
static pg_bracket least_on_part(pg_stages *st, pg_goal goal, pg_real known) {
  const pg_scheduler *s = &st->scheduler;
  pg_fit fit = {true, goal == PG_FIT_DOMAIN ? known : 0, {known, s->whole->least_misfit}};
  run_fit(st, goal, pg_trace_of_misfit(s->whole, s->settings.tol, ordinary_misfit(s)), fit);
  return s->fit.bracket;
}

/* For an f that never attains its infimum, x = 0 stands in for the empty model. */
void pg_measure_range(pg_stages *st, pg_sigma_range *range) {
  const pg_scheduler *s = &st->scheduler;
  const pg_problem *whole = s->whole;
  pg_primal origin = measure_latest(s);
  pg_real start = origin.distance == 0 ? origin.misfit : PG_INF, ordinary = ordinary_misfit(s);
  pg_bracket empty = {start, start};
  bool is_least = origin.objective <= whole->least * (1 + PG_MANY_ROUNDINGS);
  if (is_least && start > whole->least_misfit && pg_choose_free_columns(&st->set, st->scratch) &&
      !(st->set.part.f->size == 0 && whole->centred))
    empty = least_on_part(st, PG_FIT_MINIMIZERS, start);
  pg_bracket least = empty;
  pg_choose_all_columns(&st->set);
  if (empty.reached > pg_trace_of_misfit(whole, s->settings.tol, ordinary)) {
    ordinary = ordinary_misfit(s);
    least = least_on_part(st, PG_FIT_DOMAIN, empty.reached);
  }
  range->status = s->reason;
  pg_judge_range(whole, s->settings.tol, ordinary, &least, &empty, range);
}
