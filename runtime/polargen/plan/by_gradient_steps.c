#include "polargen/plan/by_gradient_steps.h"

#include "polargen/convex/slopes.h"
#include "polargen/methods/dense_system.h"
#include "polargen/methods/gradient_steps.h"
#include "polargen/plan/hand_over.h"

enum {
  LEAST_GRADIENT_STEPS = 100, /* that a solve takes, so a quicker finish needs no trial of them */
  MOST_GRADIENT_STEPS = 4000  /* past which Newton's method with conjugate gradients does better */
};

bool pg_run_gradient_steps(pg_stages *st, bool warm) {
  const pg_problem *whole = st->set.whole;
  const pg_term *g = &whole->terms[PG_MISFIT];
  if (whole->K.a->layout != PG_OPERATOR || !pg_is_weighed(g) || !pg_has_no_kinks(g->h) ||
      !pg_is_weighed(&whole->terms[PG_OBJECTIVE]))
    return warm;
  pg_choose_whole(&st->set);
  pg_real finish = pg_time_to_finish(st, pg_dense_factor_cost(&st->system, whole->n));
  pg_real patience = pg_min(finish / pg_step_cost(whole), MOST_GRADIENT_STEPS);
  if (patience < LEAST_GRADIENT_STEPS)
    return warm;
  pg_gradient_steps(&st->scheduler, patience, st->scratch);
  return pg_hand_over(st);
}
