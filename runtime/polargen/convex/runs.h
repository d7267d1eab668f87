/* The inside of a function of moduli, which its kernels and its cone share. */
#ifndef PG_RUNS_H
#define PG_RUNS_H

#include "polargen/base/arena.h"
#include "polargen/convex/groups.h"

/* Each array has an entry for each run. The function's groups are the runs, or the runs in each
 * group of an inner function that has groups. */
typedef struct pg_runs {
  size_t count, parts;
  pg_function inner; /* of the lengths */
  pg_real *lengths, *radii, *moved, *slope, *metric, *border;
  pg_real *latest; /* the whole p of the latest prox, whose lengths are the radii */
  int *one_group;  /* the partition of a single run */
  size_t real_count, int_count;
} pg_runs;

PG_API pg_runs pg_runs_of(const pg_function *h);

/* Writes the length of each run of x, and returns that array. */
PG_API pg_real *pg_measure_runs(const pg_runs *runs, const pg_real *x, pg_real *lengths);

#endif
