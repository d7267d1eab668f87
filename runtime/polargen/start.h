/* The first points of a solve, in the monitor's latest. */
#ifndef PG_START_H
#define PG_START_H

#include "polargen/monitor.h"

/* Puts x at f's minimiser nearest to zero, and y at zero. Returns f's least value. */
PG_API pg_real pg_start_at_origin(pg_monitor *monitor);

/* Gives the status if the origin settles it, and otherwise leaves the best pair as it is. A NaN
 * `least_misfit` means that the level asks for an infimum which g never attains. */
PG_API void pg_judge_origin(pg_monitor *monitor, pg_real least, pg_real least_misfit);

/* Points y along the way from g's level set to the residual. */
PG_API void pg_guess_dual(pg_monitor *monitor);

/* Takes the origin with the latest y, of any scale, as the first pair. */
PG_API void pg_start_cold(pg_monitor *monitor, pg_real least);

/* Takes the best pair of the last solve instead. `same_matrix` says that its s still holds. Returns
 * false if it proves nothing here, and then leaves no start. */
PG_API bool pg_start_warm(pg_monitor *monitor, pg_real least, bool same_matrix);

#endif
