/* Small changes that turn a method's y into one that the certificate can accept. */
#ifndef PG_MEND_H
#define PG_MEND_H

#include "polargen/certificate/measure.h"

/* Every `work` has the size that pg_work_entries gives. */

/* Moves y to where c(y) and the conjugates can be finite. */
PG_API void pg_clip_multipliers(const pg_problem *p, const pg_point *point, pg_real *work);

/* Does that, pins the outliers, and cancels what y has along the intercept's column. */
PG_API void pg_admit_dual(const pg_problem *p, const pg_point *point, pg_real *work);

#if PG_HAS_REPAIRS
/* How far each entry of y may move: not past zero, so that it keeps its sign, and with outliers not
 * past the slope at which they are pinned. */
PG_API void pg_measure_room(const pg_problem *p, const pg_point *point, pg_real *room);
#endif

#endif
