#include "polargen/plan/by_newton.h"

#include "polargen/methods/newton.h"
#include "polargen/plan/by_chambolle_pock.h"
#include "polargen/plan/by_interior.h"
#include "polargen/plan/fit.h"
#include "polargen/schedule/restart.h"

static void run_newton(pg_stages *st, bool eager, long budget) {
  if (pg_has_ended(&st->scheduler))
    return;
  do
    (eager ? pg_eager_newton : pg_newton)(&st->scheduler, &st->system, budget, st->scratch);
  while (pg_has_grown(st) && !st->scheduler.ending.stalled);
}

void pg_try_full_newton_steps(pg_stages *st, long budget) {
  run_newton(st, true, budget);
}

enum { STEPS_IN_PLACE_OF_INTERIOR = 100 };

void pg_finish_by_newton(pg_stages *st) {
  run_newton(st, false, STEPS_IN_PLACE_OF_INTERIOR);
}

void pg_finish_by_newton_if_large(pg_stages *st) {
  if (PG_HAS_INTERIOR && pg_interior_can_run(st))
    return;
  pg_finish_by_newton(st);
}

/* Newton's budget for a turn doubles between these, and Chambolle-Pock gets about as much time. The
 * solve ends after a few turns in a row that each leave most of the error. */
enum { FIRST_TURN = 50, LONGEST_TURN = 400, CP_STEPS_PER_TURN_STEP = 8, IDLE_TURNS = 3 };
#define TURN_PROGRESS PG_REAL(0.8)

void pg_persevere(pg_stages *st) {
  pg_scheduler *s = &st->scheduler;
  long turn = FIRST_TURN;
  for (int idle = 0; idle < IDLE_TURNS && !pg_has_ended(s);) {
    pg_real before = s->certificate.error;
    pg_return_to_best(st);
    run_newton(st, false, turn);
    if (PG_HAS_CP && (st->parts & (PG_ON_DUAL | PG_ON_PRIMAL)))
      pg_run_chambolle_pock(st, CP_STEPS_PER_TURN_STEP * turn);
    pg_has_grown(st);
    idle = s->certificate.error < before * TURN_PROGRESS ? 0 : idle + 1;
    turn = turn < LONGEST_TURN ? 2 * turn : turn;
  }
}

/* Newton's first step is the least-squares problem of the paper on the aligned columns. */
void pg_run_recovery(pg_stages *st) {
  pg_scheduler *s = &st->scheduler;
  pg_try_empty_model(st);
  if (pg_has_ended(s))
    return;
  pg_align_with_dual(s);
  pg_choose_columns(&st->set, &s->latest, pg_most_of(s->whole->K.a->cols), false, 1, st->scratch);
  run_newton(st, true, PG_STEPS_ON_CURVES);
  st->parts &= ~(unsigned)(PG_ON_DUAL | PG_ON_PRIMAL); /* y is past what they would gain */
  if (!pg_has_ended(s))
    st->model->plan(st, false);
  pg_stop(s, PG_NUMERICAL_ERROR);
}
