/* The cone of the sorted 1-norm, as the best assignment of weights to entries. It takes space and
 * time of the order of the square and the cube of the size. */
#ifndef PG_ASSIGNMENT_CONE_H
#define PG_ASSIGNMENT_CONE_H

#include "polargen/base/traits.h"

#if PG_HAS_INTERIOR

#include "polargen/cones/cone.h"

PG_API void pg_assignment_cone(pg_cone *cone);

#endif
#endif
