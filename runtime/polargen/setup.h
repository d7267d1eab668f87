/* From the caller's data to the problem that the methods solve. */
#ifndef PG_SETUP_H
#define PG_SETUP_H

#include "polargen/arena.h"
#include "polargen/problem.h"
#include "polargen/solver.h"

typedef struct pg_setup {
  pg_model model;
  pg_data data;
  pg_problem whole;
  pg_function f, g;
  pg_real f_factor, g_factor;
  bool surveyed; /* A's means, squares and norms are up to date */
  pg_real *means, *squares, *signs, *c;
  pg_real shift;        /* a first guess at the intercept, which c has taken in */
  pg_real least_misfit; /* g's infimum, or NaN if the level asks for one that g never attains */
} pg_setup;

/* Constructs f and g, and takes the arrays. Reads only the model and the data's sizes. */
PG_API void pg_take_setup(pg_setup *setup, pg_arena *arena);

/* Checks the data, and brings the whole problem up to date with it. `work` has 3 max(m, n)
 * entries. */
PG_API bool pg_refresh(pg_setup *setup, pg_real *work, pg_error *error);

/* The user's intercept, less the first entry of x in the centred problem. */
PG_API pg_real pg_intercept_offset(const pg_setup *setup, const pg_real *x);

#endif
