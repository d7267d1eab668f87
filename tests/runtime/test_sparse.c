/* The sparse factor of the Newton system, against products with K and against the dense factor. */
#include "polargen/calls.h"
#include "polargen/functions/block_norm.h"
#include "polargen/functions/norm1.h"
#include "polargen/functions/norm2.h"
#include "polargen/methods/sparse_solve.h"
#include "polargen/problem/difference.h"
#include "polargen/problem/gradient.h"
#include "polargen/problem/rules.h"
#include "runtime/planted.h"

#include <stdlib.h>

extern pg_minimum_degree amd_2;

enum { HEIGHT = 20, WIDTH = 18, PIXELS = HEIGHT * WIDTH, ROW_LENGTH = 4, LONGEST = 5 * PIXELS };

typedef enum objective { PLAIN, GROUPED, TREND, SMOOTH, FUSED, PICTURE } objective;
typedef enum pattern { IDENTITY, DENSE, BLUR, SCATTERED, SCATTERED_AND_LONG } pattern;

typedef struct sample {
  objective f;
  pattern a;
  size_t rows;
  bool intercept, by_columns, is_wide;
  bool is_near; /* the factor leaves out a term of low rank */
  size_t dense_lines;
} sample;

static double define_norm1(pg_function *h) {
  pg_norm1(h);
  return 1;
}

static double define_norm2(pg_function *h) {
  pg_norm2(h);
  return 1;
}

static double define_pairs(pg_function *h) {
  pg_block_norm(h, 2);
  return 1;
}

static void state_sample(pg_statement *s, const void *params) {
  objective f = *(const objective *)params;
  pg_take_fit(s, PG_OF_RESIDUAL);
  pg_apply(s, define_norm1);
  pg_meet_sigma(s);
  pg_take_x(s);
  if (f == PICTURE)
    pg_map_by_gradient(s, HEIGHT, WIDTH);
  else if (f != PLAIN && f != GROUPED)
    pg_map_by_difference(s, f == TREND ? 3 : 1);
  if (f == SMOOTH)
    pg_apply(s, define_norm2);
  else
    pg_apply(s, f == PICTURE || f == GROUPED ? define_pairs : define_norm1);
  if (f == FUSED) {
    pg_take_x(s);
    pg_apply(s, define_pairs);
    pg_add_up(s, 2);
  }
  pg_minimize(s);
}

typedef struct bench {
  double values[PIXELS * PIXELS], b[LONGEST];
  int64_t starts[LONGEST];
  int32_t indices[LONGEST * ROW_LENGTH];
  void *work;
  pg_problem *p;
  pg_system *system;
  pg_pool pool;
  pg_sparse_form form;
  uint64_t seed;
} bench;

/* The blur wraps around. A scattered line may name an index twice. */
static pg_matrix draw_matrix(bench *t, const sample *s) {
  pg_matrix a = {.rows = s->rows, .cols = PIXELS, .values = t->values, .stride = s->rows};
  fill_normal((size_t)PIXELS * PIXELS, &t->seed, t->values);
  a.layout = s->a == IDENTITY ? PG_IDENTITY : PG_COL_MAJOR;
  if (s->a == IDENTITY || s->a == DENSE)
    return a;
  size_t lines = s->by_columns ? PIXELS : s->rows, length = s->rows + PIXELS - lines, e = 0;
  for (size_t k = 0; k < lines; k++) {
    for (size_t i = 0; i < ROW_LENGTH; i++) {
      size_t beside = (k + i % 2) % HEIGHT + (k / HEIGHT + i / 2) % WIDTH * HEIGHT;
      size_t anywhere = (size_t)(random_uniform(&t->seed) * (double)length);
      t->indices[e++] = (int32_t)(s->a == BLUR ? beside : anywhere);
    }
    for (size_t i = 0; s->a == SCATTERED_AND_LONG && k == 7 && i < length; i++)
      t->indices[e++] = (int32_t)i;
    t->starts[k + 1] = (int64_t)e;
  }
  a.layout = s->by_columns ? PG_CSC : PG_CSR;
  a.starts = t->starts;
  a.indices = t->indices;
  return a;
}

/* A reflection within each group, after a positive diagonal, as a cone's T is. */
static void rotate_objective(const void *context, double *v, bool back) {
  const pg_term *f = context;
  if (back)
    f->h->kernels.rotate(f->h, v + f->at, back);
  for (size_t i = 0; i < f->size; i++)
    v[f->at + i] *= 1 + (double)(i % 3);
  if (!back)
    f->h->kernels.rotate(f->h, v + f->at, back);
}

static void draw_sides(bench *t) {
  pg_system *system = t->system;
  const pg_term *f = &t->p->terms[PG_OBJECTIVE];
  double from[LONGEST], to[LONGEST] = {0}, slope[LONGEST];
  fill_normal(f->size, &t->seed, from);
  f->h->kernels.prox(f->h, &(pg_prox){0.1, NULL, from, to, slope});
  pg_side *own = f->on_x ? &system->f : &system->g;
  own->rotate = f->h->kernels.rotate ? rotate_objective : NULL;
  own->context = f;
  for (size_t j = 0; j < t->p->n; j++)
    system->f.scale[j] = j % 7 == 3 ? 0 : exp(random_normal(&t->seed));
  for (size_t i = 0; i < t->p->m; i++)
    system->g.scale[i] = exp(random_normal(&t->seed));
  fill_normal(t->p->m, &t->seed, system->g.border);
}

static bench *open_bench(const sample *s, pg_minimum_degree *order_by_degree) {
  enum { ROOM = 800000 };
  bench *t = test_calloc(1, sizeof *t);
  t->seed = 11;
  const pg_model model = {.state = state_sample,
                          .function_count = 4,
                          .map_count = 1,
                          .parts = PG_NEWTON | PG_WORKING_SET,
                          .intercept = s->intercept,
                          .params_size = sizeof s->f};
  const pg_data data = {.A = draw_matrix(t, s), .b = t->b, .number = 1, .params = &s->f};
  fill_normal(s->rows, &t->seed, t->b);
  size_t size = pg_work_size(&model, &data);
  t->work = test_malloc(size);
  pg_solver *solver = pg_init(&model, &data, t->work, size, NULL);
  assert_non_null(solver);
  t->system = &solver->stages.system;
  t->system->p = t->p = &solver->setup.whole;
  t->p->terms[PG_MISFIT].role = PG_LEVEL;
  solver->setup.watch.time_limit = PG_INF;
  draw_sides(t);
  t->pool = (pg_pool){test_malloc(ROOM * sizeof(double)), test_malloc(ROOM * sizeof(int)), ROOM,
                      ROOM, false};
  assert_true(pg_find_sparse_form(&t->form, t->p, order_by_degree, t->pool));
  return t;
}

static void close_bench(bench *t) {
  test_free(t->pool.reals);
  test_free(t->pool.ints);
  test_free(t->work);
  test_free(t);
}

/* For a = L'^-1 z, |a|^2 + |B a|^2 = |z|^2 + |Y' z|^2. The rounds of a solve would hide a fault. */
static void check_factor(bench *t) {
  const pg_dense y = pg_update_of(&t->form, t->p);
  double z[LONGEST], a[LONGEST], image[LONGEST] = {0}, along[LONGEST];
  fill_normal(y.rows, &t->seed, z);
  pg_dense_transposed_times(y, z, along);
  double expected = pg_dot(y.rows, z, z) + pg_dot(y.cols, along, along);
  pg_solve_down_fronts(&t->form.l, z);
  for (size_t k = 0; k < y.rows; k++)
    a[t->form.l.fronts.order[k]] = z[k];
  pg_times_b(&t->form, t->system, false, a, image);
  assert_near(pg_dot(y.rows, a, a) + pg_dot(LONGEST, image, image), expected, 1e-9 * expected);
}

static void check_solution(bench *t) {
  size_t n = t->p->n, rows = pg_rows_of_c(t->system);
  double p[LONGEST], q[LONGEST], u[2][LONGEST], w[2][LONGEST];
  fill_normal(n, &t->seed, p);
  pg_multiply(n, t->system->f.scale, p, p);
  fill_normal(rows, &t->seed, q);
  assert_at_most(pg_solve_sparse_form(&t->form, t->system, p, q, u[0], w[0]), 1e-8);
  assert_true(pg_factor(t->system));
  assert_true(pg_solve_factored(t->system, p, q, u[1], w[1]));
  for (size_t j = 0; j < n; j++)
    assert_near(u[0][j], u[1][j], 1e-6);
  for (size_t i = 0; i < rows; i++)
    assert_near(w[0][i], w[1][i], 1e-6);
}

static void test_every_form_agrees_with_the_dense_factor(void **state) {
  static const sample samples[] = {
      {TREND, IDENTITY, PIXELS, .is_near = false},
      {SMOOTH, IDENTITY, PIXELS, .is_near = true},
      {PICTURE, IDENTITY, PIXELS, .is_near = false},
      {PICTURE, BLUR, PIXELS, .by_columns = true},
      {PICTURE, SCATTERED, 100, .intercept = true, .is_near = true},
      {FUSED, DENSE, 30, .intercept = true, .dense_lines = 30},
      {PLAIN, SCATTERED_AND_LONG, 700, .dense_lines = 1},
      {GROUPED, SCATTERED, 1200, .is_near = false},
      {GROUPED, SCATTERED, 90, .by_columns = true, .is_wide = true},
      {PLAIN, SCATTERED, 120, .intercept = true, .by_columns = true, .is_wide = true,
       .is_near = true, .dense_lines = 1},
  };
  (void)state;
  for (const sample *s = samples; s < samples + sizeof samples / sizeof *samples; s++)
    for (int variant = 0; variant < 4; variant++) {
      bench *t = open_bench(s, variant & 1 ? amd_2 : NULL);
      assert_int_equal(t->form.tall, !s->is_wide);
      assert_int_equal(t->form.dense_count, s->dense_lines);
      t->system->careful = variant & 2;
      assert_true(pg_factor_sparse_form(&t->form, t->system));
      if (!s->is_near)
        check_factor(t);
      check_solution(t);
      close_bench(t);
    }
}

static double count_multiplications(const sample *s, pg_minimum_degree *order_by_degree) {
  bench *t = open_bench(s, order_by_degree);
  double count = t->form.l.fronts.multiplications;
  close_bench(t);
  return count;
}

/* In its given order, a picture that wraps around takes 2 HEIGHT^2 for each pixel. */
static void test_orders_keep_the_factor_sparse(void **state) {
  const sample trend = {TREND, IDENTITY, .rows = PIXELS}, blurred = {PICTURE, BLUR, .rows = PIXELS};
  const sample scattered = {PLAIN, SCATTERED, .rows = 400};
  (void)state;
  assert_at_most(count_multiplications(&trend, NULL), 16 * PIXELS);
  assert_at_most(count_multiplications(&blurred, NULL), 1.5 * HEIGHT * HEIGHT * PIXELS);
  assert_at_most(count_multiplications(&scattered, amd_2),
                 count_multiplications(&scattered, NULL) / 2);
}

/* The allocator's guards show a write outside the pool. */
static void test_a_small_pool_is_refused(void **state) {
  const sample samples[] = {{PICTURE, BLUR, PIXELS, .by_columns = true},
                            {GROUPED, SCATTERED, 90, .intercept = true, .by_columns = true}};
  (void)state;
  for (size_t k = 0; k < 4; k++) {
    bench *t = open_bench(&samples[k / 2], amd_2);
    size_t refusals = 0;
    for (bool fits = false; !fits; refusals += !fits) {
      size_t reals = k % 2 ? 100000 : 1 + 499 * refusals,
             ints = k % 2 ? 1 + 499 * refusals : 100000;
      pg_pool pool = {test_malloc(reals * sizeof(double)), test_malloc(ints * sizeof(int)), reals,
                      ints, false};
      fits = pg_find_sparse_form(&t->form, t->p, amd_2, pool);
      if (fits) {
        assert_true(pg_factor_sparse_form(&t->form, t->system));
        check_solution(t);
      }
      test_free(pool.reals);
      test_free(pool.ints);
    }
    assert_true(refusals > 5);
    close_bench(t);
  }
}

int main(void) {
  const struct CMUnitTest tests[] = {
      cmocka_unit_test(test_every_form_agrees_with_the_dense_factor),
      cmocka_unit_test(test_orders_keep_the_factor_sparse),
      cmocka_unit_test(test_a_small_pool_is_refused),
  };
  return cmocka_run_group_tests(tests, NULL, NULL);
}
