/* Coordinate steps down the path of the penalty's weight, on a working set that follows it. */
#ifndef PG_BY_COORDINATES_H
#define PG_BY_COORDINATES_H

#include "polargen/base/traits.h"

#if PG_HAS_SWEEPS

#include "polargen/plan/stages.h"

/* Goes on until the solve ends, or other methods would do better. Returns whether those have a warm
 * start; if not, it leaves a cold one. */
PG_API bool pg_run_coordinates(pg_stages *st, bool warm);

/* For a fit on all columns, if they are far fewer than the rows. The solves that follow find
 * any Gram matrix made. */
PG_API void pg_fit_by_coordinates(pg_stages *st);

#endif
#endif
