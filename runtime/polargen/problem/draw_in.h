/* Draws in the outliers of a misfit that is one function of the residual. Each call leaves them
 * farther out than the last since pg_centre. */
#ifndef PG_DRAW_IN_H
#define PG_DRAW_IN_H

#include "polargen/base/traits.h"

#if PG_HAS_OUTLIERS

#include "polargen/problem/setup.h"

/* Returns the misfit that they keep, roughly. */
PG_API pg_real pg_draw_in_outliers(pg_setup *setup, pg_real *work);

/* No farther than the fit must follow them to meet the caller's sigma. Returns what is left of it.
 */
PG_API pg_real pg_draw_in_for_sigma(pg_setup *setup, pg_real number, pg_real blur, pg_real *work);

#endif
#endif
