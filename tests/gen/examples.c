/* Values that are known from elsewhere. */
#include "compiled.h"

#define LOSS(formula) "separable { value = function(r) return " formula " end }"

void test_perspective_polars_have_closed_forms(void **state) {
  (void)state;
  static const char *const functions[] = {
      "3 * gaussian()",
      LOSS("abs(r)^1.5"),
      LOSS("r^4") " / 2",
      LOSS("exp(r)"),
      "separable { value = function(r) return 1 / r end, domain = {0, inf} }",
      "nonnegative(huber(2))",
      "plq { W = {{1, 1}, {-1, 0}}, w = {1, 2}, L = {{1, 0.3}, {0, 1}}, offset = {0.1, 0} }",
  };
  for (size_t k = 0; k < COUNT_OF(functions); k++) {
    compiled *c = compile(functions[k]);
    draw_data(c, NAN);
    assert_true(prepare(c, 0));
    assert_true(check_printed_polar(c));
    discard(c);
  }
}

/* Found numerically from the definition. The largest of the entries' own values, which the paper
 * gives for a sum, would be 1/2 for the first. */
void test_known_perspective_polars(void **state) {
  (void)state;
  static const struct {
    const char *function;
    vector z;
    double at_minus_1, at_minus_8;
  } examples[] = {
      {"square()", {1, 1}, 1, 0.125},
      {"huber(2)", {1, -3}, 5, 1.5},
      {"plq { W = {{1}, {-1}}, w = {1, 1}, L = {{sqrt(2)}} }", {1, -3}, 10, 3},
      {"quantile(0.25)", {1, -3}, 4, 4},
      {"vapnik(0.5)", {1, -3}, INFINITY, 3},
      {"elastic_net(0.5)", {1, -3}, 2.7084974, 0.8644713},
  };
  for (size_t k = 0; k < COUNT_OF(examples); k++) {
    compiled *c = compile(examples[k].function);
    assert_true(prepare(c, 2));
    assert_near(1 / perspective_polar(c, examples[k].z, -1), 1 / examples[k].at_minus_1, 1e-7);
    assert_near(perspective_polar(c, examples[k].z, -8), examples[k].at_minus_8, 1e-7);
    discard(c);
  }
}

typedef struct sample {
  const char *function;
  double b, x, value;
} sample;

static void check_values(const sample *known, size_t count, double tolerance) {
  compiled *c = NULL;
  for (const sample *s = known; s < known + count; s++) {
    if (s->function && c)
      discard(c);
    c = s->function ? compile(s->function) : c;
    c->b[0] = s->b;
    assert_true(prepare(c, 1));
    assert_near(c->h.kernels.value(&c->h, &s->x), s->value, tolerance * s->value);
  }
  discard(c);
}

void test_catalogue_values(void **state) {
  (void)state;
  const sample known[] = {
      {"square()", 0, -3, 4.5},
      {"huber(2)", 0, 1, 0.5},
      {NULL, 0, -5, 8},
      {"quantile(0.25)", 0, 2, 0.5},
      {NULL, 0, -2, 1.5},
      {"quantile_huber(0.25, 2)", 0, -1, 0.25},
      {NULL, 0, 1, 0.1875},
      {"vapnik(0.5)", 0, -2, 1.5},
      {NULL, 0, 0.3, 0},
      {"hinge()", 0, 2, 2},
      {NULL, 0, -2, 0},
      {"squared_hinge()", 0, 3, 4.5},
      {NULL, 0, -3, 0},
      {"elastic_net(0.25)", 0, -2, 2},
      {"gaussian()", 1, 4, 4.5},
      {"poisson()", 3, 2, exp(2) - 6 + 3 * log(3) - 3},
      {NULL, 0, 1, exp(1)},
      {"bernoulli()", 0.25, 1, log(1 + exp(1)) - 0.25 + 0.25 * log(0.25) + 0.75 * log(0.75)},
      {NULL, 1, 0, log(2)},
  };
  check_values(known, COUNT_OF(known), 1e-14);
}

static double prox_of(compiled *c, double b, double theta, double p) {
  c->b[0] = b;
  assert_true(prepare(c, 1));
  return prox_at(c, theta, NULL, &p).x[0];
}

void test_extreme_arguments(void **state) {
  (void)state;
  const sample known[] = {
      {LOSS("sqrt(1 + r^2) - 1"), 0, 1e-9, 0.5e-18},
      {NULL, 0, -1e200, 1e200},
      {LOSS("log((exp(r) + exp(-r)) / 2)"), 0, -1e-9, 0.5e-18},
      {NULL, 0, 1e4, 1e4 - log(2)},
      {LOSS("exp(r) - r - 1"), 0, 1e-12, 0.5e-24},
      {LOSS("abs(r) - log(1 + abs(r))"), 0, -1e-12, 0.5e-24},
      {LOSS("cosh(r) - 1"), 0, 1e-9, 0.5e-18},
      {NULL, 0, -700, cosh(700)},
      {LOSS("log(cosh(r))"), 0, 1e300, 1e300},
      {LOSS("sinh(r)^2"), 0, 1e-12, 1e-24},
      {NULL, 0, 300, pow(sinh(300), 2)},
      {"gaussian()", 1e9, 1e9 + 1, 0.5},
      {"poisson()", 0, -700, exp(-700)},
      {NULL, 1, 1e-6, 0.5e-12 + 1e-18 / 6},
      {"bernoulli()", 1, 700, exp(-700)},
      {NULL, 0, -700, exp(-700)},
      {NULL, 0, 1e300, 1e300},
      {NULL, 1, -1e300, 1e300},
      {NULL, 0.5, 1e-6, 1e-12 / 8},
  };
  check_values(known, COUNT_OF(known), 1e-9);
  compiled *c = compile("bernoulli()");
  double x = prox_of(c, 1, 1e100, 0);
  assert_near(x, 1e100 * exp(-x), 1e-12 * x);
  assert_near(conjugate_value(c, (vector){-1e-20}), 1e-20 * (log(1e-20) - 1), 1e-30);
  discard(c);
  c = compile(LOSS("r * sinh(r)"));
  x = prox_of(c, 0, 1, 1e250);
  assert_near(sinh(x) + x * cosh(x), 1e250, 1e240);
  discard(c);
  c = compile("poisson()");
  assert_near(prox_of(c, 0, 1, 1e12), log(1e12 - log(1e12)), 1e-13);
  assert_near(prox_of(c, 1e12, 1e100, -5), log(1e12), 1e-13);
  assert_near(conjugate_value(c, (vector){1e-3}), 1e-3 * log(1e12), 1e-14);
  discard(c);
}

/* Each function as the weight of r^2 at r = 1, at params where its plain formula fails. */
void test_elementary_functions_of_params(void **state) {
  (void)state;
  const struct {
    const char *formula;
    double param, value;
  } known[] = {
      {"log1p(p)", 1e-20, 1e-20}, {"expm1(p)", 1e-20, 1e-20},
      {"sinh(p)", 1e-20, 1e-20},  {"tanh(p)", 1e-20, 1e-20},
      {"tanh(p)", 1e3, 1},        {"cosh(p)", -300, cosh(300)},
      {"1 + xlogy(p, p)", 0, 1},  {"1 + xlogy(p, p / 2)", 2 * exp(1), 1 + 2 * exp(1)},
  };
  for (size_t k = 0; k < COUNT_OF(known); k++) {
    compiled *c = compile(pool_format("separable { value = function(r) local p = param('p', 1) "
                                      "return (%s) * r^2 end }",
                                      known[k].formula));
    draw_data(c, known[k].param);
    assert_true(prepare(c, 1));
    assert_near(c->h.kernels.value(&c->h, (vector){1}), known[k].value, 1e-14 * known[k].value);
    discard(c);
  }
}

static void assert_data_refused(const char *constraint, double param, double b, size_t size,
                                const char *message) {
  compiled *c = compile(constraint);
  draw_data(c, param);
  c->b[size - 1] = b;
  assert_false(prepare(c, size));
  assert_contains(pool_format("%s %s", c->error.subject, c->error.message), message);
  assert_int_equal(c->error.row, *message == 'b' ? size - 1 : PG_NO_INDEX);
  discard(c);
}

void test_checks_of_data(void **state) {
  (void)state;
  assert_data_refused("poisson()", 0, -1, 3, "b must not be negative");
  assert_data_refused("bernoulli()", 0, -1, 3,
                      "b must lie in [0, 1]; for labels of -1 and 1, write 0");
  assert_data_refused("bregman { phi = function(t) return -log(t) end, domain = {0, inf} }", 0, 0,
                      2, "b must be positive");
  assert_data_refused("huber(param('delta', 1))", -1, 0, 1, "delta must not be negative");
  assert_data_refused("huber(param('delta'))", NAN, 0, 1, "delta must be set to a finite number");
  assert_data_refused("quantile(param('tau', 0.5))", 1.5, 0, 1, "tau must lie in [0, 1]");
  assert_data_refused("param('c', 2) * norm2()", 0, 0, 1, "c must be positive");
  assert_data_refused("exp(param('c', 2)) * norm2()", 1e3, 0, 1,
                      "exp(c) must be positive, and must be finite");
  assert_data_refused("nuclear(2, 2)", 0, 0, 5, "A must have 4 rows");
  assert_data_refused("plq { L = {{1, 1}, {0, 1}} }", 0, 0, 3, "A must have a multiple of 2 rows");
  assert_data_refused(LOSS("abs(r)^param('p', 2)"), 0.5, 0, 1, "p must be more than 1");
  assert_data_refused(LOSS("r^2 + param('c', 1)"), -1, 0, 1,
                      "params must not make the loss negative");
  assert_data_refused(LOSS("r^4 + param('c', 1) * r^2 + 9"), -1, 0, 1,
                      "params must keep the function convex");
}
