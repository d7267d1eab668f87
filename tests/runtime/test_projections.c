/* The projections, against the conditions that define them. */
#include "polargen/certificate/measure.h"
#include "polargen/functions/gauge.h"
#include "polargen/functions/norm1.h"
#include "polargen/functions/norm2.h"
#include "polargen/functions/norminf.h"
#include "polargen/methods/dual_sets.h"
#include "runtime/planted.h"

enum { SIZE = 24 };

typedef struct subject {
  pg_function h;
  double reals[1000], arrays[4][SIZE];
  int ints[100];
  pg_nested nested;
  pg_projection onto; /* in the same arrays */
} subject;

static void make_subject(subject *s, int kind) {
  pg_error error;
  *s = (subject){.h = {.size = SIZE, .reals = s->reals, .ints = s->ints}};
  if (kind == 3)
    construct_huber(&s->h);
  else
    (kind == 0 ? pg_norm1 : kind == 1 ? pg_norm2 : pg_norminf)(&s->h);
  assert_true(s->h.kernels.prepare(&s->h, &error));
  s->nested.inner = (pg_proxes){
      .from = s->arrays[0], .to = s->arrays[1], .slope = s->arrays[2], .border = s->arrays[3]};
  s->onto =
      (pg_projection){{0, NULL, s->arrays[0], s->arrays[1], s->arrays[2]}, s->arrays[3], false};
}

/* Knots in geometric progression are the worst case of Michelot's method, so they need pivots. */
static void test_threshold_leaves_the_total_from_any_hint(void **state) {
  (void)state;
  enum { COUNT = 300 };
  uint64_t seed = 1;
  for (int trial = 0; trial < 600; trial++) {
    double knot[2][COUNT], mass[2][COUNT], all = 0, left = 0;
    for (size_t i = 0; i < COUNT; i++) {
      double u = random_uniform(&seed);
      knot[0][i] = knot[1][i] = trial % 3 == 0   ? u
                                : trial % 3 == 1 ? floor(5 * u)
                                                 : 1 - pow(2, -30 * u);
      mass[0][i] = mass[1][i] = i % 7 == 0       ? 0
                                : trial % 3 == 2 ? pow(2, -40 * u)
                                                 : random_uniform(&seed);
      all += mass[0][i] * knot[0][i];
    }
    double total = all * 2 * pow(10, -5 * random_uniform(&seed));
    double theta =
        pg_find_threshold(COUNT, knot[1], mass[1], total, trial % 2 * 5 * random_uniform(&seed));
    for (size_t i = 0; i < COUNT; i++)
      left += mass[0][i] * fmax(knot[0][i] - theta, 0);
    assert_near(left, fmin(total, all), 1e-13 * all);
    assert_true(theta >= 0);
  }
}

/* c(y), from the conjugate rather than from any projection. */
static double support_of(const pg_problem *p, double *y) {
  double work[3 * SIZE], xi = 1;
  return pg_dot(SIZE, p->c, y) - pg_support_of_level(p->terms, y, true, &xi, work);
}

/* The point is on the boundary of Q, and moved there along (d, weight), where d is a fit that meets
 * sigma and attains c(y). */
static void check_dual_set(int kind, double weight, uint64_t seed) {
  subject g;
  double c[SIZE], y[SIZE], before[SIZE], r[SIZE], alpha = -0.3 * weight, xi[2];
  make_subject(&g, kind);
  fill_normal(SIZE, &seed, c);
  fill_normal(SIZE, &seed, y);
  pg_scale(SIZE, 0.05, y, y);
  pg_copy(SIZE, y, before);
  double sigma = (0.05 + 0.8 * random_uniform(&seed)) * g.h.kernels.value(&g.h, c);
  pg_problem p = {.terms = {{PG_LEVEL, .size = SIZE, .h = &g.h, .sigma = sigma, .aim = sigma},
                            {PG_COST, .on_x = true}},
                  .count = 2,
                  .m = SIZE,
                  .c = c};
  double lambda = pg_project_dual_set(&p, &g.nested, weight, y, &alpha, xi), along = 0;
  for (size_t i = 0; i < SIZE; i++) {
    r[i] = c[i] - (y[i] - before[i]) / lambda;
    along += y[i] * (c[i] - r[i]);
  }
  assert_true(lambda > 0);
  assert_near(alpha, (lambda - 0.3) * weight, 1e-12);
  assert_at_most(g.h.kernels.value(&g.h, r), sigma * (1 + 1e-9));
  assert_near(along + alpha, 1, 1e-9);
  assert_near(support_of(&p, y), along, 1e-8);
  pg_scale(SIZE, 3, y, y);
  pg_copy(SIZE, y, before);
  if (weight == 0) {
    assert_true(pg_project_dual_set(&p, &g.nested, 0, y, &alpha, xi) == 0);
    pg_add(SIZE, y, -1, before, y);
    assert_at_most(pg_largest(SIZE, y), 1e-7);
  }
}

static void test_projection_onto_the_dual_set(void **state) {
  (void)state;
  for (uint64_t seed = 0; seed < 80; seed++)
    check_dual_set((int)(seed % 4), seed % 8 < 4 ? 0 : 2.5, seed);
}

/* No other point of P makes an acute angle with the way back. */
static void test_projection_onto_the_perspective_ball(void **state) {
  (void)state;
  for (uint64_t seed = 0; seed < 20; seed++) {
    subject f;
    double metric[SIZE], z[SIZE], from[SIZE], x[SIZE], t = 1.5, weight = 0.7;
    uint64_t stream = seed;
    make_subject(&f, 3);
    fill_normal(SIZE, &stream, from);
    for (size_t j = 0; j < SIZE; j++)
      z[j] = from[j], metric[j] = 0.5 + random_uniform(&stream);
    const pg_problem p = {.terms = {{PG_COST, true, .size = SIZE, .h = &f.h}},
                          .count = 1,
                          .n = SIZE,
                          .metric = metric};
    f.nested.inner.on_x = true;
    pg_project_polar_set(&p, 0, &f.nested, weight, z, &t);
    pg_scale(SIZE, 1 / t, z, x);
    assert_near(t * f.h.kernels.value(&f.h, x), 1, 1e-9);
    for (int trial = 0; trial < 50; trial++) {
      for (size_t j = 0; j < SIZE; j++)
        x[j] = z[j] / t * (1 + 1e-4 * (trial - 25)) + 1e-4 * random_normal(&stream);
      double other = 1 / f.h.kernels.value(&f.h, x), angle = (1.5 - t) * (other - t) / weight;
      for (size_t j = 0; j < SIZE; j++)
        angle += (from[j] - z[j]) * (other * x[j] - z[j]) / metric[j];
      assert_at_most(angle, 1e-10);
    }
  }
}

static void test_derivative_of_a_level_projection(void **state) {
  (void)state;
  for (uint64_t seed = 0; seed < 24; seed++) {
    subject g;
    double direction[SIZE], expected[SIZE];
    uint64_t stream = seed;
    make_subject(&g, (int)(seed % 4));
    pg_projection *onto = &g.onto;
    fill_normal(SIZE, &stream, g.arrays[0]);
    fill_normal(SIZE, &stream, direction);
    double level = 0.4 * g.h.kernels.value(&g.h, g.arrays[0]);
    pg_project(&g.h, level, onto);
    assert_near(g.h.kernels.value(&g.h, onto->at.x), level, 1e-12 * level);
    double along = pg_dot(SIZE, onto->border, direction);
    for (size_t i = 0; i < SIZE; i++)
      expected[i] =
          onto->at.x[i] + 1e-6 * (onto->at.slope[i] * direction[i] - onto->border[i] * along);
    pg_add(SIZE, g.arrays[0], 1e-6, direction, g.arrays[0]);
    pg_project(&g.h, level, onto);
    for (size_t i = 0; i < SIZE; i++)
      assert_near(onto->at.x[i], expected[i], 1e-10);
  }
}

int main(void) {
  const struct CMUnitTest tests[] = {
      cmocka_unit_test(test_threshold_leaves_the_total_from_any_hint),
      cmocka_unit_test(test_projection_onto_the_dual_set),
      cmocka_unit_test(test_projection_onto_the_perspective_ball),
      cmocka_unit_test(test_derivative_of_a_level_projection),
  };
  return cmocka_run_group_tests(tests, NULL, NULL);
}
