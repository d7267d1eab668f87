#include "runtime/planted.h"

#include "polargen/functions/norm1.h"
#include "polargen/functions/norm2.h"
#include "polargen/functions/plq.h"
#include "polargen/plan/by_chambolle_pock.h"
#include "polargen/plan/by_coordinates.h"
#include "polargen/plan/by_interior.h"
#include "polargen/plan/by_newton.h"
#include "polargen/plan/fit.h"

#include <stdlib.h>
#include <string.h>

void fill_normal(size_t n, uint64_t *seed, double *x) {
  for (size_t i = 0; i < n; i++)
    x[i] = random_normal(seed);
}

static double construct_norm1(pg_function *h) {
  pg_norm1(h);
  return 1;
}

static double construct_norm2(pg_function *h) {
  pg_norm2(h);
  return 1;
}

static bool prepare_huber(pg_function *h, pg_error *error) {
  pg_plq_terms terms = pg_plq_blank(h);
  terms.W[0] = terms.w[0] = terms.w[1] = terms.L[0] = terms.B[0] = 1;
  terms.W[1] = -1;
  return pg_plq_prepare(h, error);
}

double construct_huber(pg_function *h) {
  pg_plq(h, 1, 1, 2);
  h->kernels.prepare = prepare_huber;
  return 1;
}

/* Puts a residual in b, a subgradient there in the multiplier, and returns the misfit. The 1-norm's
 * residual has as many zeros as make the solution a vertex. */
static double draw_residual(planted *p, misfit_kind kind, size_t nonzeros, uint64_t *seed) {
  double misfit = 0;
  for (size_t i = 0; i < p->m; i++) {
    double r = p->b[i] = kind == MISFIT_NORM1 && i + 1 < nonzeros ? 0 : random_normal(seed);
    double u = kind == MISFIT_HUBER ? fmax(-1, fmin(1, r)) : r;
    if (kind == MISFIT_NORM1)
      u = r == 0 ? random_uniform(seed) - 0.5 : copysign(1, r);
    p->multiplier[i] = u;
    misfit += kind == MISFIT_HUBER ? u * r - u * u / 2 : u * r;
  }
  return kind == MISFIT_NORM2 ? sqrt(misfit) : misfit;
}

/* Moves a random column along the multiplier until their product is `slope`. */
static void draw_column(const planted *p, double slope, uint64_t *seed, double *column) {
  double along = 0, squares = 0;
  fill_normal(p->m, seed, column);
  for (size_t i = 0; i < p->m; i++) {
    along += column[i] * p->multiplier[i];
    squares += p->multiplier[i] * p->multiplier[i];
  }
  for (size_t i = 0; i < p->m; i++)
    column[i] += (slope - along) / squares * p->multiplier[i];
}

static void state_planted(pg_statement *s, const void *params) {
  static double (*const constraints[])(pg_function *) = {construct_norm2, construct_norm1,
                                                         construct_huber};
  pg_take_fit(s, PG_OF_RESIDUAL);
  pg_apply(s, constraints[*(const misfit_kind *)params]);
  pg_meet_sigma(s);
  pg_take_x(s);
  pg_apply(s, construct_norm1);
  pg_minimize(s);
}

/* The plan that the generator gives a 1-norm, with Newton's steps tried whatever the misfit. */
static void plan_for_planted(pg_stages *st, bool warm) {
  warm = pg_run_coordinates(st, warm);
  pg_choose_first_columns(st, warm);
  if (warm)
    pg_try_full_newton_steps(st, PG_STEPS_ON_CURVES);
  if (pg_begin_by_chambolle_pock(st, PG_BEFORE_NEWTON))
    pg_try_full_newton_steps(st, PG_STEPS_ON_CURVES);
  pg_finish_by_newton_if_large(st);
  pg_finish_by_interior(st, PG_AFTER_METHOD);
  pg_seek_feasibility(st);
  pg_finish_by_interior(st, PG_AFTER_FIT);
  pg_finish_by_interior(st, PG_AFTER_FAILURE);
  pg_persevere(st);
}

planted *plant(misfit_kind kind, size_t m, size_t n, size_t nonzeros, uint64_t seed) {
  planted *p = test_calloc(1, sizeof *p);
  p->m = m, p->n = n;
  p->model = (pg_model){.state = state_planted, .function_count = 2, .params_size = sizeof kind};
  p->model.plan = plan_for_planted;
  p->model.parts = ~0U;
  p->kind = kind;
  p->data.params = &p->kind;
  p->data.A =
      (pg_matrix){.layout = PG_COL_MAJOR, .rows = m, .cols = n, .values = p->A, .stride = m};
  p->data.b = p->b;
  p->data.number = draw_residual(p, kind, nonzeros, &seed);
  for (size_t i = 0; i < m; i++)
    p->multiplier[i] /= sqrt((double)m);
  for (size_t j = 0; j < n; j++) {
    double slope = 1.6 * random_uniform(&seed) - 0.8;
    if (j % (n / nonzeros) == 0 && j / (n / nonzeros) < nonzeros) {
      slope = copysign(1, slope);
      p->x[j] = slope * (1 + random_uniform(&seed));
    }
    draw_column(p, slope, &seed, p->A + j * m);
    p->optimum += fabs(p->x[j]);
    for (size_t i = 0; i < m; i++)
      p->b[i] += p->A[i + j * m] * p->x[j];
  }
  return p;
}

void uproot(planted *p) {
  free(p->work);
  test_free(p);
}

pg_solver *start_solver(planted *p, pg_error *error) {
  size_t size = pg_work_size(&p->model, &p->data);
  free(p->work);
  p->work = malloc(size + 1);
  assert_non_null(p->work);
  memset(p->work, 0xff, size + 1);
  return pg_init(&p->model, &p->data, (char *)p->work + 1, size, error);
}

void assert_finds_plant(const planted *p, pg_result result, const double *x) {
  assert_string_equal(pg_status_name(result.status), "optimal");
  assert_near(result.objective, p->optimum, 1e-6 * p->optimum);
  assert_at_most(result.lower_bound, p->optimum * (1 + 1e-12));
  assert_at_most(result.misfit, p->data.number * (1 + 1e-6));
  for (size_t j = 0; j < p->n; j++)
    assert_near(x[j], p->x[j], p->x[j] == 0 ? 0 : 1e-3);
}
