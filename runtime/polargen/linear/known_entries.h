/* The products of a lifting whose measurements are entries of X. */
#ifndef PG_KNOWN_ENTRIES_H
#define PG_KNOWN_ENTRIES_H

#include "polargen/linear/lifting.h"

PG_API size_t pg_scratch_of_entries(const pg_lifting *l);
PG_API void pg_measure_entries(const pg_lifting *l, pg_tile w, pg_real *fit);
PG_API void pg_entries_times(const pg_lifting *l, const pg_real *y, pg_tile w, pg_tile out);

#endif
