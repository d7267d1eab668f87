/* Solves a problem at one value of sigma, of the penalty weight or of the budget, or along a path
 * of them. */
#ifndef GEN_SOLVE_RUN_H
#define GEN_SOLVE_RUN_H

#include "polargen/low_rank/solver.h"
#include "solve/cache.h"
#include "solve/problem.h"
#include "solve/watch.h"

typedef struct run_request {
  pg_form form;
  double number;            /* for a path, where it ends */
  bool is_share;            /* the number is a share of its range, from 0 to 1 */
  size_t path_length;       /* 0 for a single solve */
  size_t working_set_limit; /* 0 for the default */
  size_t rank_limit;        /* likewise */
  pg_settings settings;     /* the time limit covers the whole run */
} run_request;

typedef struct point {
  double number;        /* NaN if its range was needed, and not found */
  pg_result result;     /* its arrays are NULL, except the levels' and in the last point */
  double *x;            /* a row of the problem's width for each column of A */
  double *sizes;        /* of those rows: the one number, or else the 2-norm */
  size_t nonzeros;      /* among them, or among the singular values of factors */
  double *level_arrays; /* behind those of the result, and its intercepts */
  pg_factors factors;   /* in place of x */
  double *factor_arrays;
} point;

/* The numbers at 0% and at 100%. Each is NaN unless it was needed, and found.
 *
 *   sigma     the least misfit           the misfit of the empty model
 *   weight    0                          the least that gives the empty model
 *   budget    the least objective        that of what is all but the best fit */
typedef struct ends {
  double low, high;
  double width; /* their difference, before they were rounded */
} ends;

enum { FORM_COUNT = PG_BY_BUDGET + 1 };

typedef struct outcome {
  const problem *problem;
  const run_request *request;
  pg_status status; /* optimal only if every point is */
  point *points;    /* a path stops early if it is infeasible, out of time or interrupted */
  size_t count;
  ends ends[FORM_COUNT];
  bool is_hopeless; /* the problem is infeasible whatever the number */
  history history;  /* of the last point */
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

/* The entries of x: none, where factors stand for it. */
static inline size_t coefficient_count(const outcome *found) {
  return found->problem->spec->is_factored ? 0 : found->problem->matrix.cols;
}

/* How far a number of the request's form is along its range, or NaN. */
static inline double share_of(const outcome *found, double number) {
  ends known = found->ends[found->request->form];
  return (number - known.low) / (known.high - known.low);
}

#endif
