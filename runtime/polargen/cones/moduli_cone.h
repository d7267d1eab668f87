/* A sum over entries, of the lengths of runs: that sum's own cone on bounds t, and a second-order
 * cone that keeps each run within its bound. */
#ifndef PG_MODULI_CONE_H
#define PG_MODULI_CONE_H

#include "polargen/base/traits.h"

#if PG_HAS_INTERIOR

#include "polargen/cones/cone.h"

PG_API void pg_moduli_cone(pg_cone *cone);

#endif
#endif
