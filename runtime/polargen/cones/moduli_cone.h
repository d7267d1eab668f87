/* A function of the lengths of runs. A second-order cone keeps each run within a bound t. A sum
 * over entries puts its own cone on those bounds, and the largest magnitude makes them all one. */
#ifndef PG_MODULI_CONE_H
#define PG_MODULI_CONE_H

#include "polargen/base/traits.h"

#if PG_HAS_INTERIOR

#include "polargen/cones/cone.h"

/* Sets the cone of h, if that of its inner function leads to one. */
PG_API void pg_choose_moduli_cone(pg_function *h, const pg_function *inner);

#endif
#endif
