/* What a generated solver calls. */
#ifndef PG_SOLVER_H
#define PG_SOLVER_H

#include "polargen/problem/model.h"
#include "polargen/problem/outcome.h"

/* A workspace is `bytes` of structures, then `reals` numbers, then `ints` integers. */
typedef struct pg_needs {
  size_t bytes, reals, ints;
} pg_needs;

typedef struct pg_solver pg_solver;

PG_API pg_settings pg_default_settings(void);
PG_API const char *pg_status_name(pg_status status);

/* Both read the sizes, the params and working_set_limit, but no array. The size is 0 if no memory
 * could hold it. */
PG_API pg_needs pg_work_needs(const pg_model *model, const pg_data *data);
PG_API size_t pg_work_size(const pg_model *model, const pg_data *data);

/* `work` may have any alignment and contents. Returns NULL, with the reason, for bad data. */
PG_API pg_solver *pg_init(const pg_model *model, const pg_data *data, void *work, size_t size,
                          pg_error *error);

/* The numbers in x. */
PG_API size_t pg_solver_cols(const pg_solver *solver);

/* The next solve checks the new data. */
PG_API void pg_set_matrix(pg_solver *solver, const pg_matrix *a);
PG_API void pg_set_b(pg_solver *solver, const pg_real *b);
PG_API void pg_set_number(pg_solver *solver, pg_form form, pg_real number);
PG_API void pg_set_params(pg_solver *solver, const void *params);

PG_API pg_result pg_solve(pg_solver *solver, const pg_settings *settings, pg_real *x);
PG_API pg_result pg_recover(pg_solver *solver, const pg_settings *settings, const pg_real *y,
                            pg_real *x);

#endif
