/* The system's dense factor, of I + C' C or of I + C C', whichever is the smaller. */
#ifndef PG_DENSE_SYSTEM_H
#define PG_DENSE_SYSTEM_H

#include "polargen/base/traits.h"

#if PG_HAS_SYSTEM

#include "polargen/methods/system.h"

/* For a C with up to this many levels, and for `limit` numbers in dense arrays. */
PG_API void pg_take_dense_system(pg_dense_system *dense, const pg_problem *whole, size_t levels,
                                 size_t limit, pg_arena *arena);

/* Infinite if the factor would not fit. */
PG_API pg_real pg_dense_factor_cost(const pg_system *system, size_t active_count);

/* Lists the columns that are in, for the factor that follows. */
PG_API void pg_find_active_columns(pg_system *system);
PG_API bool pg_factor_densely(const pg_system *system);

/* As pg_solve_factored. Returns the residual, relative to the solution. */
PG_API pg_real pg_solve_densely(const pg_system *system, const pg_real *p, const pg_real *q,
                                pg_real *u, pg_real *w);

#endif
#endif
