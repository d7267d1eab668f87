/* The points from which a later stage, or a recovery, starts. Each becomes the scheduler's latest.
 */
#ifndef PG_RESTART_H
#define PG_RESTART_H

#include "polargen/base/traits.h"

#if PG_HAS_WORKING_SET

#include "polargen/schedule/state.h"

/* The certificate's best pair. Returns false, and does nothing, if that is no good. */
PG_API bool pg_start_at_best(pg_scheduler *s);

/* The same for its y alone, which then awaits a verdict. */
PG_API void pg_return_to_best_y(pg_scheduler *s);

/* The origin, if the latest point has run off, as Newton's does when sigma cannot be met. */
PG_API void pg_start_over_if_lost(pg_scheduler *s);

#if PG_HAS_NEWTON
/* Goes on from the origin with this y, of any scale, for a K that is no stack. */
PG_API void pg_start_from_dual(pg_scheduler *s, const pg_real *y);

/* Makes y a little longer, so that f's prox uses just the columns aligned with it, and puts the
 * residual on the face of g's level set that y exposes. */
PG_API void pg_align_with_dual(pg_scheduler *s);
#endif

#endif
#endif
