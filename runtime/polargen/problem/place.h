/* c, which is every argument at x = 0. */
#ifndef PG_PLACE_H
#define PG_PLACE_H

#include "polargen/problem/setup.h"

/* With the setup's shift as the intercept, or with none. */
PG_API void pg_place_c(pg_setup *setup, bool is_shifted);

/* Finds the term's infimum, and leaves in `away` the way from its nearest minimiser to c, with
 * zeros where that minimiser is infinite. Returns how many such entries there are. */
PG_API size_t pg_measure_from_minimizer(const pg_setup *setup, pg_term *t, pg_real *away);

/* Whether the misfit is one function of the residual, the fit or the margin itself. */
PG_INLINE bool pg_has_plain_misfit(const pg_setup *setup) {
  return !setup->whole.terms[PG_MISFIT].h->operands && setup->statement.room.blocks->map_count == 0;
}

#endif
