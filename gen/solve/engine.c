#include "solve/engine.h"

#include "base/memory.h"
#include "polargen/range.h"
#include "spec/factored.h"

#include <string.h>

static pg_low_rank_model low_rank_model(const runner *r, const pg_model *model) {
  const spec *s = r->found->problem->spec;
  return (pg_low_rank_model){*model, is_semidefinite(s), s->has_complex_factors};
}

static pg_low_rank_data low_rank_data(const runner *r, const pg_data *data) {
  return (pg_low_rank_data){
      r->found->problem->measurements, data->b, data->form, data->number, data->params,
      r->found->request->rank_limit};
}

/* Sides that the solver on factors refuses get a byte, so that it can say why. */
size_t workspace_size(const runner *r, const pg_model *model, const pg_data *data) {
  if (!r->found->problem->spec->is_factored)
    return pg_work_size(model, data);
  const pg_low_rank_model own = low_rank_model(r, model);
  const pg_low_rank_data given = low_rank_data(r, data);
  return pg_more(pg_low_rank_work_size(&own, &given), 1);
}

bool build_solver(runner *r, const pg_model *model, const pg_data *data, void *work, size_t size,
                  pg_error *error) {
  const pg_low_rank_model own = low_rank_model(r, model);
  const pg_low_rank_data given = low_rank_data(r, data);
  if (r->found->problem->spec->is_factored)
    r->on_factors = pg_low_rank_init(&own, &given, work, size, error);
  else
    r->solver = pg_init(model, data, work, size, error);
  return r->on_factors || r->solver;
}

void ask_number(runner *r, pg_form form, double number) {
  if (r->on_factors)
    pg_low_rank_set_number(r->on_factors, form, number);
  else
    pg_set_number(r->solver, form, number);
}

double ask_share(runner *r, double share) {
  if (!r->on_factors)
    return pg_set_share(r->solver, share);
  ends known = r->found->ends[PG_BY_SIGMA];
  double sigma = share * known.high + (1 - share) * known.low;
  ask_number(r, PG_BY_SIGMA, sigma);
  return sigma;
}

pg_sigma_range range_of_sigma(runner *r, const pg_settings *settings) {
  return r->on_factors ? pg_low_rank_range(r->on_factors)
                       : pg_find_sigma_range(r->solver, settings);
}

pg_result solve_asked(runner *r, const pg_settings *settings, double *x, pg_factors *factors) {
  return r->on_factors ? pg_low_rank_solve(r->on_factors, settings, factors)
                       : pg_solve(r->solver, settings, x);
}

void keep_factors(const problem *posed, point *at) {
  pg_factors *f = &at->factors;
  size_t numbers = (posed->spec->has_complex_factors ? 2 : 1) * f->rank;
  size_t of_left = numbers * posed->measurements.rows;
  size_t of_right = numbers * posed->measurements.cols;
  double *room = at->factor_arrays = allocate(of_left + of_right + f->rank, sizeof *room);
  f->left = memcpy(room, f->left, of_left * sizeof *room);
  f->right = memcpy(room + of_left, f->right, of_right * sizeof *room);
  f->singular_values =
      memcpy(room + of_left + of_right, f->singular_values, f->rank * sizeof *room);
  at->nonzeros = f->rank;
}
