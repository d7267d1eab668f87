/* A matrix among the params, and the levels of a result. With A the identity and a weight of 0, x
 * is the projection of b onto the constraints. */
#include "portfolio.h"

#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#define CHECK(condition) check(condition, #condition, __LINE__)

enum { SIZE = 3 };
static const double b[SIZE] = {3, 1, 5};

static void check(bool holds, const char *condition, int line) {
  if (holds)
    return;
  fprintf(stderr, "several_terms.c:%d: %s is false\n", line, condition);
  exit(EXIT_FAILURE);
}

static bool is_near(double found, double expected) {
  return fabs(found - expected) <= 1e-3;
}

/* Onto c (x1 + x2 + x3) = 1. */
static void check_projection(portfolio_solver *solver, double c) {
  portfolio_settings settings = portfolio_default_settings();
  settings.tol = 1e-9;
  double x[SIZE], shift = (b[0] + b[1] + b[2] - 1 / c) / SIZE;
  portfolio_result result = portfolio_solve(solver, &settings, x);
  CHECK(result.status == PORTFOLIO_OPTIMAL && result.level_count == 2);
  for (int j = 0; j < SIZE; j++)
    CHECK(is_near(x[j], b[j] - shift));
  CHECK(is_near(result.levels[0], 0) && is_near(result.levels[1], b[2] - shift));
  CHECK(is_near(result.level_sensitivity[1], 0));
  CHECK(result.multiplier_count == SIZE + 1 + SIZE);
  CHECK(is_near(result.lower_bound * result.multipliers[SIZE], -shift / c));
}

static void add_up(void *context, const double *x, double *out) {
  *out = *(const double *)context * (x[0] + x[1] + x[2]);
}

static void spread(void *context, const double *y, double *out) {
  out[0] = out[1] = out[2] = *(const double *)context * *y;
}

static void change_the_matrix(portfolio_solver *solver, portfolio_params params, double *row) {
  row[0] = row[1] = row[2] = 0.25;
  portfolio_set_params(solver, &params);
  check_projection(solver, 0.25);

  double c = 2, x[SIZE];
  params.sums = portfolio_operator(1, SIZE, add_up, spread, &c);
  portfolio_set_params(solver, &params);
  check_projection(solver, c);

  params.sums = portfolio_identity(SIZE);
  portfolio_set_params(solver, &params);
  portfolio_result refused = portfolio_solve(solver, NULL, x);
  CHECK(refused.status == PORTFOLIO_INVALID_DATA && strcmp(refused.error.subject, "sums") == 0);
}

int main(void) {
  double row[SIZE] = {1, 1, 1};
  portfolio_data data = portfolio_default_data();
  data.A = portfolio_identity(SIZE);
  data.b = b;
  data.form = PORTFOLIO_BY_PENALTY_WEIGHT;
  data.params.sums = portfolio_dense(1, SIZE, row, PORTFOLIO_ROW_MAJOR);
  size_t size = portfolio_work_size(&data);
  void *work = malloc(size);
  portfolio_solver *solver = portfolio_init(&data, work, size, NULL);
  check_projection(solver, 1);
  change_the_matrix(solver, data.params, row);

  data.params.cap = 1; /* the row is now 0.25, so x must add up to 4 */
  portfolio_set_params(solver, &data.params);
  CHECK(portfolio_find_sigma_range(solver, NULL).status == PORTFOLIO_INFEASIBLE);
  free(work);
  return EXIT_SUCCESS;
}
