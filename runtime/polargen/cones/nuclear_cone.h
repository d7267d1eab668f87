/* The cone of the nuclear norm. */
#ifndef PG_NUCLEAR_CONE_H
#define PG_NUCLEAR_CONE_H

#include "polargen/base/traits.h"

#if PG_HAS_INTERIOR

#include "polargen/cones/cone.h"

PG_API void pg_nuclear_cone(pg_cone *cone);

#endif
#endif
