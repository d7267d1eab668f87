/* The settings of a call, and what comes of it. A generated header documents these fields. */
#ifndef PG_OUTCOME_H
#define PG_OUTCOME_H

#include "polargen/base/error.h"

typedef enum pg_method { PG_AUTO, PG_CP, PG_CP_PRIMAL } pg_method;

typedef enum pg_status {
  PG_OPTIMAL,
  PG_INFEASIBLE,
  PG_ITERATION_LIMIT,
  PG_TIME_LIMIT,
  PG_NUMERICAL_ERROR,
  PG_INTERRUPTED,
  PG_INVALID_DATA
} pg_status;

typedef struct pg_progress {
  long iterations;
  pg_real seconds, objective, lower_bound, misfit;
  const pg_real *x;
} pg_progress;

typedef struct pg_settings {
  pg_method method;
  pg_real tol;
  long max_iterations;
  pg_real time_limit;
  bool warm_start;
  long check_interval;
  bool (*progress)(void *context, const pg_progress *now); /* false stops the solve */
  void *context;
} pg_settings;

typedef struct pg_conditions {
  pg_real primal_activity, dual_activity, objective_alignment, constraint_alignment;
} pg_conditions;

typedef struct pg_result {
  pg_status status;
  pg_error error;
  pg_real objective, lower_bound, gap, misfit, intercept;
  const pg_real *fit, *y, *b_sensitivity;
#if PG_HAS_WIDTH
  const pg_real *intercepts; /* a row as wide as those of x, in place of `intercept`; or NULL */
#endif
  pg_real alpha, xi, sigma_sensitivity, penalty_weight;
  pg_conditions conditions;
  size_t level_count, multiplier_count;
  const pg_real *levels, *level_sensitivity, *multipliers;
  long iterations, newton_steps;
  pg_real seconds;
} pg_result;

#define PG_RANGE_NEEDS "must include newton or interior, to find the range of sigma"

typedef struct pg_sigma_range {
  pg_status status;
  pg_error error;
  pg_real least, empty;
  pg_real width; /* their difference, before they were rounded */
} pg_sigma_range;

#endif
