/* The cone of a sum of 2-norms over adjacent pairs, as in total variation. It takes the steps of
 * second_order_cone.h, with each cone held by value so that the loops over them vectorise. */
#ifndef PG_PAIR_CONE_H
#define PG_PAIR_CONE_H

#include "polargen/base/traits.h"

#if PG_HAS_INTERIOR

#include "polargen/cones/cone.h"

PG_API void pg_pair_cone(pg_cone *cone);

#endif
#endif
