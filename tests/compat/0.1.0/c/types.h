/* Every type, field, function and constant of the header, held to its type by the compiler. */
#include "fit.h"

#ifndef FIT_POLARGEN_H
#error "The header's guard has changed."
#endif

#define JOIN(a, b) a##b
#define NUMBERED(name, line) JOIN(name, line)
#define HOLDS(condition) typedef char NUMBERED(holds_at_line_, __LINE__)[(condition) ? 1 : -1]
#define IS(value, ...) HOLDS(__builtin_types_compatible_p(__typeof__(value), __VA_ARGS__))
#define HAS(structure, field, ...) IS(((structure *)0)->field, __VA_ARGS__)

IS(fit_real, REAL);
HOLDS(FIT_ROWS == 6 && FIT_COLS == 3 && FIT_WORK_SIZE > 0 && FIT_NO_INDEX == SIZE_MAX);
HOLDS(FIT_ROW_MAJOR == 0 && FIT_COL_MAJOR == 1 && FIT_CSR == 2 && FIT_CSC == 3);
HOLDS(FIT_OPERATOR == 4);
HOLDS(FIT_AUTO == 0 && FIT_CP == 1 && FIT_CP_PRIMAL == 2);
HOLDS(FIT_OPTIMAL == 0 && FIT_INFEASIBLE == 1 && FIT_ITERATION_LIMIT == 2 && FIT_TIME_LIMIT == 3);
HOLDS(FIT_NUMERICAL_ERROR == 4 && FIT_INTERRUPTED == 5 && FIT_INVALID_DATA == 6);

IS(fit_product, void(void *, const REAL *, REAL *));

IS(fit_layout, enum fit_layout);
IS(fit_method, enum fit_method);
IS(fit_status, enum fit_status);
IS(fit_solver *, struct fit_solver *);

IS(fit_matrix, struct fit_matrix);
HAS(fit_matrix, layout, fit_layout);
HAS(fit_matrix, rows, size_t);
HAS(fit_matrix, cols, size_t);
HAS(fit_matrix, stride, size_t);
HAS(fit_matrix, values, const REAL *);
HAS(fit_matrix, starts, const int64_t *);
HAS(fit_matrix, indices, const int32_t *);
HAS(fit_matrix, times, fit_product *);
HAS(fit_matrix, transposed_times, fit_product *);
HAS(fit_matrix, context, void *);

IS(fit_params, struct fit_params);
HAS(fit_params, weights, const REAL *);
HAS(fit_params, gain, REAL);
HAS(fit_params, delta, REAL);

IS(fit_data, struct fit_data);
HAS(fit_data, A, fit_matrix);
HAS(fit_data, b, const REAL *);
HAS(fit_data, sigma, REAL);
HAS(fit_data, params, fit_params);
HAS(fit_data, working_set_limit, size_t);

IS(fit_error, struct fit_error);
HAS(fit_error, subject, const char *);
HAS(fit_error, message, const char *);
HAS(fit_error, row, size_t);
HAS(fit_error, col, size_t);

IS(fit_progress, struct fit_progress);
HAS(fit_progress, iterations, long);
HAS(fit_progress, seconds, REAL);
HAS(fit_progress, objective, REAL);
HAS(fit_progress, lower_bound, REAL);
HAS(fit_progress, misfit, REAL);
HAS(fit_progress, x, const REAL *);

IS(fit_settings, struct fit_settings);
HAS(fit_settings, method, fit_method);
HAS(fit_settings, tol, REAL);
HAS(fit_settings, time_limit, REAL);
HAS(fit_settings, max_iterations, long);
HAS(fit_settings, check_interval, long);
HAS(fit_settings, warm_start, bool);
HAS(fit_settings, progress, bool (*)(void *, const fit_progress *));
HAS(fit_settings, context, void *);

IS(fit_conditions, struct fit_conditions);
HAS(fit_conditions, primal_activity, REAL);
HAS(fit_conditions, dual_activity, REAL);
HAS(fit_conditions, objective_alignment, REAL);
HAS(fit_conditions, constraint_alignment, REAL);

IS(fit_result, struct fit_result);
HAS(fit_result, status, fit_status);
HAS(fit_result, error, fit_error);
HAS(fit_result, objective, REAL);
HAS(fit_result, lower_bound, REAL);
HAS(fit_result, gap, REAL);
HAS(fit_result, misfit, REAL);
HAS(fit_result, intercept, REAL);
HAS(fit_result, alpha, REAL);
HAS(fit_result, xi, REAL);
HAS(fit_result, sigma_sensitivity, REAL);
HAS(fit_result, penalty_weight, REAL);
HAS(fit_result, seconds, REAL);
HAS(fit_result, fit, const REAL *);
HAS(fit_result, y, const REAL *);
HAS(fit_result, b_sensitivity, const REAL *);
HAS(fit_result, conditions, fit_conditions);
HAS(fit_result, iterations, long);
HAS(fit_result, newton_steps, long);

IS(fit_sigma_range, struct fit_sigma_range);
HAS(fit_sigma_range, status, fit_status);
HAS(fit_sigma_range, error, fit_error);
HAS(fit_sigma_range, least, REAL);
HAS(fit_sigma_range, empty, REAL);

IS(fit_dense, fit_matrix(size_t, size_t, const REAL *, fit_layout));
IS(fit_sparse,
   fit_matrix(size_t, size_t, const int64_t *, const int32_t *, const REAL *, fit_layout));
IS(fit_operator, fit_matrix(size_t, size_t, fit_product *, fit_product *, void *));
IS(fit_adjoint_error, REAL(const fit_matrix *, REAL *));
IS(fit_default_data, fit_data(void));
IS(fit_work_size, size_t(const fit_data *));
IS(fit_init, fit_solver *(const fit_data *, void *, size_t, fit_error *));
IS(fit_set_A, void(fit_solver *, const fit_matrix *));
IS(fit_set_b, void(fit_solver *, const REAL *));
IS(fit_set_sigma, void(fit_solver *, REAL));
IS(fit_set_params, void(fit_solver *, const fit_params *));
IS(fit_default_settings, fit_settings(void));
IS(fit_status_name, const char *(fit_status));
IS(fit_solve, fit_result(fit_solver *, const fit_settings *, REAL *));
IS(fit_solve_path,
   size_t(fit_solver *, const fit_settings *, size_t, const REAL *, REAL *, fit_result *));
IS(fit_recover, fit_result(fit_solver *, const fit_settings *, const REAL *, REAL *));
IS(fit_find_sigma_range, fit_sigma_range(fit_solver *, const fit_settings *));
