/* The points from which methods start. Each call leaves one as the scheduler's latest. */
#ifndef PG_START_H
#define PG_START_H

#include "polargen/schedule/state.h"

/* f's minimiser nearest to zero, or zero if f has rows, within the bounds and with y = 0. */
PG_API void pg_start_at_origin(pg_scheduler *s);

/* Goes on from the origin, and makes it the certificate's first point. y points from each
 * constraint's set to its argument. */
PG_API void pg_start_cold(pg_scheduler *s);

#if PG_HAS_SWEEPS
/* The same with a smooth misfit's gradient as y, which takes no search. False if there is none. */
PG_API bool pg_start_along_slope(pg_scheduler *s);
#endif

/* The best pair of the last solve, with these first entries of x if there is an intercept.
 * `same_matrix` says that its s still holds. Returns false if it proves nothing here, and then
 * leaves the origin. */
PG_API bool pg_start_warm(pg_scheduler *s, const pg_real *intercept, bool same_matrix);

#endif
