/* When a fit has its answer. */
#ifndef PG_FITS_H
#define PG_FITS_H

#include "polargen/base/traits.h"

#if PG_HAS_FITS

#include "polargen/schedule/state.h"

/* Gives the part the fit's roles. The target becomes the one cost. Constraints are tried from the
 * last to the misfit, so those before the target are set aside. */
PG_API void pg_begin_fit(pg_scheduler *s, pg_fit fit);
PG_API void pg_end_fit(pg_scheduler *s);

/* Takes in the point just estimated. */
PG_API void pg_judge_fit(pg_scheduler *s, const pg_point *point);

#endif
#endif
