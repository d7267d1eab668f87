/* The cone of the trace on positive semidefinite matrices. */
#ifndef PG_TRACE_CONE_H
#define PG_TRACE_CONE_H

#include "polargen/base/traits.h"

#if PG_HAS_INTERIOR

#include "polargen/cones/cone.h"

PG_API void pg_trace_cone(pg_cone *cone);

#endif
#endif
