/* What a generated solver calls. Its own header documents these fields for users. */
#ifndef PG_SOLVER_H
#define PG_SOLVER_H

#include "polargen/function.h"
#include "polargen/matrix.h"

/* What g is applied to, where v = A x + intercept. */
typedef enum pg_argument {
  PG_OF_RESIDUAL, /* b - v */
  PG_OF_FIT,      /* v, with b a parameter of g */
  PG_OF_MARGIN    /* 1 - b_i v_i, for labels b_i of -1 and 1 */
} pg_argument;

/* What a spec fixes. */
typedef struct pg_model {
  /* Each constructs the function, and returns the positive constant that multiplies it. */
  pg_real (*objective)(pg_function *f);
  pg_real (*constraint)(pg_function *g);
  /* Optional. Checks the params, and the sizes against what the spec needs. */
  bool (*check)(const void *params, size_t rows, size_t cols, pg_error *error);
  pg_argument argument;
  bool intercept;
  size_t params_size; /* the solver keeps a copy of this many bytes */
} pg_model;

typedef struct pg_data {
  pg_matrix A;
  const pg_real *b;
  pg_real sigma;
  const void *params;
  size_t working_set_limit; /* numbers; 0 for the default */
} pg_data;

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
  pg_real alpha, xi, sigma_sensitivity, penalty_weight;
  pg_conditions conditions;
  long iterations, newton_steps;
  pg_real seconds;
} pg_result;

typedef struct pg_sigma_range {
  pg_status status;
  pg_error error;
  pg_real least, empty;
  pg_real width; /* their difference, before they were rounded */
} pg_sigma_range;

/* A workspace is `bytes` of structures, then `reals` numbers, then `ints` integers. */
typedef struct pg_needs {
  size_t bytes, reals, ints;
} pg_needs;

typedef struct pg_solver pg_solver;

PG_API pg_settings pg_default_settings(void);
PG_API const char *pg_status_name(pg_status status);

/* Both read the sizes and working_set_limit alone. The size is 0 if no memory could hold it. */
PG_API pg_needs pg_work_needs(const pg_model *model, const pg_data *data);
PG_API size_t pg_work_size(const pg_model *model, const pg_data *data);

/* `work` may have any alignment and contents. Returns NULL, with the reason, for bad data. */
PG_API pg_solver *pg_init(const pg_model *model, const pg_data *data, void *work, size_t size,
                          pg_error *error);

PG_API size_t pg_solver_cols(const pg_solver *solver);

/* The next solve checks the new data. */
PG_API void pg_set_matrix(pg_solver *solver, const pg_matrix *a);
PG_API void pg_set_b(pg_solver *solver, const pg_real *b);
PG_API void pg_set_sigma(pg_solver *solver, pg_real sigma);
PG_API void pg_set_params(pg_solver *solver, const void *params);

PG_API pg_result pg_solve(pg_solver *solver, const pg_settings *settings, pg_real *x);
PG_API pg_result pg_recover(pg_solver *solver, const pg_settings *settings, const pg_real *y,
                            pg_real *x);
PG_API pg_sigma_range pg_find_sigma_range(pg_solver *solver, const pg_settings *settings);

/* Sets the sigma that lies this share of the way through the range found last, and returns it
 * rounded. The solver keeps the digits that the rounding loses beside a huge outlier. */
PG_API pg_real pg_set_share(pg_solver *solver, pg_real share);

#endif
