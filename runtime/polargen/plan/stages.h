/* What the stages of a plan share, and the course of a solve around the plan.
 *
 * A generated solver's plan is a list of stages. Each goes on from the scheduler's latest point,
 * and does nothing once the solve has ended. */
#ifndef PG_STAGES_H
#define PG_STAGES_H

#include "polargen/methods/coordinates.h"
#include "polargen/methods/system.h"
#include "polargen/plan/working_set.h"
#include "polargen/schedule/state.h"

struct pg_stages {
  pg_scheduler scheduler;
  const pg_model *model;
  unsigned parts; /* that this call may use */
  pg_arena scratch;
  size_t scratch_size;
#if PG_HAS_WORKING_SET
  pg_working_set set;
  int churn; /* what its changes have cost in this solve, in cheap rounds */
#endif
#if PG_HAS_SWEEPS
  pg_descent descent;
#endif
#if PG_HAS_SYSTEM
  pg_system system;
#endif
};

/* For a whole problem whose sizes and functions are set. */
PG_API void pg_take_stages(pg_stages *st, const pg_model *model, pg_problem *whole, size_t limit,
                           pg_arena *arena);

/* Makes the part the whole problem, as it has just been posed. */
PG_API void pg_reset_stages(pg_stages *st, bool keep_columns);

/* Runs the method of the settings until the scheduler has a status. */
PG_API void pg_run_method(pg_stages *st, bool warm);

#endif
