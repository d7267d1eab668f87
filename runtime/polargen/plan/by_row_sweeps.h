/* Coordinate steps on y, where they are likely to beat a factor. */
#ifndef PG_BY_ROW_SWEEPS_H
#define PG_BY_ROW_SWEEPS_H

#include "polargen/base/traits.h"

#if PG_HAS_ROW_SWEEPS

#include "polargen/plan/stages.h"

/* Goes on until the solve ends, or other methods would do better. Returns whether those have a warm
 * start; if not, it leaves a cold one. */
PG_API bool pg_run_row_sweeps(pg_stages *st, bool warm);

#endif
#endif
