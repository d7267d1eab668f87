/* The solver of examples/robust_fit, on a planted problem. */
#ifndef SOLVE_DOUBLE_H
#define SOLVE_DOUBLE_H

#include "planted.h"
#include "robust_fit.h"

#include <stdlib.h>

static inline robust_fit_data data_of(const planted *p) {
  robust_fit_data data = robust_fit_default_data();
  data.A = robust_fit_dense(ROWS, COLS, &p->A[0][0], ROBUST_FIT_COL_MAJOR);
  data.b = p->b;
  data.sigma = p->sigma;
  data.params.delta = p->delta;
  return data;
}

static inline robust_fit_result solve_afresh(const robust_fit_data *data, double *x) {
  size_t size = robust_fit_work_size(data);
  void *work = malloc(size);
  robust_fit_result result = robust_fit_solve(robust_fit_init(data, work, size, NULL), NULL, x);
  free(work);
  return result;
}

static inline bool solves_in_double(uint64_t seed) {
  planted p;
  plant(&p, seed);
  robust_fit_data data = data_of(&p);
  double x[COLS];
  return solve_afresh(&data, x).status == ROBUST_FIT_OPTIMAL && is_solution(&p, x, 1e-6);
}

#endif
