#include "polargen/schedule/part.h"

/* Efforts are times, as pg_product_cost counts them. */
enum {
  KERNELS_IN_VERDICT = 4,  /* value, polar, conjugate, and the prox that scores the columns */
  STEPS_IN_NEWTON = 8,     /* a second-order step takes about this many first-order ones */
  VERDICTS_IN_WAIT = 2,    /* so that verdicts take at most a third of the time, */
  STEPS_IN_WAIT = 4,       /* and none comes before the method has got going */
  HASTE_IF_HOPELESS = 8,   /* how much sooner a part that seems unable to meet sigma gets one */
  HOPELESS_BOUND_RATIO = 3 /* it seems so when its bound is this many times f(x) */
};

/* The other columns may cost the bound as much as the part's own error, within these limits: a
 * share of tol, so that the rest of it is the part's, and a loss that is plain at any stage. */
#define LEAST_LOSS_OVER_TOL PG_REAL(0.25)
#define PLAIN_LOSS PG_REAL(0.2)

void pg_resume_on_part(pg_scheduler *s, pg_pace pace) {
  const pg_problem *part = s->part, *whole = s->whole;
  for (size_t j = 0; j < part->n; j++) {
    s->local.x[j] = s->latest.x[pg_index_in_whole(&part->K, j)];
    s->local.s[j] = s->latest.s[pg_index_in_whole(&part->K, j)];
  }
  pg_copy(part->m, s->latest.v, s->local.v);
  pg_copy(part->m, s->latest.y, s->local.y);
  if (part->n == whole->n || pace == PG_FROM_INSIDE)
    return;
  pg_real verdict = 2 * pg_product_cost(&whole->K) + KERNELS_IN_VERDICT * pg_kernels_cost(whole);
  s->timing.due = 0;
  if (pace == PG_STEADY)
    s->timing.wait = VERDICTS_IN_WAIT * verdict + STEPS_IN_WAIT * pg_step_cost(part);
}

void pg_count_effort(pg_scheduler *s, bool second_order) {
  s->timing.effort += (second_order ? STEPS_IN_NEWTON : 1) * pg_step_cost(s->part);
}

void pg_hasten_if_hopeless(pg_scheduler *s, pg_real objective, pg_real bound) {
  if (bound > HOPELESS_BOUND_RATIO * objective && objective > 0)
    s->timing.effort *= HASTE_IF_HOPELESS;
}

/* It has, when the other columns account for much of the error. */
void pg_judge_growth(pg_scheduler *s, pg_real bound) {
  pg_real allowed = pg_clamp(s->seen.estimate, LEAST_LOSS_OVER_TOL * s->settings.tol, PLAIN_LOSS);
  s->shortfall = s->latest_dual.bound / bound;
  s->ending.outgrown = !(1 - s->shortfall <= allowed);
}
