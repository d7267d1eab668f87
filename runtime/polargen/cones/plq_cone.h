/* The cone of a general PLQ function: the box cone's equations, with small dense matrices. */
#ifndef PG_PLQ_CONE_H
#define PG_PLQ_CONE_H

#include "polargen/base/traits.h"

#if PG_HAS_INTERIOR

#include "polargen/cones/cone.h"

PG_API void pg_plq_cone(pg_cone *cone);

#endif
#endif
