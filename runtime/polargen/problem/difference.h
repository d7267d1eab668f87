/* The map to the differences of neighbours, repeated `order` times. */
#ifndef PG_DIFFERENCE_H
#define PG_DIFFERENCE_H

#include "polargen/problem/statement.h"

/* The argument loses `order` entries, and must keep one. */
PG_API void pg_map_by_difference(pg_statement *s, size_t order);

#endif
