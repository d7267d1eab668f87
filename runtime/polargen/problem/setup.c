#include "polargen/problem/setup.h"

#include "polargen/base/vector.h"
#include "polargen/convex/shift.h"
#include "polargen/linear/survey.h"

/* Centring leaves errors of up to about this many roundings of a column's mean. */
#define ROUNDINGS_IN_CENTRING 10
/* A distance is relative to the centred b, but to no less than this share of b itself, which has
 * been rounded already. */
#define LEAST_SHARE_OF_B PG_BY_PRECISION(1e-6, 1e-1)
/* The outliers' first stretch after 1. Each later one is the square of the last, so few are tried.
 */
#define FIRST_STRETCH 100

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
                        .g = &setup->g,
                        .watch = &setup->watch};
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
  return (setup->base.head + data->sigma >= 0 && data->sigma < PG_INF) ||
         pg_refuse(error, "sigma", "must be finite and not negative", PG_NO_INDEX);
}

static bool has_same_shape(const pg_function *h, const pg_function *other) {
  return h->shape[0] == other->shape[0] && h->shape[1] == other->shape[1];
}

static bool prepare_functions(pg_setup *setup, pg_error *error) {
  const pg_data *data = &setup->data;
  pg_function *f = &setup->f, *g = &setup->g;
  if (setup->model.check && !setup->model.check(data->params, data->A.rows, data->A.cols, error))
    return false;
  setup->offset = setup->model.offset ? setup->model.offset(data->params) : NULL;
  if (setup->offset && !pg_check_array(setup->offset, setup->model.offset_name, g->size, error))
    return false;
  const pg_function before[] = {*f, *g};
  construct_functions(setup);
  if (!has_same_shape(f, &before[0]) || !has_same_shape(g, &before[1])) {
    *f = before[0];
    *g = before[1];
    return pg_refuse(error, "params", "must keep the sizes that the solver was built for",
                     PG_NO_INDEX);
  }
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
    if (!(squares[j] >
              of_mean * PG_EPSILON * PG_EPSILON * (ROUNDINGS_IN_CENTRING * ROUNDINGS_IN_CENTRING) &&
          1 / squares[j] < PG_INF))
      squares[j] = pg_max(usual, of_mean);
    norms[j] = pg_sqrt(squares[j] + of_mean);
  }
  pg_fill(whole->first, pg_sqrt(m), whole->norms);
  return setup->surveyed = !setup->watch.spoiled;
}

static void choose_metric(pg_setup *setup, bool tied) {
  pg_problem *whole = &setup->whole;
  pg_fill(whole->first, (pg_real)whole->m, whole->metric);
  pg_copy(setup->f.size, setup->squares, whole->metric + whole->first);
  if (tied)
    setup->f.kernels.tie(&setup->f, whole->metric + whole->first);
  for (size_t j = 0; j < whole->n; j++)
    whole->metric[j] = 1 / whole->metric[j];
}

/* Leaves in `away` the way from g's nearest minimiser to c, with zeros where that minimiser is
 * infinite. Returns how many such entries there are. */
static size_t measure_from_minimizer(pg_setup *setup, pg_real *away) {
  size_t m = setup->g.size, unattained = 0;
  pg_fill(m, 0, away);
  setup->whole.least_misfit =
      setup->g.kernels.minimizer(&setup->g, &(pg_prox){1, NULL, setup->c, away, away + m});
  for (size_t i = 0; i < m; i++) {
    unattained += !pg_is_finite(away[i]);
    away[i] = pg_is_finite(away[i]) ? setup->c[i] - away[i] : 0;
  }
  return unattained;
}

/* c for an intercept of 0, and the signs that go with it. */
static void place_c(pg_setup *setup) {
  pg_argument argument = setup->model.argument;
  size_t m = setup->whole.m;
  pg_copy(m, setup->data.b, argument == PG_OF_MARGIN ? setup->signs : setup->c);
  if (argument != PG_OF_RESIDUAL)
    pg_fill(m, argument == PG_OF_MARGIN ? 1 : 0, setup->c);
  if (argument == PG_OF_FIT)
    pg_fill(m, -1, setup->signs);
  for (size_t i = 0; setup->offset && i < m; i++)
    setup->c[i] -= setup->signs ? setup->signs[i] * setup->offset[i] : setup->offset[i];
}

/* With the intercept taken out, c has the size of what is left to fit. Least squares gives a guess,
 * which stands only if g has no slopes to search with: one huge entry of b ruins it. */
static void choose_shift(pg_setup *setup, pg_real *work) {
  pg_problem *whole = &setup->whole;
  size_t m = whole->m, attained = m - measure_from_minimizer(setup, work);
  pg_real *column = whole->K.spare_column;
  setup->shift = 0;
  if (whole->first == 0)
    return;
  pg_copy_column(&whole->K, 0, 0, m, column);
  pg_real guess = attained > 0 ? pg_dot(m, column, work) / (pg_real)attained : 0;
  pg_real best =
      setup->g.radial ? guess : pg_best_shift(&setup->g, setup->c, column, pg_abs(guess), work);
  whole->centred = pg_is_finite(best) && !setup->g.nonnegative;
  setup->shift = pg_is_finite(best) ? best : guess;
}

/* Returns the size of what c is made from: b, or what stands for it, and the offset. */
static pg_real centre_c(pg_setup *setup, pg_real *work) {
  size_t m = setup->whole.m;
  place_c(setup);
  if (setup->model.argument == PG_OF_FIT)
    measure_from_minimizer(setup, work);
  pg_real b_norm = pg_norm(m, setup->model.argument == PG_OF_FIT ? work : setup->data.b);
  b_norm += setup->offset ? pg_norm(m, setup->offset) : 0;
  for (size_t i = 0; i < m; i++)
    setup->c[i] -= setup->signs ? setup->signs[i] * setup->shift : setup->shift;
  return b_norm;
}

/* Returns the misfit that they keep, roughly. What they lose is summed from b itself, with twice
 * the digits, since sigma may exceed it by very little. */
static pg_real draw_in_outliers(pg_setup *setup) {
  const pg_outliers *far = &setup->whole.far;
  pg_real kept = 0;
  setup->drawn_in = (pg_wide){0, 0};
  for (size_t i = 0; far->count > 0 && i < setup->whole.m; i++) {
    pg_real slope = pg_outlier_slope(far, &setup->g, setup->c, i), rate = setup->g_factor * slope;
    if (!pg_is_finite(slope))
      continue;
    setup->c[i] = pg_copysign(far->reach, setup->c[i]);
    setup->drawn_in = pg_wide_add_product(setup->drawn_in, rate, setup->data.b[i]);
    if (setup->offset)
      setup->drawn_in = pg_wide_add_product(setup->drawn_in, -rate, setup->offset[i]);
    kept += slope * setup->c[i];
    setup->moved += rate * (setup->shift + setup->c[i]);
  }
  return kept;
}

/* The caller's sigma, less what the outliers have lost. */
static pg_real reduced_sigma(const pg_setup *setup) {
  pg_wide sigma = {setup->base.head - setup->drawn_in.head, 0};
  sigma = pg_wide_sum(sigma, setup->data.sigma);
  pg_real rest = (setup->base.tail - setup->drawn_in.tail) + sigma.tail + setup->moved;
  return (sigma.head + rest) / setup->g_factor;
}

static void measure_c(pg_setup *setup, pg_real b_norm, bool for_any_sigma, pg_real *work) {
  pg_problem *whole = &setup->whole;
  size_t unattained = measure_from_minimizer(setup, work);
  pg_real length = pg_norm(whole->m, work) + pg_sqrt((pg_real)unattained);
  if (b_norm == 0 || whole->far.count > 0)
    b_norm = length;
  whole->b_norm = b_norm;
  pg_real fallback = b_norm > 0 ? b_norm : 1;
  whole->length = length > 0 ? length : fallback;
  whole->b_length = pg_clamp(length, b_norm * LEAST_SHARE_OF_B, b_norm);
  whole->level = whole->sigma > whole->least_misfit ? whole->sigma : 0;
  if (for_any_sigma)
    whole->level = PG_INF;
  if (whole->level == 0 && unattained > 0)
    whole->least_misfit = PG_NAN;
}

/* Whether sigma lies where the rows that are no outliers decide the answer, and is too coarse to
 * say where. */
static bool is_vague(const pg_setup *setup) {
  const pg_problem *whole = &setup->whole;
  pg_real blur = whole->blur + pg_misfit_rounding(whole) * whole->sigma;
  if (!(blur > PG_HIDDEN_SHARE * whole->far.bulk))
    return false;
  pg_real empty = setup->g.kernels.value(&setup->g, setup->c);
  return whole->sigma <= empty + blur && whole->sigma >= empty - whole->far.bulk - blur;
}

/* The range of sigma sees only f's domain and minimisers. If those are boxes, each column can keep
 * its own scale. */
static bool needs_tied_metric(const pg_function *f, bool for_any_sigma) {
  return !(for_any_sigma && pg_is_box(f, PG_DOMAIN) && pg_is_box(f, PG_MINIMIZERS));
}

void pg_pose(pg_setup *setup, bool for_any_sigma, pg_real *work) {
  pg_problem *whole = &setup->whole;
  pg_real b_norm, kept, noise = PG_MANY_ROUNDINGS * pg_abs(setup->shift);
  if (setup->f.kernels.tie)
    choose_metric(setup, needs_tied_metric(&setup->f, for_any_sigma));
  whole->blur = PG_EPSILON * pg_abs(setup->data.sigma) / setup->g_factor / 2;
  do {
    b_norm = centre_c(setup, work);
    whole->far = pg_find_outliers(&setup->g, setup->c, noise, setup->stretch, work);
    if (setup->model.argument != PG_OF_RESIDUAL)
      whole->far = (pg_outliers){.reach = PG_INF, .bulk = PG_INF};
    setup->stretch = pg_max(setup->stretch * setup->stretch, FIRST_STRETCH);
    setup->moved = 0;
    kept = draw_in_outliers(setup);
    whole->sigma = reduced_sigma(setup);
    whole->vague = !for_any_sigma && (whole->vague || is_vague(setup));
  } while (whole->far.count > 0 && !for_any_sigma && !(2 * whole->sigma > kept));
  measure_c(setup, b_norm, for_any_sigma, work);
}

bool pg_refresh(pg_setup *setup, pg_real *work, pg_error *error) {
  const pg_matrix *a = &setup->data.A;
  bool surveyed = setup->surveyed;
  if (!surveyed && (a->rows != setup->whole.m || setup->whole.first + a->cols != setup->whole.n))
    return pg_refuse(error, "A", "must keep the sizes that the solver was built for", PG_NO_INDEX);
  if (!(surveyed || pg_check_matrix(a, error)) || !check_b_and_sigma(setup, error) ||
      !prepare_functions(setup, error) || !(surveyed || survey_matrix(setup, work, error)))
    return false;
  if (!surveyed)
    choose_metric(setup, false);
  place_c(setup);
  choose_shift(setup, work);
  centre_c(setup, work);
  setup->stretch = 1;
  setup->whole.vague = false;
  return pg_dot(a->rows, setup->c, setup->c) < PG_INF ||
         pg_refuse(error, "b", "has entries too large to square", PG_NO_INDEX);
}

pg_real pg_intercept_offset(const pg_setup *setup, const pg_real *x) {
  return setup->shift - pg_dot(setup->f.size, setup->means, x + 1);
}
