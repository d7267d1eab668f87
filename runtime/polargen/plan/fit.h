/* The questions that minimising the misfit answers: is the empty model enough, and is any model?
 * Each goes on from the scheduler's latest point. */
#ifndef PG_FIT_H
#define PG_FIT_H

#include "polargen/base/traits.h"

#if PG_HAS_FITS

#include "polargen/plan/columns.h"

/* Unless a dual point has already shown that the optimum is above f's least value, finds out. */
PG_API void pg_try_empty_model(pg_stages *st);

/* Where the empty model is optimal with any intercept that is feasible, finds the best. */
PG_API void pg_improve_intercept(pg_stages *st);

#if PG_HAS_SYSTEM
/* Finds a point that meets every constraint, on as many columns as that takes, or proves that none
 * does. */
PG_API void pg_seek_feasibility(pg_stages *st);

/* From the origin. Fills in the range and its status, in the problem's units. The empty model's end
 * is found as the fit over f's minimisers, unless it is given. */
PG_API void pg_measure_range(pg_stages *st, const pg_bracket *known_empty, pg_sigma_range *range);
#endif

#endif
#endif
