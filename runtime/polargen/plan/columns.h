/* The stages that choose the working set's columns. */
#ifndef PG_COLUMNS_H
#define PG_COLUMNS_H

#include "polargen/base/traits.h"

#if PG_HAS_WORKING_SET

#include "polargen/plan/stages.h"

/* The nonzeros of the latest point. */
PG_API size_t pg_support_size(const pg_stages *st);

PG_API void pg_choose_first_columns(pg_stages *st, bool warm);

/* Grows the working set if the last method outgrew it, and says whether it did. */
PG_API bool pg_has_grown(pg_stages *st);

/* From now on the sets are nested. */
PG_API void pg_stop_shedding(pg_stages *st);

/* Grows it as far as one round may, after a fit that could not meet sigma. */
PG_API void pg_grow_boldly(pg_stages *st);

/* Makes the best pair the latest, if it is any good. */
PG_API void pg_return_to_best(pg_stages *st);

#endif
#endif
