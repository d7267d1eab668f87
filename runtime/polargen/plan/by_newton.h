/* Semismooth Newton as a stage. Each of these runs again, on a larger set, for as long as it
 * outgrows the one that it has. */
#ifndef PG_BY_NEWTON_H
#define PG_BY_NEWTON_H

#include "polargen/base/traits.h"

#if PG_HAS_NEWTON

#include "polargen/plan/columns.h"

/* From a good start full steps need two or three, so a run that takes the first count has lost its
 * way. It finds kinks only a few at a time, so among them it is worth only the second. */
enum { PG_STEPS_ON_CURVES = 12, PG_STEPS_ON_KINKS = 4 };

PG_API void pg_try_full_newton_steps(pg_stages *st, long budget);

/* With a line search, for as many steps as stand in for the interior method. */
PG_API void pg_finish_by_newton(pg_stages *st);

/* The same, unless the interior method can run. */
PG_API void pg_finish_by_newton_if_large(pg_stages *st);

/* Goes on from the best point for ever longer, in turn with Chambolle-Pock, while that gains. */
PG_API void pg_persevere(pg_stages *st);

/* The paper's second route to x: solves on the support that the latest y shows, which has the scale
 * of a multiplier. If that y turns out to be no solution, the plan takes over. */
PG_API void pg_run_recovery(pg_stages *st);

#endif
#endif
