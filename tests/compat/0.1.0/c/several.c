/* Three solvers in one shared library: with labels, with many params, and with none. */
#include "group_lasso.h"
#include "lasso.h"
#include "own_params.h"

#include <stdlib.h>

/* The mean of b is 0, and the columns are orthonormal and sum to 0. So sigma = 1/2 shrinks the
 * least-squares fit (3, 4) by a length of 1. */
static const double A[8] = {0.5, 0.5, 0.5, -0.5, -0.5, 0.5, -0.5, -0.5};
static const double b[4] = {3.5, -0.5, 0.5, -3.5};

double grouped_optimum(void) {
  static const int labels[2] = {-7, -7};
  double x[2];
  group_lasso_data data = group_lasso_default_data();
  data.A = group_lasso_dense(4, 2, A, GROUP_LASSO_ROW_MAJOR);
  data.b = b;
  data.sigma = 0.5;
  data.params.groups = labels;
  size_t size = group_lasso_work_size(&data);
  void *work = malloc(size);
  double optimum = group_lasso_solve(group_lasso_init(&data, work, size, NULL), NULL, x).objective;
  free(work);
  return optimum;
}

double sum_of_defaults(void) {
  own_params_params params = own_params_default_data().params;
  lasso_params none = lasso_default_data().params;
  (void)none;
  return params.matrix + params.offset + params.penalty_weight + params.budget;
}
