/* Solves a problem at one value of sigma, or along a path of them. */
#ifndef GEN_SOLVE_RUN_H
#define GEN_SOLVE_RUN_H

#include "solve/cache.h"
#include "solve/problem.h"
#include "solve/watch.h"

typedef struct run_request {
  double sigma;         /* for a path, where it ends */
  bool is_share;        /* sigma is a share of its range, from 0 to 1 */
  size_t path_length;   /* 0 for a single solve */
  pg_settings settings; /* the time limit covers the whole run */
} run_request;

typedef struct point {
  double sigma;
  pg_result result; /* its arrays are NULL, except in the last point */
  double *x;
  size_t nonzeros;
} point;

typedef struct outcome {
  const problem *problem;
  const run_request *request;
  pg_status status; /* optimal only if every point is */
  point *points;    /* a path stops early if it is infeasible, out of time or interrupted */
  size_t count;
  double least_sigma, empty_sigma; /* NaN unless they were needed, and found */
  history history;                 /* of the last point */
  long iterations;
  double seconds;
  double *row_arrays; /* behind the arrays of the last point */
} outcome;

/* False if the data or the request is refused. Call `outcome_free` either way. */
bool run_solver(const compiled_solver *code, const problem *posed, const run_request *request,
                outcome *found, text *notes, failure *why);
void outcome_free(outcome *found);

static inline const point *last_point(const outcome *found) {
  return &found->points[found->count - 1];
}

/* How far sigma is along its range, or NaN. */
static inline double share_of(const outcome *found, double sigma) {
  return (sigma - found->least_sigma) / (found->empty_sigma - found->least_sigma);
}

#endif
