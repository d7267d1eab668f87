#include "polargen/range.h"

#include "polargen/base/traps.h"
#include "polargen/calls.h"
#include "polargen/plan/fit.h"

/* The sigma that lies this far above the last range's base. */
static pg_real above_base(const struct pg_solver *solver, pg_real rest) {
  return solver->range.base.head + (solver->range.base.tail + rest);
}

pg_real pg_set_share(pg_solver *solver, pg_real share) {
  pg_set_number(solver, PG_BY_SIGMA,
                share * solver->range.empty + (1 - share) * solver->range.least);
  solver->setup.base = solver->range.base;
  return above_base(solver, solver->setup.data.number);
}

#if PG_HAS_STACK
/* A budget this many tols over the least f leaves room for the error in that. */
enum { TOLS_OVER_LEAST_F = 2 };

/* Where further constraints keep f from its infimum, the empty model is the best fit among the x
 * whose f is least to tol. Returns whether they do, and then writes that end, or else the status of
 * a solve that gave no answer. */
static bool find_constrained_end(struct pg_solver *solver, pg_bracket *end, pg_status *status) {
  const pg_scheduler *s = &solver->stages.scheduler;
  const pg_certificate *c = &s->certificate;
  solver->warm = false;
  pg_solve_question(solver, PG_ASK_LEAST_F, 0, false);
  *status = pg_status_of(s);
  if (*status != PG_OPTIMAL || c->primal.objective <= pg_least_cost(s->whole))
    return *status != PG_OPTIMAL;
  pg_real budget = s->units.f_factor * c->primal.objective * (1 + TOLS_OVER_LEAST_F * c->tol);
  pg_solve_question(solver, PG_ASK_BUDGET, budget, false);
  *status = pg_status_of(s);
  *end = (pg_bracket){c->primal.objective, c->primal.objective};
  return true;
}
#endif

static void measure_range(struct pg_solver *solver, pg_sigma_range *range) {
  pg_bracket end = {PG_NAN, PG_NAN};
  bool is_constrained = false;
  if (PG_HAS_STACK &&
      (solver->setup.statement.bounds || solver->setup.statement.term_count > PG_FURTHER))
    is_constrained = find_constrained_end(solver, &end, &range->status);
  pg_real lost = solver->stages.scheduler.units.misfit_offset;
  if (is_constrained && range->status != PG_OPTIMAL)
    return;
  do {
    pg_begin_attempt(solver, PG_ASK_RANGE, 0);
    const pg_units *units = &solver->stages.scheduler.units;
    pg_real known = end.reached + (lost - units->misfit_offset) / units->g_factor;
    pg_measure_range(&solver->stages, is_constrained ? &(pg_bracket){known, known} : NULL, range);
  } while (solver->stages.scheduler.chasing);
}

static pg_sigma_range answer_range(struct pg_solver *solver, const pg_settings *settings) {
  const pg_setup *setup = &solver->setup;
  pg_sigma_range refusal = {
      PG_INVALID_DATA, {NULL, NULL, PG_NO_INDEX, PG_NO_INDEX}, PG_NAN, PG_NAN, PG_NAN};
  pg_sigma_range range = refusal;
  if (!pg_begin_call(solver, settings, &refusal.error))
    return refusal;
  solver->stages.parts = setup->model.parts | setup->model.lent_to_range;
  if (!(solver->stages.parts & (PG_NEWTON | PG_INTERIOR))) {
    pg_refuse(&refusal.error, "methods", PG_RANGE_NEEDS, PG_NO_INDEX);
    return refusal;
  }
  measure_range(solver, &range);
  if (!pg_check_callbacks(solver, &refusal.error))
    return refusal;
  solver->range.base = setup->drawn_in;
  solver->range.least = pg_factor_of(setup, PG_MISFIT) * range.least - setup->moved;
  solver->range.empty = pg_factor_of(setup, PG_MISFIT) * range.empty - setup->moved;
  range.least = above_base(solver, solver->range.least);
  range.empty = above_base(solver, solver->range.empty);
  range.width = solver->range.empty - solver->range.least;
  return range;
}

pg_sigma_range pg_find_sigma_range(pg_solver *solver, const pg_settings *settings) {
  pg_traps traps;
  pg_mask_traps(&traps);
  pg_settings chosen = settings ? *settings : pg_default_settings();
  pg_sigma_range range = answer_range(solver, &chosen);
  pg_restore_traps(&traps);
  return range;
}
