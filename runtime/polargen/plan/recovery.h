/* The paper's second route to x: from a solution of the dual alone. */
#ifndef PG_RECOVERY_H
#define PG_RECOVERY_H

#include "polargen/plan/stages.h"

/* Solves on the support that the scheduler's latest y shows, which has the scale of a multiplier.
 * If that y turns out to be no solution, the support grows as in any solve. */
PG_API void pg_run_recovery(pg_stages *st);

#endif
