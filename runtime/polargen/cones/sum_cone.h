/* The cone of a sum of two functions, whose own cones add to a diagonal and do not rotate. */
#ifndef PG_SUM_CONE_H
#define PG_SUM_CONE_H

#include "polargen/base/traits.h"

#if PG_HAS_INTERIOR

#include "polargen/cones/cone.h"

/* For the two of h->summand. */
PG_API void pg_sum_cone(pg_cone *cone);

#endif
#endif
