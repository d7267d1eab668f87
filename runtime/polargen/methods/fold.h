/* A working set of rows, for a tall problem whose misfit is straight between its kinks.
 *
 * The rows that lie far above the kinks act as their sum does, and so do those far below. So the
 * folded problem has those two sums and the rows near a kink, as in Portnoy and Koenker's method.
 * Its solution is the problem's own if no folded row has changed sides. */
#ifndef PG_FOLD_H
#define PG_FOLD_H

#include "polargen/base/traits.h"

#if PG_HAS_FOLDS

#include "polargen/problem/problem.h"

typedef struct pg_fold {
  const pg_problem *from;
  pg_problem p;
  pg_function g;
  pg_real kinks[2]; /* the lower and the upper, between which the misfit is 0 */
  pg_real *r;       /* that the rows were sorted by */
  pg_real *c, *weights;
  int *kept;
  size_t count; /* of those */
} pg_fold;

/* The most that its folded problem may have, or 0 if it is not tall enough. */
PG_API size_t pg_rows_of_fold(const pg_problem *p);

PG_API bool pg_can_fold(const pg_problem *p);

/* For a fold whose `from` is set. It takes an integer for each row that it may keep. */
PG_API void pg_take_fold(pg_fold *fold, pg_arena *arena);

/* Keeps the rows that the fit v is nearest to taking over a kink, if it is wrong by some multiple
 * of dv. False unless there is room for a multiple of `caution`. `work` has m entries. */
PG_API bool pg_fold_rows(pg_fold *fold, const pg_real *v, const pg_real *dv, pg_real caution,
                         pg_real *work);

/* Writes a point of the folded problem as one of the problem. */
PG_API void pg_unfold(const pg_fold *fold, const pg_point *folded, pg_point *point);

#endif
#endif
