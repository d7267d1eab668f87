/* Coordinate steps and gradient steps, each as a plan's only stage, so that no other method can
 * hide a fault. */
#include "runtime/planted.h"

#include "polargen/base/vector.h"
#include "polargen/functions/group_norm.h"
#include "polargen/functions/nonnegative.h"
#include "polargen/functions/norm1.h"
#include "polargen/functions/norm2.h"
#include "polargen/functions/smooth.h"
#include "polargen/linear/hessian.h"
#include "polargen/methods/gradient_steps.h"
#include "polargen/plan/by_coordinates.h"

enum { ENTRIES = 9000, LONGEST = 300, GROUP_SIZE = 3, LAYOUTS = 4 };

typedef enum objective_kind { PLAIN, WEIGHTED, NONNEGATIVE, GROUPS, OBJECTIVES } objective_kind;

typedef struct choice {
  objective_kind objective;
  bool is_smooth;
  const double *weights;
  const int *labels;
} choice;

/* sqrt(1 + r^2) - 1, whose conjugate the runtime solves for. */
static void pseudo_huber_heights(const pg_function *h, size_t n, const double *r, const double *b,
                                 double *value, double *magnitude) {
  (void)h, (void)b;
  for (size_t i = 0; i < n; i++)
    value[i] = magnitude[i] = r[i] * r[i] / (1 + hypot(1, r[i]));
}

static void pseudo_huber_slopes(const pg_function *h, size_t n, const double *r, const double *b,
                                double *first, double *second) {
  (void)h, (void)b;
  for (size_t i = 0; i < n; i++) {
    first[i] = r[i] / hypot(1, r[i]);
    second[i] = pow(hypot(1, r[i]), -3);
  }
}

static void describe_pseudo_huber(const pg_function *h, pg_smooth_form *form) {
  (void)h;
  form->primal =
      (pg_curve){pseudo_huber_heights, pseudo_huber_slopes, -PG_INF, PG_INF, PG_INF, PG_INF};
  form->dual = (pg_curve){NULL, NULL, -1, 1, 1, 1};
}

static double construct_misfit(pg_function *h) {
  if (((const choice *)h->params)->is_smooth)
    pg_smooth(h, describe_pseudo_huber);
  else
    pg_norm2(h);
  return 1;
}

static double construct_objective(pg_function *h) {
  const choice *c = h->params;
  h->weights = c->objective == WEIGHTED ? c->weights : NULL;
  h->labels = c->objective == GROUPS ? c->labels : NULL;
  (c->objective == GROUPS ? pg_group_norm : pg_norm1)(h);
  if (c->objective == NONNEGATIVE)
    pg_nonnegative(h);
  return 1;
}

static void state_choice(pg_statement *s, const void *params) {
  (void)params;
  pg_take_fit(s, PG_OF_RESIDUAL);
  pg_apply(s, construct_misfit);
  pg_meet_sigma(s);
  pg_take_x(s);
  pg_apply(s, construct_objective);
  pg_minimize(s);
}

static void only_coordinates(pg_stages *st, bool warm) {
  pg_run_coordinates(st, warm);
}

static void only_gradient_steps(pg_stages *st, bool warm) {
  (void)warm;
  pg_choose_whole(&st->set);
  pg_gradient_steps(&st->scheduler, PG_INF, PG_MOST_DESCENTS, st->scratch);
}

typedef struct regression {
  double A[ENTRIES], by_rows[ENTRIES], stored[ENTRIES], b[LONGEST], weights[LONGEST];
  int32_t indices[ENTRIES];
  int64_t starts[LONGEST + 1];
  int labels[LONGEST];
  pg_matrix layouts[LAYOUTS];
  double turned[ENTRIES];
  int turned_ints[2 * ENTRIES];
} regression;

/* Half of A is zero, and the rest has a mean. One weight is 0, and the groups are interleaved. */
static void draw_regression(regression *r, size_t m, size_t n) {
  uint64_t seed = m;
  int64_t count = 0;
  fill_normal(m * n, &seed, r->A);
  fill_normal(m, &seed, r->b);
  for (size_t j = 0; j < n; j++) {
    r->starts[j] = count;
    r->weights[j] = j == 1 ? 0 : 1 + (double)(j % 3);
    r->labels[j] = (int)(j % (n / GROUP_SIZE));
    for (size_t i = 0; i < m; i++) {
      double entry = r->by_rows[i * n + j] = r->A[i + j * m] = fmax(0, r->A[i + j * m]);
      r->b[i] += j % (n / 5) == 0 ? 2 * entry : 0;
      r->stored[count] = entry;
      r->indices[count] = (int32_t)i;
      count += entry != 0;
    }
  }
  r->starts[n] = count;
  r->layouts[0] = (pg_matrix){.layout = PG_COL_MAJOR, m, n, r->A, .stride = m};
  r->layouts[1] = (pg_matrix){.layout = PG_ROW_MAJOR, m, n, r->by_rows, .stride = n};
  r->layouts[2] = (pg_matrix){.layout = PG_CSC, m, n, r->stored, .starts = r->starts, r->indices};
  pg_turned turned = pg_take_turned(&(pg_arena){NULL, r->turned_ints, 0, 0}, m, ENTRIES);
  pg_turn(&turned, &r->layouts[2], r->turned);
  r->layouts[3] = turned.a;
}

static pg_result solve_in_form(pg_solver *solver, pg_form form, double number, bool warm) {
  double x[LONGEST];
  pg_settings settings = pg_default_settings();
  settings.warm_start = warm;
  pg_set_number(solver, form, number);
  pg_result result = pg_solve(solver, &settings, x);
  assert_int_equal(result.status, PG_OPTIMAL);
  return result;
}

/* Down a short path, and then to its end from nothing, by each of the three forms. */
static void check_forms(const pg_model *model, const pg_data *data) {
  size_t size = pg_work_size(model, data);
  void *work = test_malloc(size);
  pg_solver *solver = pg_init(model, data, work, size, NULL);
  pg_result end = solve_in_form(solver, PG_BY_BUDGET, 1, false);
  for (int point = 0; point < 3; point++)
    end = solve_in_form(solver, PG_BY_SIGMA, 0.95 * end.misfit, true);
  const double numbers[] = {end.misfit, end.penalty_weight, end.objective};
  for (pg_form form = PG_BY_SIGMA; form <= PG_BY_BUDGET; form++) {
    pg_result cold = solve_in_form(solver, form, numbers[form], false);
    assert_near(cold.objective, end.objective, 1e-2 * end.objective);
    assert_near(cold.misfit, end.misfit, 1e-2 * end.misfit);
  }
  test_free(work);
}

static void check_plan(void (*plan)(pg_stages *, bool)) {
  static regression r;
  for (int shape = 0; shape < 2; shape++) {
    draw_regression(&r, shape ? LONGEST : 60, shape ? 30 : 150);
    for (int k = 0; k < 2 * 2 * LAYOUTS * OBJECTIVES; k++) {
      const choice c = {(objective_kind)(k / 4 / LAYOUTS), k % 2, r.weights, r.labels};
      const pg_model model = {.state = state_choice,
                              .function_count = 2,
                              .plan = plan,
                              .parts = ~(unsigned)PG_NEWTON,
                              .intercept = k / 2 % 2,
                              .params_size = sizeof c};
      check_forms(&model, &(pg_data){.A = r.layouts[k / 4 % LAYOUTS], .b = r.b, .params = &c});
    }
  }
}

static void test_coordinates_alone_earn_a_certificate(void **state) {
  (void)state;
  check_plan(only_coordinates);
}

static void test_gradient_steps_alone_earn_a_certificate(void **state) {
  (void)state;
  check_plan(only_gradient_steps);
}

static void test_a_turned_matrix_is_the_same_matrix(void **state) {
  (void)state;
  static regression r;
  static double values[ENTRIES];
  static int ints[2 * ENTRIES];
  double expected[LONGEST], found[LONGEST];
  draw_regression(&r, 37, 21);
  pg_matrix_transposed_times(&r.layouts[0], r.b, expected);
  for (int k = 0; k < LAYOUTS; k++) {
    pg_turned turned = pg_take_turned(&(pg_arena){NULL, ints + k, 0, 0}, 37, ENTRIES);
    pg_turn(&turned, &r.layouts[k], values);
    assert_int_equal(turned.a.layout, r.layouts[k ^ 1].layout);
    pg_matrix_transposed_times(&turned.a, r.b, found);
    for (size_t j = 0; j < 21; j++)
      assert_near(found[j], expected[j], 1e-12);
  }
}

/* Column j of K' W K, by K's own products. */
static void column_by_products(const pg_operator *k, const double *w, size_t j, double *column) {
  double x[LONGEST] = {0}, v[LONGEST];
  x[j] = 1;
  pg_times(k, x, v);
  pg_multiply(k->rows, w, v, v);
  pg_transposed_times(k, v, column);
}

static void check_hessian(const pg_operator *k, const pg_gram *gram, const double *w) {
  double diagonal[LONGEST], sums[LONGEST], column[LONGEST];
  pg_hessian h = {.K = k, .gram = gram, .diagonal = diagonal, .sums = sums};
  pg_weigh_hessian(&h, w);
  for (size_t j = 0; j < k->cols; j++) {
    double moved[LONGEST + PG_STATE_EXTRAS] = {0}, added[LONGEST + PG_STATE_EXTRAS] = {0};
    column_by_products(k, w, j, column);
    assert_near(pg_diagonal_of(&h, j), column[j], 1e-8);
    pg_move_state(&h, j, 1, moved);
    pg_add_bundle(&h, &(pg_bundle){j % 2 ? 4 : 2, {j, j, j, j}, {3, -2, 5, -5}}, added);
    pg_weigh_state(&h, added);
    for (size_t i = 0; i < k->cols; i++) {
      pg_bundle read = {4, {i, (i + 1) % k->cols, i, j}, {0}};
      pg_read_bundle(&h, added, &read);
      assert_near(pg_read_state(&h, moved, i), column[i], 1e-8);
      for (size_t e = 0; e < read.count; e++)
        assert_near(read.value[e], column[read.at[e]], 1e-8);
    }
  }
}

/* The Gram matrix is extended twice, and then has a column changed in its middle. */
static void test_the_hessian_is_that_of_the_products(void **state) {
  (void)state;
  enum { N = 30 };
  static regression r;
  static double room[2 * ENTRIES], w[LONGEST], signs[LONGEST], spare[2][LONGEST];
  int ints[N], columns[] = {7, 3, 29, 0, 12, 5, 18};
  draw_regression(&r, LONGEST, N);
  for (size_t i = 0; i < LONGEST; i++) {
    w[i] = (double)(i % 4) / 2;
    signs[i] = i % 3 ? 1 : -1;
  }
  for (int layout = 0; layout < 3; layout += 2) {
    pg_gram gram = pg_take_gram(&(pg_arena){room, ints, 0, 0}, LONGEST, N);
    pg_operator k = {.rows = LONGEST,
                     .a = r.layouts + layout,
                     .means = r.b,
                     .signs = signs,
                     .columns = columns,
                     .spare_row = spare[0],
                     .spare_column = spare[1]};
    for (size_t round = 0; round < 4; round++) {
      k.cols = pg_fewer(2 + 3 * round, 8);
      columns[2] = round < 3 ? 29 : 21;
      assert_true(pg_update_gram(&gram, &k, w, 0, &(pg_watch){.time_limit = PG_INF}));
      check_hessian(&k, &gram, w);
      check_hessian(&k, NULL, w);
    }
  }
}

int main(void) {
  const struct CMUnitTest tests[] = {
      cmocka_unit_test(test_coordinates_alone_earn_a_certificate),
      cmocka_unit_test(test_gradient_steps_alone_earn_a_certificate),
      cmocka_unit_test(test_a_turned_matrix_is_the_same_matrix),
      cmocka_unit_test(test_the_hessian_is_that_of_the_products),
  };
  return cmocka_run_group_tests(tests, NULL, NULL);
}
