/* The symbolic core, on seeded random expressions: every rewriting must keep the value. */
#include "expr/algebra.h"
#include "expr/calculus.h"
#include "expr/elementary.h"
#include "expr/stable.h"
#include "expr/tex.h"
#include "scratch.h"

enum { DRAWS = 1500 };

#define X ex_variable("x")

static expr random_expr(uint64_t *seed, int depth) {
  static const double numbers[] = {-2, -1, -0.5, 0.5, 1, 2, 3};
  expr constant = ex_number(numbers[(int)(7 * random_uniform(seed))]);
  int kind = (int)(random_uniform(seed) * (depth ? 13 : 4));
  if (kind < 4)
    return kind < 2 ? X : kind == 2 ? ex_param("a") : constant;
  expr a = random_expr(seed, depth - 1), b = random_expr(seed, depth - 1);
  const expr choices[] = {ex_add(a, b), ex_sub(a, b),        ex_mul(a, b),
                          ex_div(a, b), ex_pow(a, constant), ex_exp(a),
                          ex_log(a),    ex_abs(a),           ex_max(a, b)};
  return choices[kind - 4];
}

static bool is_not_finite(expr e) {
  return !isfinite(e->number);
}

/* Whether every part of e has a moderate value, so that rounding cannot hide a fault. */
static bool is_tame(facts known, expr e, double x) {
  double size = fabs(value_at(known, e, X, x));
  bool tame = size < 1e3 && (size > 1e-3 || e->kind == EX_NUMBER);
  for (size_t k = 0; k < e->count; k++)
    tame = tame && is_tame(known, e->args[k], x);
  return tame;
}

static facts with_param(void) {
  premises *given = pool_allocate(1, sizeof *given);
  introduce_param(given, ex_param("a"), 0.7);
  return (facts){.given = given};
}

static void assert_same_value(facts known, expr e, expr other, double x, const char *pass) {
  double expected = value_at(known, e, X, x), found = value_at(known, other, X, x);
  if (!(fabs(found - expected) <= 1e-7 * (1 + fabs(expected))))
    fail_msg("%s changes %s at %g from %g to %g", pass, expr_in_ascii(e), x, expected, found);
}

static void for_random_expressions(void (*check)(facts known, expr e, double x)) {
  uint64_t seed = 3;
  int checked = 0;
  for (int k = 0; k < DRAWS; k++) {
    facts known = with_param();
    expr e = random_expr(&seed, 2 + k % 3);
    double x = 2 * random_normal(&seed);
    if (k % 2)
      known = assuming_between(known, X, ex_number(floor(x)), ex_number(floor(x) + 1));
    if (ex_find(e, is_not_finite) || !is_tame(known, e, x))
      continue;
    check(known, e, x);
    checked++;
  }
  assert_true(checked > DRAWS / 2);
}

static void check_rewritings(facts known, expr e, double x) {
  assert_same_value(known, e, expand(e), x, "expand");
  assert_same_value(known, e, factor(known, e), x, "factor");
  assert_same_value(known, e, simplify(known, e), x, "simplify");
  assert_same_value(known, e, refine(known, e), x, "refine");
  assert_same_value(known, e, collect_logs(known, e), x, "collect_logs");
  assert_same_value(known, e, stabilise_constants(known, e), x, "stabilise_constants");
  expr cases = split_cases(known, e, X);
  if (!cases)
    return;
  assert_same_value(known, e, cases, x, "split_cases");
  assert_same_value(known, e, share_cases(stabilise(known, cases, X)), x, "stabilise");
  expr lifted = ex_replace(perspective(e, X, ex_variable("t")), ex_variable("t"), ex_number(2));
  assert_same_value(known, e, ex_scale(0.5, ex_replace(lifted, X, ex_scale(2, X))), x,
                    "perspective");
}

static void test_rewriting_keeps_the_value(void **state) {
  (void)state;
  for_random_expressions(check_rewritings);
}

static void check_derivative(facts known, expr e, double x) {
  expr cases = split_cases(known, e, X);
  if (!cases)
    return;
  double slope = value_at(known, derivative(cases, X), X, x);
  double difference = (value_at(known, e, X, x + 1e-7) - value_at(known, e, X, x - 1e-7)) / 2e-7;
  assert_near(slope, difference, 1e-5 * (1 + fabs(slope)));
}

static void test_derivatives_match_differences(void **state) {
  (void)state;
  for_random_expressions(check_derivative);
}

static void check_signs(facts known, expr e, double x) {
  double value = value_at(known, e, X, x);
  if ((is_nonnegative(known, e) && value < 0) || (is_nonnegative(known, ex_neg(e)) && value > 0))
    fail_msg("%s is %g at %g, against a proof of its sign", expr_in_ascii(e), value, x);
}

static void test_proofs_of_sign_hold(void **state) {
  (void)state;
  for_random_expressions(check_signs);
}

static void test_elementary_functions(void **state) {
  (void)state;
  static const struct {
    expr (*symbolic)(expr);
    double (*numeric)(double);
  } functions[] = {
      {ex_log1p, log1p}, {ex_expm1, expm1}, {ex_cosh, cosh}, {ex_sinh, sinh}, {ex_tanh, tanh}};
  static const double points[] = {-0.9, -1e-30, 1e-9, 0.3, 5, 700};
  facts known = with_param();
  for (size_t k = 0; k < COUNT_OF(functions); k++)
    for (size_t j = 0; j < COUNT_OF(points); j++) {
      double expected = functions[k].numeric(points[j]);
      expr stable = stabilise(known, functions[k].symbolic(X), X);
      assert_near(value_at(known, stable, X, points[j]), expected, 1e-15 * fabs(expected));
      assert_near(functions[k].symbolic(ex_number(points[j]))->number, expected, 0);
    }
}

static void test_constructors_simplify(void **state) {
  (void)state;
  expr a = ex_param("a"), one = ex_number(1);
  assert_ptr_equal(ex_add(X, a), ex_add(a, X));
  assert_ptr_equal(ex_sub(ex_add(X, a), X), a);
  assert_ptr_equal(ex_div(ex_mul(X, a), a), X);
  assert_ptr_equal(ex_raise(ex_raise(a, 0.5), 2), a);
  assert_ptr_equal(ex_raise(ex_raise(a, 2), 0.5), ex_abs(a));
  assert_ptr_equal(ex_raise(ex_number(sqrt(0.01)), 2), ex_number(0.01));
  assert_ptr_equal(ex_mul(ex_exp(X), ex_exp(ex_neg(X))), one);
  assert_ptr_equal(ex_exp(ex_scale(2, ex_log(X))), ex_mul(X, X));
  assert_ptr_equal(ex_max(X, ex_neg(X)), ex_abs(X));
  assert_ptr_equal(ex_min(ex_add(X, one), X), X);
}

static void assert_limit(expr e, double end, int side, const char *expected) {
  expr found = limit(with_param(), e, X, ex_number(end), side);
  assert_string_equal(found ? expr_in_ascii(found) : "unknown", expected);
}

static void test_limits(void **state) {
  (void)state;
  expr one = ex_number(1), a = ex_param("a"), softplus = ex_log(ex_add(one, ex_exp(X)));
  assert_limit(ex_mul(X, ex_log(X)), 0, 1, "0");
  assert_limit(ex_log(X), 0, 1, "-inf");
  assert_limit(ex_sub(softplus, X), INFINITY, -1, "0");
  assert_limit(softplus, -INFINITY, 1, "0");
  assert_limit(ex_sub(ex_raise(ex_add(ex_mul(X, X), ex_mul(a, X)), 0.5), X), INFINITY, -1, "a/2");
  assert_limit(ex_div(ex_sub(ex_exp(X), one), X), 0, -1, "1");
  assert_limit(ex_mul(X, ex_log(ex_add(one, ex_div(a, X)))), INFINITY, -1, "a");
  assert_limit(ex_sub(ex_exp(ex_mul(X, X)), ex_exp(X)), INFINITY, -1, "inf");
  assert_limit(ex_tanh(X), -INFINITY, 1, "-1");
  assert_limit(ex_sub(X, ex_log(ex_cosh(X))), INFINITY, -1, "log 2");
  assert_limit(ex_log(ex_neg(X)), INFINITY, -1, "unknown");
}

static void test_an_undecided_sign_becomes_a_condition(void **state) {
  (void)state;
  facts known = with_param();
  expr room = ex_sub(ex_number(1), ex_param("a"));
  assert_false(is_positive(known, room));
  assert_int_equal(decide_sign(known, room), 1);
  assert_true(is_positive(known, room));
  assert_int_equal(known.given->condition_count, 1);
  assert_true(known.given->conditions->hi == 1 && known.given->conditions->hi_open);
  assert_false(require(known, ex_neg(ex_param("a")), false));
}

int main(void) {
  const struct CMUnitTest tests[] = {
      cmocka_unit_test(test_constructors_simplify),
      cmocka_unit_test(test_rewriting_keeps_the_value),
      cmocka_unit_test(test_derivatives_match_differences),
      cmocka_unit_test(test_proofs_of_sign_hold),
      cmocka_unit_test(test_elementary_functions),
      cmocka_unit_test(test_limits),
      cmocka_unit_test(test_an_undecided_sign_becomes_a_condition),
  };
  return cmocka_run_group_tests(tests, enter_scratch, leave_scratch);
}
