/* The cone of the larger of two gauges. */
#ifndef PG_LARGER_CONE_H
#define PG_LARGER_CONE_H

#include "polargen/base/traits.h"

#if PG_HAS_INTERIOR

#include "polargen/cones/operand_cones.h"

PG_API void pg_larger_cone(pg_cone *cone);

#endif
#endif
