/* The trace, on symmetric positive semidefinite matrices stored whole. Needs LAPACKE. */
#ifndef PG_PSD_TRACE_H
#define PG_PSD_TRACE_H

#include "polargen/convex/function.h"
#include "polargen/convex/shape.h"

PG_API void pg_psd_trace(pg_function *h, size_t order);

#endif
