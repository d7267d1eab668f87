/* The cone of the largest magnitude, for a function whose entries form one group. */
#ifndef PG_MAX_CONE_H
#define PG_MAX_CONE_H

#include "polargen/base/traits.h"

#if PG_HAS_INTERIOR

#include "polargen/cones/cone.h"

PG_API void pg_max_cone(pg_cone *cone);

#endif
#endif
