/* The questions that minimising the misfit answers: is the empty model enough, and is any model?
 * Each goes on from the scheduler's latest point. */
#ifndef PG_FIT_H
#define PG_FIT_H

#include "polargen/plan/stages.h"

/* Unless a dual point has already shown that the optimum is above f's least value, finds out. */
PG_API void pg_try_empty_model(pg_stages *st);

/* Where the empty model is optimal with any intercept that is feasible, finds the best. */
PG_API void pg_improve_intercept(pg_stages *st);

/* Finds a point that meets sigma, on as many columns as that takes, or proves that none does. */
PG_API void pg_seek_feasibility(pg_stages *st);

/* From a latest x at which f is least. Fills in the range and its status, in the problem's units.
 */
PG_API void pg_measure_range(pg_stages *st, pg_sigma_range *range);

#endif
