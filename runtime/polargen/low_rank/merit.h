/* The augmented Lagrangian of the problem, as a smooth function of the factor W:
 *
 *   weight share |W|^2 + the least over r of  g(r) + stiffness / 2 |c - K X + y / stiffness - r|^2
 *
 * g is the misfit in its role, so this takes only its prox or the projection onto its level. Under
 * a budget, the weight is a multiplier too. */
#ifndef PG_MERIT_H
#define PG_MERIT_H

#include "polargen/low_rank/shortcut.h"
#include "polargen/problem/problem.h"

typedef struct pg_multipliers {
  pg_real *y, weight;
} pg_multipliers;

typedef struct pg_merit {
  const pg_problem *p;
  const pg_lifting *l;
  pg_shortcut shortcut;
  pg_real gain;         /* the squared length of the fit's derivative along an ordinary direction */
  pg_real least_weight; /* stands in for a smaller one as a scale */
  pg_real stiffness;
  pg_multipliers centre;

  /* At the W evaluated last. */
  pg_multipliers next; /* for which its gradient is the Lagrangian's */
  pg_real move;        /* how far those are from the centre, relatively */
  pg_real rounding;    /* of the value */
  pg_projection onto;
  pg_real *shifted;
} pg_merit;

PG_API void pg_take_merit(pg_merit *merit, const pg_problem *p, const pg_lifting *l, size_t rank,
                          pg_arena *arena);

/* Returns the value, and writes the gradient. */
PG_API pg_real pg_evaluate_merit(pg_merit *merit, pg_tile w, pg_real *gradient);

/* The next y with the signs of K's rows, until the next evaluation. S of it is what W feels. */
PG_API const pg_real *pg_pull_of(const pg_merit *merit);

/* How fast an eigenvalue of that S falls as a column's squared length grows, roughly. */
PG_API pg_real pg_curvature_of(const pg_merit *merit);

PG_INLINE pg_real pg_scale_of_weight(const pg_merit *merit) {
  return pg_max(merit->least_weight, merit->next.weight);
}

PG_API void pg_set_stiffness(pg_merit *merit, pg_real stiffness);

/* Under a budget, makes this the weight at X = 0. */
PG_API void pg_start_weight(pg_merit *merit, pg_real weight);

/* Makes the next multipliers the centre. */
PG_API void pg_recentre(pg_merit *merit);

/* Writes the next multipliers as the y and the xi of a point. */
PG_API void pg_write_multipliers(const pg_merit *merit, pg_point *point);

#endif
