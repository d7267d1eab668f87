/* The cone of a smooth sum over entries, which has no walls: Newton's method on s = weight h'(p).
 * It also serves the constraint |p| <= radius, as |p|^2 / (2 radius) + radius / 2 <= radius. */
#ifndef PG_SMOOTH_CONE_H
#define PG_SMOOTH_CONE_H

#include "polargen/base/traits.h"

#if PG_HAS_INTERIOR

#include "polargen/cones/cone.h"

PG_API void pg_smooth_cone(pg_cone *cone);

#endif
#endif
