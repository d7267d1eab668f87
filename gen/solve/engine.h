/* The calls of a runner's solver, whether that holds x whole or as factors. */
#ifndef GEN_SOLVE_ENGINE_H
#define GEN_SOLVE_ENGINE_H

#include "solve/runner.h"

/* 0 if no memory could hold it. */
size_t workspace_size(const runner *r, const pg_model *model, const pg_data *data);

bool build_solver(runner *r, const pg_model *model, const pg_data *data, void *work, size_t size,
                  pg_error *error);

void ask_number(runner *r, pg_form form, double number);

/* Of the range of sigma that was found last. Returns that sigma. */
double ask_share(runner *r, double share);

pg_sigma_range range_of_sigma(runner *r, const pg_settings *settings);

/* Writes x, or else `factors`, which live until the next call. */
pg_result solve_asked(runner *r, const pg_settings *settings, double *x, pg_factors *factors);

/* Copies a point's factors out of the workspace. */
void keep_factors(const problem *posed, point *at);

#endif
