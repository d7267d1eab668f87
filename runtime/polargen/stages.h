/* The working set's growth, and the methods run on it. Each goes on from the monitor's latest
 * point, and does nothing once the monitor has a status. */
#ifndef PG_STAGES_H
#define PG_STAGES_H

#include "polargen/monitor.h"
#include "polargen/system.h"
#include "polargen/working_set.h"

/* For the first rounds, columns that have lost their claim leave the set. After that the sets are
 * nested, so that they cannot cycle. */
enum { PG_FREE_ROUNDS = 8, PG_MOST_ROUNDS = 60 };

typedef struct pg_stages {
  pg_monitor monitor;
  pg_working_set set;
  pg_system system;
  pg_arena scratch;
  size_t scratch_size;
  pg_real least_misfit; /* g's infimum */
  int rounds;           /* of the working set, in this solve */
} pg_stages;

/* The scratch space for a whole problem whose sizes and functions are set. */
PG_API size_t pg_stages_needs(const pg_problem *whole, size_t limit);

PG_API void pg_choose_first_columns(pg_stages *st, bool warm);

/* Grows the working set if the monitor asks for that, and says whether it did. */
PG_API bool pg_has_grown(pg_stages *st);

/* Makes the best pair the latest, if it is any good. */
PG_API void pg_return_to_best(pg_stages *st);

PG_API bool pg_interior_can_run(const pg_stages *st);

PG_API void pg_run_chambolle_pock(pg_stages *st, long patience);

/* These two run again, on a larger set, for as long as they outgrow the one they have. */
PG_API void pg_run_newton(pg_stages *st, bool eager, long budget);
/* Starts `margin` times farther out than the latest point suggests. `feasible` says that this point
 * comes from a fit, and so has no xi of its own. */
PG_API void pg_run_interior(pg_stages *st, pg_real margin, bool feasible);

#endif
