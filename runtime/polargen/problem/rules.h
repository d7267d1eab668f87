/* Each replaces the latest functions of a statement by one. */
#ifndef PG_RULES_H
#define PG_RULES_H

#include "polargen/problem/statement.h"

PG_API void pg_add_up(pg_statement *s, size_t count);

/* Of two gauges. */
PG_API void pg_take_larger(pg_statement *s);

#endif
