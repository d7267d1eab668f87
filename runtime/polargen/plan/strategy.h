/* Which method runs when. Each of these goes on until the scheduler has a status. */
#ifndef PG_STRATEGY_H
#define PG_STRATEGY_H

#include "polargen/plan/stages.h"

/* The method of the settings. */
PG_API void pg_run_method(pg_stages *st, bool warm);

/* The dependable end of `auto`, from the interior-point method on. */
PG_API void pg_finish_surely(pg_stages *st);

#endif
