/* An objective that has rows of its own reaches x only in the limit. This gives x what a prox on it
 * would have. */
#ifndef PG_SHARPEN_H
#define PG_SHARPEN_H

#include "polargen/base/traits.h"

#if PG_HAS_STACK

#include "polargen/problem/problem.h"

/* For each of f's atoms that takes x itself: puts x in its domain, and, if it is sparse, sets to 0
 * what its prox would. Entries that are only rounding become 0 too. Writes v. `work` has the size
 * that pg_work_entries gives. */
PG_API void pg_sharpen(const pg_problem *p, const pg_point *point, pg_real *work);

#endif
#endif
