/* The constraint that p lie among h's minimisers, in the entries where those are one point. Two
 * walls that touch would let the multiplier grow only a little in each step. */
#ifndef PG_EQUATION_CONE_H
#define PG_EQUATION_CONE_H

#include "polargen/base/traits.h"

#if PG_HAS_STACK
#if PG_HAS_INTERIOR

#include "polargen/cones/cone.h"

PG_API void pg_equation_cone(pg_cone *cone);

#endif
#endif
#endif
