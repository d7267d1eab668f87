/* The range of sigma, which takes a second-order method to prove. */
#ifndef PG_RANGE_H
#define PG_RANGE_H

#include "polargen/base/traits.h"

#if PG_HAS_SYSTEM

#include "polargen/solver.h"

PG_API pg_sigma_range pg_find_sigma_range(pg_solver *solver, const pg_settings *settings);

/* Sets the sigma that lies this share of the way through the range found last, and returns it
 * rounded. The solver keeps the digits that the rounding loses beside a huge outlier. */
PG_API pg_real pg_set_share(pg_solver *solver, pg_real share);

#endif
#endif
