/* Bounds on the entries of x, which every x that a solver returns meets exactly. */
#ifndef PG_BOUNDS_H
#define PG_BOUNDS_H

#include "polargen/problem/statement.h"

/* At most once in a statement. An end may be infinite. */
PG_API void pg_keep_between(pg_statement *s, pg_entries lo, pg_entries hi);

#endif
