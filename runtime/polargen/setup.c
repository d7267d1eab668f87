#include "polargen/setup.h"

#include "polargen/survey.h"
#include "polargen/vector.h"

static void construct_functions(pg_setup *setup) {
  const pg_data *data = &setup->data;
  pg_function *f = &setup->f, *g = &setup->g;
  *f = (pg_function){
      .size = data->A.cols, .params = data->params, .reals = f->reals, .ints = f->ints};
  *g = (pg_function){.size = data->A.rows,
                     .params = data->params,
                     .b = data->b,
                     .reals = g->reals,
                     .ints = g->ints};
  setup->f_factor = setup->model.objective(f);
  setup->g_factor = setup->model.constraint(g);
}

void pg_take_setup(pg_setup *setup, pg_arena *arena) {
  size_t m = setup->data.A.rows, first = setup->model.intercept, n = first + setup->data.A.cols;
  pg_problem *whole = &setup->whole;
  construct_functions(setup);
  *whole = (pg_problem){.K = {m, n, &setup->data.A, NULL, NULL, NULL, NULL, NULL, NULL},
                        .m = m,
                        .n = n,
                        .first = first,
                        .f = &setup->f,
                        .g = &setup->g};
  setup->f.reals = pg_take(arena, setup->f.real_count);
  setup->g.reals = pg_take(arena, setup->g.real_count);
  setup->f.ints = pg_take_ints(arena, setup->f.int_count);
  setup->g.ints = pg_take_ints(arena, setup->g.int_count);
  whole->K.means = setup->means = first > 0 ? pg_take(arena, n) : NULL;
  whole->K.signs = setup->signs =
      setup->model.argument != PG_OF_RESIDUAL ? pg_take(arena, m) : NULL;
  whole->K.spare_row = pg_take(arena, n);
  whole->K.spare_column = pg_take(arena, m);
  whole->c = setup->c = pg_take(arena, m);
  whole->metric = pg_take(arena, n);
  whole->norms = pg_take(arena, n);
  setup->squares = pg_take(arena, n);
}

static bool check_b_and_sigma(const pg_setup *setup, pg_error *error) {
  const pg_data *data = &setup->data;
  if (!pg_check_array(data->b, "b", data->A.rows, error))
    return false;
  for (size_t i = 0; setup->model.argument == PG_OF_MARGIN && i < data->A.rows; i++)
    if (pg_abs(data->b[i]) != 1)
      return pg_refuse(error, "b", "must be a label of -1 or 1 (recode 0 and 1 as 2 b - 1)", i);
  return (data->sigma >= 0 && data->sigma < PG_INF) ||
         pg_refuse(error, "sigma", "must be finite and not negative", PG_NO_INDEX);
}

static bool prepare_functions(pg_setup *setup, pg_error *error) {
  const pg_data *data = &setup->data;
  pg_function *f = &setup->f, *g = &setup->g;
  if (setup->model.check && !setup->model.check(data->params, data->A.rows, data->A.cols, error))
    return false;
  construct_functions(setup);
  return (!f->kernels.prepare || f->kernels.prepare(f, error)) &&
         (!g->kernels.prepare || g->kernels.prepare(g, error));
}

/* A column that is zero, or that centring leaves only rounding of, gets an ordinary size. */
static bool survey_matrix(pg_setup *setup, pg_real *work, pg_error *error) {
  pg_problem *whole = &setup->whole;
  size_t cols = setup->data.A.cols;
  pg_real m = (pg_real)whole->m, *squares = setup->squares, *norms = whole->norms + whole->first;
  if (!pg_survey_columns(&setup->data.A, setup->means, squares, work, error))
    return false;
  pg_real usual = pg_sum(cols, squares) / (pg_real)cols;
  usual = usual > 0 && usual < PG_INF ? usual : 1;
  for (size_t j = 0; j < cols; j++) {
    pg_real of_mean = setup->means ? m * setup->means[j] * setup->means[j] : 0;
    if (!(squares[j] > of_mean * PG_EPSILON * PG_EPSILON * 100 && 1 / squares[j] < PG_INF))
      squares[j] = pg_max(usual, of_mean);
    norms[j] = pg_sqrt(squares[j] + of_mean);
  }
  pg_fill(whole->first, pg_sqrt(m), whole->norms);
  return setup->surveyed = true;
}

static void choose_metric(pg_setup *setup) {
  pg_problem *whole = &setup->whole;
  pg_fill(whole->first, (pg_real)whole->m, whole->metric);
  pg_copy(setup->f.size, setup->squares, whole->metric + whole->first);
  if (setup->f.kernels.tie)
    setup->f.kernels.tie(&setup->f, whole->metric + whole->first);
  for (size_t j = 0; j < whole->n; j++)
    whole->metric[j] = 1 / whole->metric[j];
}

/* Leaves in `away` the way from g's nearest minimiser to c, with zeros where that minimiser is
 * infinite. Returns how many such entries there are. */
static size_t measure_from_minimizer(pg_setup *setup, pg_real *away) {
  size_t m = setup->g.size, unattained = 0;
  pg_fill(m, 0, away);
  setup->least_misfit =
      setup->g.kernels.minimizer(&setup->g, &(pg_prox){1, NULL, setup->c, away, away + m});
  for (size_t i = 0; i < m; i++) {
    unattained += !pg_is_finite(away[i]);
    away[i] = pg_is_finite(away[i]) ? setup->c[i] - away[i] : 0;
  }
  return unattained;
}

/* The intercept starts at its least-squares value, so that c has the size of what is left to fit.
 */
static void place_c(pg_setup *setup, pg_real *work) {
  pg_problem *whole = &setup->whole;
  pg_argument argument = setup->model.argument;
  size_t m = whole->m;
  pg_copy(m, setup->data.b, argument == PG_OF_MARGIN ? setup->signs : setup->c);
  if (argument != PG_OF_RESIDUAL)
    pg_fill(m, argument == PG_OF_MARGIN ? 1 : 0, setup->c);
  if (argument == PG_OF_FIT)
    pg_fill(m, -1, setup->signs);
  size_t unattained = measure_from_minimizer(setup, work);
  pg_real b_norm = argument == PG_OF_FIT ? pg_norm(m, work) : pg_norm(m, setup->data.b);
  setup->shift = 0;
  if (whole->first > 0 && unattained < m) {
    pg_real *column = work + m;
    pg_copy_column(&whole->K, 0, 0, m, column);
    setup->shift = pg_dot(m, column, work) / (pg_real)(m - unattained);
    pg_add(m, setup->c, -setup->shift, column, setup->c);
    measure_from_minimizer(setup, work);
  }
  pg_real length = pg_norm(m, work) + pg_sqrt((pg_real)unattained);
  whole->length = length > 0 ? length : b_norm > 0 ? b_norm : 1;
  whole->b_length =
      b_norm > 0 ? pg_clamp(length, b_norm * PG_BY_PRECISION(1e-6, 1e-1), b_norm) : length;
  whole->sigma = setup->data.sigma / setup->g_factor;
  whole->level = whole->sigma > setup->least_misfit ? whole->sigma : 0;
  if (whole->level == 0 && unattained > 0)
    setup->least_misfit = PG_NAN;
}

bool pg_refresh(pg_setup *setup, pg_real *work, pg_error *error) {
  const pg_matrix *a = &setup->data.A;
  bool surveyed = setup->surveyed;
  if (!surveyed && (a->rows != setup->whole.m || setup->whole.first + a->cols != setup->whole.n))
    return pg_refuse(error, "A", "must keep the sizes that the solver was built for", PG_NO_INDEX);
  if (!(surveyed || pg_check_matrix(a, error)) || !check_b_and_sigma(setup, error) ||
      !prepare_functions(setup, error) || !(surveyed || survey_matrix(setup, work, error)))
    return false;
  if (!surveyed || setup->f.kernels.tie)
    choose_metric(setup);
  place_c(setup, work);
  return pg_dot(a->rows, setup->c, setup->c) < PG_INF ||
         pg_refuse(error, "b", "has entries too large to square", PG_NO_INDEX);
}

pg_real pg_intercept_offset(const pg_setup *setup, const pg_real *x) {
  return setup->shift - pg_dot(setup->f.size, setup->means, x + 1);
}
