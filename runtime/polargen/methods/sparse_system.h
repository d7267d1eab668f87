/* Gives the system a sparse factor, for a K of differences, gradients and sparse matrices, with
 * perhaps a few dense rows. */
#ifndef PG_SPARSE_SYSTEM_H
#define PG_SPARSE_SYSTEM_H

#include "polargen/base/traits.h"

#if PG_HAS_SPARSE_FACTOR

#include "polargen/linear/minimum_degree.h"
#include "polargen/methods/system.h"

/* After pg_take_system. `limit` is the caller's, or 0. Without `order_by_degree`, which may be
 * NULL, only bands and pictures have a good order. */
PG_API void pg_take_sparse_system(pg_system *system, const pg_problem *whole, size_t limit,
                                  pg_minimum_degree *order_by_degree, pg_arena *arena);

/* For when the entries of K or the functions' groups may have changed. */
PG_API void pg_forget_sparse_system(const pg_system *system);

/* Infinite if there is no such factor, or if it would take too long to find out. The second call
 * always finds out. Either may spoil the latest factor, of whichever kind. */
PG_API pg_real pg_sparse_factor_cost(const pg_system *system, pg_real dense_cost);
PG_API bool pg_sparse_factor_fits(const pg_system *system);

/* Decides which kind the next factor is, and says whether it is sparse. */
PG_API bool pg_choose_sparse_factor(pg_system *system, pg_real dense_cost);
PG_API bool pg_factor_sparsely(const pg_system *system);

/* As pg_solve_factored. Returns the error, relative to the solution. */
PG_API pg_real pg_solve_sparsely(pg_system *system, const pg_real *p, const pg_real *q, pg_real *u,
                                 pg_real *w);

#endif
#endif
