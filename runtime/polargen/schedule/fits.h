/* When a minimisation of the misfit has its answer. */
#ifndef PG_FITS_H
#define PG_FITS_H

#include "polargen/schedule/state.h"

/* Gives the part this goal, with a misfit that is low enough to stop at. */
PG_API void pg_begin_fit(pg_scheduler *s, pg_goal goal, pg_real enough, pg_fit fit);
PG_API void pg_end_fit(pg_scheduler *s);

/* Takes in the point just estimated. */
PG_API void pg_judge_fit(pg_scheduler *s, const pg_point *point);

#endif
