/* The map from a picture, stored by columns, to its forward differences. Entry 2 k is the one down
 * from pixel k, and entry 2 k + 1 the one across. At the far edges they are 0. */
#ifndef PG_GRADIENT_H
#define PG_GRADIENT_H

#include "polargen/problem/statement.h"

/* The sizes may come from params. They must be whole, and fit the argument. */
PG_API void pg_map_by_gradient(pg_statement *s, pg_real rows, pg_real cols);

#endif
