/* The sum of the 2-norms of the rows of a matrix that has a column for each response. */
#ifndef PG_JOINT_NORM_H
#define PG_JOINT_NORM_H

#include "polargen/convex/function.h"

PG_API void pg_joint_norm(pg_function *h);

#endif
