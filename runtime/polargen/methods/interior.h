/* A primal-dual interior-point method, with Mehrotra's predictor and corrector. Its count of steps
 * depends little on conditioning or on how polyhedral the terms are. */
#ifndef PG_INTERIOR_H
#define PG_INTERIOR_H

#include "polargen/base/traits.h"

#if PG_HAS_INTERIOR

#include "polargen/methods/system.h"
#include "polargen/schedule/scheduler.h"

/* Where to start. The method is quick when these are too large, and stalls when they are far too
 * small. */
typedef struct pg_overestimate {
  pg_real objective, xi[PG_MOST_TERMS];
  bool is_wild; /* they may be too large by many orders, so f(x) / xi means nothing */
} pg_overestimate;

/* Works on the scheduler's part, for which it must have the space. If it may fold the rows, it
 * tries to finish on a few of them once x has nearly settled. */
PG_API void pg_interior(pg_scheduler *scheduler, pg_system *system, pg_overestimate start,
                        bool may_fold, pg_arena scratch);

/* SIZE_MAX if a term has no cone. Only the terms' roles, sizes and functions are read. */
PG_API size_t pg_interior_needs(const pg_problem *p);

/* Gives term k the role in which it needs the most. */
PG_API void pg_give_longest_role(pg_problem *p, size_t k);

#if PG_HAS_FOLDS
/* What a fold adds to that. */
PG_API size_t pg_fold_needs(const pg_problem *p);
#endif

#endif
#endif
