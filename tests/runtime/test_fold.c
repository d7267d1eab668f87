/* A folded problem, against the problem that it stands for. */
#include "runtime/planted.h"

#include "polargen/methods/fold.h"

enum { ROWS = 3000, COLS = 4, ROOM = 3 * ROWS };

static double a[ROWS * COLS], c[ROWS], weights[ROWS], reals[ROOM], work[ROWS];
static int ints[ROWS];

static pg_piece piece_of_quantile(const pg_function *g, size_t k) {
  (void)g, (void)k;
  return (pg_piece){.lo = -0.7, .hi = 0.3, .gain = 1};
}

static pg_piece piece_of_vapnik(const pg_function *g, size_t k) {
  (void)g;
  return (pg_piece){.hi = 1, .gain = k == 0 ? 1 : -1, .offset = -0.5};
}

static pg_piece piece_of_huber(const pg_function *g, size_t k) {
  (void)g, (void)k;
  return (pg_piece){.lo = -1, .hi = 1, .gain = 1, .curvature = 1};
}

/* |r| + |r - 1|, which is not 0 between its kinks. */
static pg_piece piece_of_trough(const pg_function *g, size_t k) {
  (void)g;
  return (pg_piece){.lo = -1, .hi = 1, .gain = 1, .offset = -(double)k};
}

static double misfit_at(const pg_problem *p, const double *x) {
  const pg_function *g = p->terms[PG_MISFIT].h;
  double sum = 0;
  pg_times(&p->K, x, work);
  for (size_t i = 0; i < p->m; i++)
    for (size_t k = 0; k < g->piece_count; k++) {
      const pg_piece piece = g->piece(g, k);
      double t = piece.gain * (p->c[i] - work[i]) + piece.offset;
      sum += (g->weights ? g->weights[i] : 1) * fmax(piece.lo * t, piece.hi * t);
    }
  return sum;
}

static pg_problem tall_problem(pg_function *g) {
  static const pg_matrix matrix = {
      .layout = PG_COL_MAJOR, .rows = ROWS, .cols = COLS, .values = a, .stride = ROWS};
  uint64_t seed = 1;
  fill_normal((size_t)ROWS * COLS, &seed, a);
  fill_normal(ROWS, &seed, c);
  for (size_t i = 0; i < ROWS; i++)
    weights[i] = (double)(i % 4);
  g->size = ROWS;
  return (pg_problem){.terms = {{.role = PG_COST, .size = ROWS, .h = g}},
                      .count = 1,
                      .K = {.rows = ROWS, .cols = COLS, .a = &matrix},
                      .m = ROWS,
                      .n = COLS,
                      .c = c};
}

static void check_fold(pg_function g) {
  static double v[ROWS], dv[ROWS], y[ROWS], all_y[ROWS];
  const pg_problem p = tall_problem(&g);
  double x[COLS] = {0.3, -0.2, 0, 0.1}, s[COLS], all_x[COLS], all_s[COLS], fresh[COLS];
  pg_arena arena = {reals, ints, 0, 0};
  pg_fold fold = {.from = &p};
  assert_true(pg_can_fold(&p));
  pg_take_fold(&fold, &arena);
  assert_true(arena.real_count <= ROOM);
  pg_times(&p.K, x, v);
  pg_fill(ROWS, 1, dv);
  assert_false(pg_fold_rows(&fold, v, dv, 1, work));
  pg_fill(ROWS, 1e-3, dv);
  assert_true(pg_fold_rows(&fold, v, dv, 1, work));
  assert_true(fold.p.m > ROWS / 30 && fold.p.m < ROWS / 10);

  x[2] = 2e-3; /* which takes only kept rows over a kink */
  assert_near(misfit_at(&fold.p, x), misfit_at(&p, x), 1e-9);
  x[2] = 0.5;
  assert_at_most(misfit_at(&fold.p, x) + 1, misfit_at(&p, x));

  uint64_t seed = 2;
  fill_normal(fold.p.m, &seed, y);
  pg_transposed_times(&fold.p.K, y, s);
  pg_point all = {all_x, v, all_y, all_s, {0}};
  pg_unfold(&fold, &(pg_point){x, NULL, y, s, {0}}, &all);
  pg_transposed_times(&p.K, all_y, fresh);
  for (size_t j = 0; j < COLS; j++)
    assert_near(all_s[j], fresh[j], 1e-10);
}

static void test_it_has_the_same_misfit_nearby_and_the_same_products(void **state) {
  (void)state;
  for (int weighted = 0; weighted < 2; weighted++) {
    const double *w = weighted ? weights : NULL;
    check_fold((pg_function){.piece_count = 1, .piece = piece_of_quantile, .weights = w});
    check_fold((pg_function){.piece_count = 2, .piece = piece_of_vapnik, .weights = w});
  }
}

static void test_other_misfits_are_not_folded(void **state) {
  (void)state;
  pg_function others[] = {{.piece_count = 1, .piece = piece_of_huber},
                          {.piece_count = 2, .piece = piece_of_trough},
                          {.piece_count = 0}};
  for (size_t k = 0; k < sizeof others / sizeof *others; k++) {
    const pg_problem p = tall_problem(&others[k]);
    assert_false(pg_can_fold(&p));
  }
}

int main(void) {
  const struct CMUnitTest tests[] = {
      cmocka_unit_test(test_it_has_the_same_misfit_nearby_and_the_same_products),
      cmocka_unit_test(test_other_misfits_are_not_folded),
  };
  return cmocka_run_group_tests(tests, NULL, NULL);
}
