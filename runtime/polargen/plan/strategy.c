#include "polargen/plan/strategy.h"

#include "polargen/methods/chambolle_pock.h"
#include "polargen/plan/fit.h"
#include "polargen/schedule/start.h"

static bool is_curved(const pg_function *h) {
  bool curved = h->radial || h->kernels.derivatives;
  for (size_t k = 0; k < h->piece_count; k++)
    curved = curved || h->piece(h, k).curvature > 0;
  return curved;
}

/* Semismooth Newton finds the kinks of a polyhedral function of the rows only a few at a time. */
static bool rows_suit_newton(const pg_problem *p) {
  for (const pg_term *t = p->terms; t < p->terms + p->count; t++)
    if (!t->on_x && pg_is_weighed(t) && !is_curved(t->h))
      return false;
  return true;
}

/* A factor that costs fewer first-order steps than this is no reason to take any. */
enum { STEPS_IN_CHEAP_FACTOR = 10 };

/* A smooth misfit's prox is a search in every entry, which the interior method does without. */
static bool prox_is_dear(const pg_stages *st) {
  const pg_problem *p = &st->set.part;
  return p->terms[PG_MISFIT].h->kernels.derivatives && pg_interior_can_run(st) &&
         pg_factor_cost(&st->system, p->n) < STEPS_IN_CHEAP_FACTOR * pg_step_cost(p);
}

/* How many second-order steps Chambolle-Pock may spend the time of, by the finish that follows. */
enum { STEPS_OF_NEWTON = 4, STEPS_OF_INTERIOR = 7, STEPS_OF_SPECTRAL = 12 };

/* A second-order step, in first-order ones: its products, and its factor or else the conjugate
 * gradients that stand in for one. */
enum { STEPS_BESIDE_FACTOR = 3, STEPS_WITHOUT_FACTOR = 400 };

/* As many steps of Chambolle-Pock as cost what the finish would. */
static long cp_patience(const pg_stages *st) {
  const pg_problem *p = &st->set.part;
  bool newton = rows_suit_newton(p);
  const pg_function *f = p->terms[PG_OBJECTIVE].h;
  size_t active = newton && f->sparse ? pg_most_of(p->n) : p->n;
  pg_real factor = pg_factor_cost(&st->system, active) / pg_step_cost(p);
  pg_real steps = newton ? STEPS_OF_NEWTON : STEPS_OF_INTERIOR;
  if (pg_has_direct_f(p) && f->kernels.rotate && !f->sparse)
    steps = STEPS_OF_SPECTRAL;
  return (long)(steps * (STEPS_BESIDE_FACTOR + pg_min(factor, STEPS_WITHOUT_FACTOR)));
}

/* Newton's budget for a turn doubles between these, and Chambolle-Pock gets about as much time. The
 * solve ends after a few turns in a row that each leave most of the error. */
enum { FIRST_TURN = 50, LONGEST_TURN = 400, CP_STEPS_PER_TURN_STEP = 8, IDLE_TURNS = 3 };
#define TURN_PROGRESS PG_REAL(0.8)

/* Alternates the two methods that always apply, for ever longer, while that still gains. */
static void persevere(pg_stages *st) {
  pg_scheduler *s = &st->scheduler;
  long turn = FIRST_TURN;
  for (int idle = 0; idle < IDLE_TURNS && !pg_has_ended(s);) {
    pg_real before = s->certificate.error;
    pg_return_to_best(st);
    pg_run_newton(st, false, turn);
    pg_run_chambolle_pock(st, CP_STEPS_PER_TURN_STEP * turn);
    pg_has_grown(st);
    idle = s->certificate.error < before * TURN_PROGRESS ? 0 : idle + 1;
    turn = turn < LONGEST_TURN ? 2 * turn : turn;
  }
  pg_stop(s, PG_NUMERICAL_ERROR);
}

/* How far out the interior method starts. Each factor of 100 too far costs a step or two, and too
 * near may cost the run, so the margins rise steeply. */
enum { FIRST_MARGIN = 4, FEASIBLE_MARGIN = 10, WIDE_MARGIN = 1000, WIDEST_MARGIN = 100000 };

static void retry_interior(pg_stages *st, pg_real margin) {
  if (!pg_interior_can_run(st))
    return;
  pg_return_to_best(st);
  pg_run_interior(st, margin, PG_AFTER_FAILURE);
}

/* Each step runs only if those before it have left the problem unsolved. */
void pg_finish_surely(pg_stages *st) {
  if (!pg_has_ended(&st->scheduler))
    pg_start_over_if_lost(&st->scheduler);
  pg_run_interior(st, FIRST_MARGIN, PG_AFTER_METHOD);
  pg_seek_feasibility(st);
  pg_run_interior(st, FEASIBLE_MARGIN, PG_AFTER_FIT);
  retry_interior(st, WIDE_MARGIN);
  retry_interior(st, WIDEST_MARGIN);
  persevere(st);
}

/* Eager Newton is worth a few steps on a polyhedral misfit if the start is warm, as few kinks then
 * change. With a line search it gets enough steps to stand in for the interior method. */
enum { EAGER_STEPS_ON_KINKS = 4, STEPS_IN_PLACE_OF_INTERIOR = 100 };

static void run_automatically(pg_stages *st, bool warm) {
  const pg_problem *whole = st->set.whole;
  bool newton = rows_suit_newton(whole);
  pg_choose_first_columns(st, warm);
  if (warm)
    pg_run_newton(st, true, newton ? (long)PG_EAGER_STEPS : (long)EAGER_STEPS_ON_KINKS);
  if (!prox_is_dear(st)) {
    do
      pg_run_chambolle_pock(st, cp_patience(st));
    while (pg_has_grown(st));
    if (newton)
      pg_run_newton(st, true, PG_EAGER_STEPS);
  }
  if (!pg_interior_can_run(st) ||
      whole->terms[PG_OBJECTIVE].h->ranked) /* the sorted norm's cone is large */
    pg_run_newton(st, false, STEPS_IN_PLACE_OF_INTERIOR);
  pg_finish_surely(st);
}

/* An f with rows proves nothing at a cold start. Unless the empty model is nearly enough, it does
 * after about this many steps, which cost less than finding that model. */
enum { STEPS_TO_FIRST_BOUND = 200 };

static void seek_first_bound(pg_stages *st) {
  pg_scheduler *s = &st->scheduler;
  if (pg_has_ended(s) || s->whole->terms[PG_OBJECTIVE].on_x || !pg_minimizes_f(s->whole))
    return;
  pg_choose_all_columns(&st->set);
  pg_chambolle_pock(s, s->settings.method != PG_CP, STEPS_TO_FIRST_BOUND, st->scratch);
}

void pg_run_method(pg_stages *st, bool warm) {
  pg_scheduler *s = &st->scheduler;
  if (!warm) {
    seek_first_bound(st);
    pg_try_empty_model(st);
  }
  if (pg_has_ended(s))
    return;
  if (s->settings.method == PG_AUTO) {
    run_automatically(st, warm);
    return;
  }
  pg_choose_all_columns(&st->set);
  pg_chambolle_pock(s, s->settings.method == PG_CP_PRIMAL, 0, st->scratch);
  pg_stop(s, PG_NUMERICAL_ERROR);
}
