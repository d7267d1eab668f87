/* From the caller's data to the problem that the methods solve. */
#ifndef PG_SETUP_H
#define PG_SETUP_H

#include "polargen/base/arena.h"
#include "polargen/base/wide.h"
#include "polargen/problem/model.h"
#include "polargen/problem/problem.h"

typedef struct pg_setup {
  pg_model model;
  pg_data data;
  pg_problem whole;
  pg_function f, g;
  pg_real f_factor, g_factor;
  bool surveyed; /* A's means, squares and norms are up to date */
  pg_real *means, *squares, *signs, *c;
  const pg_real *offset; /* or NULL */
  pg_real shift;         /* the empty model's intercept, or a guess at it, which c has taken in */
  pg_wide base;          /* the caller's sigma is this plus data.sigma */
  pg_wide drawn_in;      /* the misfit that the outliers have lost, in the caller's units */
  pg_real moved;         /* to be taken from that, for where they now stand */
  pg_real stretch;       /* of the outliers' reach */
  pg_watch watch;
} pg_setup;

/* Constructs f and g, and takes the arrays. Reads only the model and the data's sizes. */
PG_API void pg_take_setup(pg_setup *setup, pg_arena *arena);

/* Checks the data, and brings the whole problem up to date with it, but for c and sigma. Every
 * `work` has 3 max(m, n) entries. */
PG_API bool pg_refresh(pg_setup *setup, pg_real *work, pg_error *error);

/* Sets c and sigma. Each further call after pg_refresh leaves the outliers farther out. Unless
 * `for_any_sigma`, they also stay as far out as the fit must follow them to meet sigma. */
PG_API void pg_pose(pg_setup *setup, bool for_any_sigma, pg_real *work);

/* The user's intercept, less the first entry of x in the centred problem. */
PG_API pg_real pg_intercept_offset(const pg_setup *setup, const pg_real *x);

#endif
