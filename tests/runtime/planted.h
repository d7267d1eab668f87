/* Problems built around a known solution, with a 1-norm objective. */
#ifndef TESTS_RUNTIME_PLANTED_H
#define TESTS_RUNTIME_PLANTED_H

#include "polargen/range.h"
#include "support/check.h"

typedef enum misfit_kind { MISFIT_NORM2, MISFIT_NORM1, MISFIT_HUBER, MISFIT_KINDS } misfit_kind;

enum { MOST_ROWS = 60, MOST_COLS = 90 };

typedef struct planted {
  size_t m, n;
  double A[MOST_ROWS * MOST_COLS], b[MOST_ROWS]; /* A by columns */
  double x[MOST_COLS], optimum;
  double multiplier[MOST_ROWS]; /* the derivative of the optimum in b */
  misfit_kind kind;
  pg_model model;
  pg_data data;
  void *work;
} planted;

/* The solution is unique and has `nonzeros` entries. */
planted *plant(misfit_kind kind, size_t m, size_t n, size_t nonzeros, uint64_t seed);
void uproot(planted *p);

/* A solver for the data as it now stands, in a workspace of just the size asked for, at an odd
 * address and full of junk. It replaces the one before. */
pg_solver *start_solver(planted *p, pg_error *error);

/* The result is optimal, and x is the planted one, with its zeros exact. */
void assert_finds_plant(const planted *p, pg_result result, const double *x);

/* Huber's function with a threshold of 1, through the general PLQ kernels. */
double construct_huber(pg_function *h);

void fill_normal(size_t n, uint64_t *seed, double *x);

#endif
