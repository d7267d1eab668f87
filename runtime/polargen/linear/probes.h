/* The products of a lifting whose measurements are a_i^H X a_i. */
#ifndef PG_PROBES_H
#define PG_PROBES_H

#include "polargen/linear/lifting.h"

/* The caller's array as it lies in memory: the probes are its columns if it is by rows. */
PG_API pg_tile pg_stored_probes(const pg_lifting *l);

PG_API size_t pg_scratch_of_probes(const pg_lifting *l, size_t rank);
PG_API void pg_measure_probes(const pg_lifting *l, pg_tile w, pg_real *fit);
PG_API void pg_probes_times(const pg_lifting *l, const pg_real *y, pg_tile w, bool just_measured,
                            pg_tile out);

#endif
