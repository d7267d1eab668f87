/* What a generated solver calls when x is a matrix that is held as factors. */
#ifndef PG_LOW_RANK_SOLVER_H
#define PG_LOW_RANK_SOLVER_H

#include "polargen/linear/measurements.h"
#include "polargen/solver.h"

/* `dense` is the same problem for a square real x that is stored whole, whose side follows from its
 * size. It gives the misfit, and solves what is small. */
typedef struct pg_low_rank_model {
  pg_model dense;
  bool is_semidefinite, is_complex;
} pg_low_rank_model;

typedef struct pg_low_rank_data {
  pg_measurements A;
  const pg_real *b;
  pg_form form;
  pg_real number;
  const void *params;
  size_t rank_limit; /* 0 for the default */
} pg_low_rank_data;

/* X = left right^H. The arrays live in the workspace until the solver's next call. */
typedef struct pg_factors {
  size_t rank;
  const pg_real *left, *right, *singular_values;
  pg_real chance_of_error; /* that the lower bound, or the status, is wrong */
  bool at_rank_limit;      /* and the limit kept the rank from growing */
} pg_factors;

typedef struct pg_low_rank_solver pg_low_rank_solver;

/* As their namesakes in polargen/solver.h. */
PG_API size_t pg_low_rank_work_size(const pg_low_rank_model *model, const pg_low_rank_data *data);
PG_API pg_low_rank_solver *pg_low_rank_init(const pg_low_rank_model *model,
                                            const pg_low_rank_data *data, void *work, size_t size,
                                            pg_error *error);

PG_API void pg_low_rank_set_b(pg_low_rank_solver *solver, const pg_real *b);
PG_API void pg_low_rank_set_number(pg_low_rank_solver *solver, pg_form form, pg_real number);
PG_API void pg_low_rank_set_params(pg_low_rank_solver *solver, const void *params);

PG_API pg_result pg_low_rank_solve(pg_low_rank_solver *solver, const pg_settings *settings,
                                   pg_factors *factors);

/* Its low end is the misfit's infimum, which no X need reach. */
PG_API pg_sigma_range pg_low_rank_range(pg_low_rank_solver *solver);

#endif
