/* The working set's growth, and the methods run on it. Each goes on from the scheduler's latest
 * point, and does nothing once the solve has ended. */
#ifndef PG_STAGES_H
#define PG_STAGES_H

#include "polargen/methods/interior.h"
#include "polargen/plan/working_set.h"
#include "polargen/schedule/state.h"

/* From a good start eager Newton needs two or three steps, so one that takes more has lost its way.
 */
enum { PG_EAGER_STEPS = 12 };

typedef struct pg_stages {
  pg_scheduler scheduler;
  pg_working_set set;
  pg_system system;
  pg_arena scratch;
  size_t scratch_size;
  int churn; /* what the changes of the working set have cost in this solve, in cheap rounds */
} pg_stages;

/* For a whole problem whose sizes and functions are set. */
PG_API void pg_take_stages(pg_stages *st, pg_problem *whole, size_t limit, pg_arena *arena);

PG_API void pg_choose_first_columns(pg_stages *st, bool warm);

/* Grows the working set if the last method outgrew it, and says whether it did. */
PG_API bool pg_has_grown(pg_stages *st);

/* From now on the sets are nested. */
PG_API void pg_stop_shedding(pg_stages *st);

/* Grows it as far as one round may, after a fit that could not meet sigma. */
PG_API void pg_grow_boldly(pg_stages *st);

/* Makes the best pair the latest, if it is any good. */
PG_API void pg_return_to_best(pg_stages *st);

PG_API bool pg_interior_can_run(const pg_stages *st);

PG_API void pg_run_chambolle_pock(pg_stages *st, long patience);

/* What the interior method's start is made from. */
typedef enum pg_footing {
  PG_AFTER_METHOD, /* a point with a xi of its own */
  PG_AFTER_FIT,    /* one that has none, but may meet sigma */
  PG_AFTER_FAILURE /* one that has already misled it */
} pg_footing;

/* Raises the xi of each constraint to what the objective calls for, at the latest point. */
PG_API void pg_cover_levels(const pg_stages *st, const pg_primal *latest, pg_overestimate *start);

/* These two run again, on a larger set, for as long as they outgrow the one they have. */
PG_API void pg_run_newton(pg_stages *st, bool eager, long budget);
/* Starts `margin` times farther out than the latest point suggests. */
PG_API void pg_run_interior(pg_stages *st, pg_real margin, pg_footing footing);

#endif
