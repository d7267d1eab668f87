/* The dense back end, the operator K and the Newton system, against plain loops. */
#include "polargen/linear/spectral.h"
#include "polargen/methods/system.h"
#include "runtime/planted.h"

#include <stdlib.h>

enum { ROWS = 37, COLS = 23, STRIDE = 41 };

static void test_products_match_loops(void **state) {
  (void)state;
  uint64_t seed = 1;
  double a[STRIDE * COLS], x[COLS], y[ROWS], ax[ROWS], aty[COLS];
  fill_normal((size_t)STRIDE * COLS, &seed, a);
  fill_normal(ROWS, &seed, y);
  for (size_t every = 1; every <= 4; every += 3) {
    for (size_t j = 0; j < COLS; j++)
      x[j] = j % every == 0 ? random_normal(&seed) : 0;
    pg_dense_times((pg_dense){ROWS, COLS, STRIDE, a}, x, ax);
    pg_dense_transposed_times((pg_dense){ROWS, COLS, STRIDE, a}, y, aty);
    for (size_t j = 0; j < COLS; j++)
      for (size_t i = 0; i < ROWS; i++) {
        ax[i] -= a[i + j * STRIDE] * x[j];
        aty[j] -= a[i + j * STRIDE] * y[i];
      }
    assert_at_most(pg_largest(ROWS, ax) + pg_largest(COLS, aty), 1e-13);
  }
}

static void test_both_factors_multiply_to_the_gram_matrix(void **state) {
  (void)state;
  for (int variant = 0; variant < 4; variant++) {
    bool outer = variant % 2, by_reflections = variant / 2;
    uint64_t seed = 2;
    size_t n = outer ? ROWS : COLS, next = outer ? 1 : STRIDE, step = outer ? STRIDE : 1;
    double a[STRIDE * COLS], copy[STRIDE * COLS], l[ROWS * ROWS] = {0};
    fill_normal((size_t)STRIDE * COLS, &seed, a);
    pg_copy((size_t)STRIDE * COLS, a, copy);
    for (size_t i = 0; i < n; i++)
      l[i * (n + 1)] = 1;
    pg_dense factor = {n, n, n, l};
    (by_reflections ? pg_add_gram_to_factor : pg_add_gram)((pg_dense){ROWS, COLS, STRIDE, copy},
                                                           outer, factor);
    assert_true(by_reflections || pg_cholesky(factor));
    for (size_t j = 0; j < n; j++) {
      double column[ROWS];
      for (size_t i = 0; i < n; i++) {
        column[i] = i == j;
        for (size_t k = 0; k < ROWS + COLS - n; k++)
          column[i] += a[i * next + k * step] * a[j * next + k * step];
      }
      pg_triangular_solve(factor, false, column);
      pg_triangular_solve(factor, true, column);
      column[j] -= 1;
      assert_at_most(pg_largest(n, column), 1e-12);
    }
  }
}

static void test_cholesky_refuses_an_indefinite_matrix(void **state) {
  (void)state;
  double c[] = {1, 2, 2, 1};
  assert_false(pg_cholesky((pg_dense){2, 2, 2, c}));
}

static const double not_finite[] = {NAN, INFINITY, -INFINITY};

/* The identity plus a constant, which may be 0, with one entry of the lower triangle replaced. */
static void fill_spoilt(size_t order, double constant, size_t i, size_t j, double value,
                        double *c) {
  pg_fill(order * order, constant, c);
  for (size_t k = 0; k < order; k++)
    c[k + k * order] += 1;
  c[i + j * order] = value;
}

static void check_cholesky_refuses(size_t order, size_t i, size_t j) {
  double *c = test_malloc(order * order * sizeof *c);
  for (int constant = 0; constant < 2; constant++)
    for (size_t k = 0; k < 3; k++) {
      fill_spoilt(order, constant, i, j, not_finite[k], c);
      assert_false(pg_cholesky((pg_dense){order, order, order, c}));
    }
  test_free(c);
}

/* The largest order is one that a library factors in blocks. */
static void test_cholesky_refuses_what_is_not_finite(void **state) {
  (void)state;
  for (size_t order = 1; order < 300; order *= 6) {
    const size_t places[] = {0, order / 2, order - 1};
    for (size_t i = 0; i < 3; i++)
      for (size_t j = 0; j <= i; j++)
        check_cholesky_refuses(order, places[i], places[j]);
  }
}

static void test_decompositions_refuse_what_is_not_finite(void **state) {
  (void)state;
  double a[9], values[3], u[9], v[9];
  pg_spectral_work work = {test_malloc(pg_spectral_reals(3, 3) * sizeof(double)),
                           test_malloc(pg_spectral_ints(3, 3) * sizeof(int))};
  fill_spoilt(3, 1, 0, 0, 2, a);
  assert_true(pg_svd(3, 3, a, values, u, v, work) && pg_eigen(3, a, values, u, work));
  assert_near(values[2], 4, 1e-14);
  for (size_t place = 0; place < 9; place++)
    for (size_t k = 0; k < 3; k++) {
      fill_spoilt(3, 1, place % 3, place / 3, not_finite[k], a);
      assert_true(!pg_svd(3, 3, a, values, u, v, work) && isnan(values[0]));
      assert_true(!pg_eigen(3, a, values, u, work) && isnan(values[0]));
    }
  test_free(work.reals);
  test_free(work.ints);
}

static void test_norm_neither_overflows_nor_hides_nan(void **state) {
  (void)state;
  assert_near(pg_norm(2, (double[]){3e200, 4e200}), 5e200, 1e186);
  assert_near(pg_norm(2, (double[]){3e-200, 4e-200}), 5e-200, 1e-214);
  assert_true(isnan(pg_norm(3, (double[]){1, NAN, 2})));
  assert_true(isnan(pg_largest(3, (double[]){1, NAN, 2})));
}

static void reverse_entries(const void *count, double *v, bool back) {
  (void)back;
  for (size_t i = 0, j = *(const size_t *)count - 1; i < j; i++, j--) {
    double kept = v[i];
    v[i] = v[j], v[j] = kept;
  }
}

/* The residual of u - C' w = p and w + C u = q, through products with K itself. The last two rows
 * of C are those of a level on the rows and of one on x. */
static double system_residual(const pg_system *system, const double *p, const double *q,
                              const double *u, const double *w) {
  size_t m = system->p->m, n = system->p->n;
  double x[MOST_COLS], y[MOST_ROWS + 2], worst = 0;
  pg_times_f(system, u, x);
  pg_times(&system->p->K, x, y);
  pg_times_g(system, y, y);
  y[m + 1] = -pg_dot(n, system->f.border, x);
  for (size_t i = 0; i < m + 2; i++)
    worst += fabs(w[i] + y[i] - q[i]);
  pg_times_g_transposed(system, w, y);
  pg_transposed_times(&system->p->K, y, x);
  pg_add(n, x, -w[m + 1], system->f.border, x);
  pg_times_f_transposed(system, x, x);
  for (size_t j = 0; j < n; j++)
    worst += fabs(u[j] - x[j] - p[j]);
  return worst;
}

static void check_system(size_t m, size_t n, size_t limit, int variant) {
  planted *data = plant(MISFIT_NORM2, m, n, 3, 5);
  pg_function f = {.size = n}, g = {.size = m};
  double spare[2][MOST_COLS], p[MOST_COLS], u[MOST_COLS], q[MOST_ROWS + 2], w[MOST_ROWS + 2];
  pg_problem problem = {
      .terms = {{PG_LEVEL, .size = m, .h = &g}, {PG_LEVEL, true, .size = n, .h = &f}},
      .count = 3, /* the last is empty, and earns the room for a second level */
      .K = {m, n, &data->data.A, .spare_row = spare[0], .spare_column = spare[1]},
      .m = m,
      .n = n,
      .watch = &(pg_watch){.time_limit = PG_INF}};
  pg_system system = {.p = &problem, .careful = variant & 1};
  pg_arena arena = {test_calloc(100000, sizeof(double)), test_calloc(1000, sizeof(int)), 0, 0};
  uint64_t seed = 3;
  pg_take_system(&system, &problem, limit, &arena);
  system.f.rotate = variant & 2 ? reverse_entries : NULL, system.f.context = &n;
  system.g.rotate = variant & 4 ? reverse_entries : NULL, system.g.context = &m;
  fill_normal(m, &seed, system.g.scale);
  fill_normal(m, &seed, system.g.border);
  fill_normal(n, &seed, system.f.border);
  fill_normal(m + 2, &seed, q);
  for (size_t j = 0; j < n; j++) {
    system.f.scale[j] = j % 5 == 1 ? 0 : random_uniform(&seed);
    p[j] = system.f.scale[j] * random_normal(&seed);
  }
  assert_true(pg_factor(&system));
  assert_true(pg_solve_factored(&system, p, q, u, w));
  assert_at_most(system_residual(&system, p, q, u, w), 1e-9);
  test_free(arena.reals);
  test_free(arena.ints);
  uproot(data);
}

/* The small limit forces several panels, or products where a rotation needs just one. */
static void test_system_is_solved_in_every_form(void **state) {
  (void)state;
  for (int variant = 0; variant < 8; variant++)
    for (size_t limit = 800; limit < 1000000; limit *= 100) {
      check_system(60, 12, limit, variant);
      check_system(12, 90, limit, variant);
    }
}

int main(void) {
  const struct CMUnitTest tests[] = {
      cmocka_unit_test(test_products_match_loops),
      cmocka_unit_test(test_both_factors_multiply_to_the_gram_matrix),
      cmocka_unit_test(test_cholesky_refuses_an_indefinite_matrix),
      cmocka_unit_test(test_cholesky_refuses_what_is_not_finite),
      cmocka_unit_test(test_decompositions_refuse_what_is_not_finite),
      cmocka_unit_test(test_norm_neither_overflows_nor_hides_nan),
      cmocka_unit_test(test_system_is_solved_in_every_form),
  };
  return cmocka_run_group_tests(tests, NULL, NULL);
}
