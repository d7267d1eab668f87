/* The points from which methods start. Each call leaves one as the scheduler's latest. */
#ifndef PG_START_H
#define PG_START_H

#include "polargen/schedule/state.h"

/* f's minimiser nearest to zero, or zero if f has rows, within the bounds and with y = 0. */
PG_API void pg_start_at_origin(pg_scheduler *s);

/* Both go on from the origin, and make it the certificate's first point. In the first, y points
 * from each constraint's set to its argument. In the second, for a K that is no stack, it is the
 * given one, of any scale. */
PG_API void pg_start_cold(pg_scheduler *s);
PG_API void pg_start_from_dual(pg_scheduler *s, const pg_real *y);

/* The best pair of the last solve, with this first entry of x if there is an intercept.
 * `same_matrix` says that its s still holds. Returns false if it proves nothing here, and then
 * leaves the origin. */
PG_API bool pg_start_warm(pg_scheduler *s, pg_real intercept, bool same_matrix);

/* The certificate's best pair. Returns false, and does nothing, if that is no good. */
PG_API bool pg_start_at_best(pg_scheduler *s);

/* The origin, if the latest point has run off, as Newton's does when sigma cannot be met. */
PG_API void pg_start_over_if_lost(pg_scheduler *s);

/* Makes y a little longer, so that f's prox uses just the columns aligned with it, and puts the
 * residual on the face of g's level set that y exposes. */
PG_API void pg_align_with_dual(pg_scheduler *s);

#endif
