/* Which method runs when, and on which columns. */
#ifndef PG_STRATEGY_H
#define PG_STRATEGY_H

#include "polargen/monitor.h"
#include "polargen/system.h"
#include "polargen/working_set.h"

typedef struct pg_strategy {
  pg_monitor monitor;
  pg_working_set set;
  pg_system system;
  pg_arena scratch;
  size_t scratch_size;
  pg_real least_misfit; /* g's infimum */
  int rounds;           /* of the working set, in this solve */
} pg_strategy;

/* Each of these goes on from the monitor's latest point. */

/* Runs the method of the settings until the monitor has a status. */
PG_API void pg_run_method(pg_strategy *strategy, bool warm);

/* Solves on the support that the latest y shows. */
PG_API void pg_run_recovery(pg_strategy *strategy);

/* Where the empty model is optimal with any intercept that is feasible, finds the best. */
PG_API void pg_improve_intercept(pg_strategy *strategy);

/* Minimises the misfit on the part, stopping early at `enough`. Returns whether it got its answer.
 */
PG_API bool pg_run_fit(pg_strategy *strategy, pg_goal goal, pg_real enough);

/* The scratch space for a whole problem whose sizes and functions are set. */
PG_API size_t pg_strategy_needs(const pg_problem *whole, size_t limit);

#endif
