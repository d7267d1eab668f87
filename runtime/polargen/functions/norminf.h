/* The largest magnitude. */
#ifndef PG_NORMINF_H
#define PG_NORMINF_H

#include "polargen/convex/function.h"

PG_API void pg_norminf(pg_function *h);

#endif
