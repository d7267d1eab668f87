/* The cone of a sum of 2-norms over the function's groups, with Nesterov-Todd scaling. */
#ifndef PG_SECOND_ORDER_CONE_H
#define PG_SECOND_ORDER_CONE_H

#include "polargen/base/traits.h"

#if PG_HAS_INTERIOR

#include "polargen/cones/cone.h"

PG_API void pg_second_order_cone(pg_cone *cone);

#endif
#endif
