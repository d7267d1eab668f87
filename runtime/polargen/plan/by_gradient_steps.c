#include "polargen/plan/by_gradient_steps.h"

#include "polargen/convex/slopes.h"
#include "polargen/methods/dense_system.h"
#include "polargen/methods/gradient_steps.h"
#include "polargen/plan/columns.h"
#include "polargen/plan/hand_over.h"

enum {
  LEAST_GRADIENT_STEPS = 100, /* that a solve takes, so a quicker finish needs no trial of them */
  MOST_GRADIENT_STEPS = 4000  /* past which Newton's method with conjugate gradients does better */
};

static bool suits_gradient_steps(const pg_matrix *a) {
  if (PG_HAS_WIDTH && a->layout == PG_WIDENED) /* which has no coordinate steps */
    return true;
  return a->layout == PG_OPERATOR;
}

#if PG_HAS_WIDTH
/* A column may join if s, this many times as long, would attain the polar there: the first while
 * the weight falls, as it does about so much in the strides of one stint, and then the second. */
enum { REACH_OF_DESCENT = 20, DESCENTS_IN_STINT = 6 };
#define SETTLED_REACH PG_REAL(1.4)

/* A set is twice the support and this part of all columns. It takes about four to settle. */
enum { COLUMNS_PER_FRESH_ONE = 50, MOST_STINTS = 20 };

static void step_on_working_sets(pg_stages *st, bool warm, pg_real patience) {
  pg_scheduler *s = &st->scheduler;
  bool is_descending = !warm;
  for (int stint = 0; stint < MOST_STINTS && !pg_has_ended(s); stint++) {
    size_t count = 2 * pg_support_size(st) + st->set.whole->n / COLUMNS_PER_FRESH_ONE + 1;
    pg_real reach = is_descending ? REACH_OF_DESCENT : SETTLED_REACH;
    pg_choose_columns(&st->set, &s->latest, count, false, reach * s->latest_dual.scale,
                      st->scratch);
    is_descending = pg_gradient_steps(s, patience, DESCENTS_IN_STINT, st->scratch);
    if (!is_descending && !s->ending.outgrown)
      return;
  }
}
#endif

bool pg_run_gradient_steps(pg_stages *st, bool warm) {
  const pg_problem *whole = st->set.whole;
  const pg_term *g = &whole->terms[PG_MISFIT];
  if (!suits_gradient_steps(whole->K.a) || !pg_is_weighed(g) || !pg_has_no_kinks(g->h) ||
      !pg_is_weighed(&whole->terms[PG_OBJECTIVE]))
    return warm;
  pg_choose_whole(&st->set);
  pg_real finish = pg_time_to_finish(st, pg_dense_factor_cost(&st->system, whole->n));
  pg_real patience = pg_min(finish / pg_step_cost(whole), MOST_GRADIENT_STEPS);
  if (patience < LEAST_GRADIENT_STEPS)
    return warm;
  if (PG_HAS_WIDTH && whole->K.a->layout == PG_WIDENED && whole->terms[PG_OBJECTIVE].h->sparse)
    step_on_working_sets(st, warm, patience);
  else
    pg_gradient_steps(&st->scheduler, patience, PG_MOST_DESCENTS, st->scratch);
  return pg_hand_over(st);
}
