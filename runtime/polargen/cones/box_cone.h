/* Cones for sums over entries of terms  sup {u (gain p + offset) - curvature u^2 / 2 : lo <= u <=
 * hi}. */
#ifndef PG_BOX_CONE_H
#define PG_BOX_CONE_H

#include "polargen/base/traits.h"

#if PG_HAS_INTERIOR

#include "polargen/cones/cone.h"

/* For the pieces of h, each times the entry of h->weights if there are any. */
PG_API void pg_box_cone(pg_cone *cone);

/* For the constraint that p lie in h's domain, or among its minimisers, where that set is a box. */
PG_API void pg_domain_cone(pg_cone *cone);
PG_API void pg_minimizers_cone(pg_cone *cone);

#endif
#endif
