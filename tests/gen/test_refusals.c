/* A spec that breaks an assumption is refused at its line, with the reason. */
#include "scratch.h"

#define LOSS(body) "separable { value = function(r) " body " end }"
#define PHI(body, domain) "bregman { phi = function(t) " body " end, domain = " domain " }"

typedef struct refusal {
  const char *source, *cause;
} refusal;

static void assert_constraints_refused(const refusal *cases, size_t count) {
  for (size_t k = 0; k < count; k++)
    assert_refused(pool_format("\n\n%s", with_constraint(cases[k].source)),
                   "spec.lua:3: ", cases[k].cause);
}

static void test_plq_assumptions(void **state) {
  (void)state;
  static const refusal cases[] = {
      {"plq { W = {{1}}, w = {-1} }", "must contain the origin, but w[1] = -1"},
      {"plq { W = {{1}}, w = {param('d', -1)} }", "must contain the origin"},
      {"plq { W = {{1}, {-1}}, w = {1} }", "W has 2 rows but w has 1"},
      {"plq { W = {{1, 0}}, w = {1}, L = {{1}} }", "W has 2 columns but L has 1"},
      {"plq { W = {{1, 0}, {1}}, w = {1, 1} }", "W[2] has 1 entries but W[1] has 2"},
      {"plq { W = {1, -1}, w = {1, 1} }", "must be a list of rows"},
      {"plq { L = {{1}, {1}} }", "L has 2 rows"},
      {"plq { B = {{1, 2}, {2, 4}}, L = {{1, 1}} }", "linearly independent"},
      {"plq { B = {{1}, {1}}, offset = {0, 1} }", "infinite for every r"},
      {"plq { L = {{0 / 0}} }", "L[1][1] is not a number"},
      {"plq { offset = {1, nil, 2} }", "must be a list"},
      {"huber(-1)", "huber: the argument must not be negative, and is -1"},
      {"quantile(param('tau', 2))", "tau must lie in [0, 1], and is 2 by default"},
      {"huber()", "it takes (d), and was given 0"},
      {"huber(inf)", "must be finite"},
  };
  assert_constraints_refused(cases, COUNT_OF(cases));
}

#define OF_FIT(body) "loss { value = function(v, b) " body " end }"

static void test_losses_and_weights(void **state) {
  (void)state;
  static const refusal cases[] = {
      {OF_FIT("return log(1 + (v - b)^2)"), "not convex"},
      {OF_FIT("return (v - b)^2 - 1"), "the loss is negative"},
      {OF_FIT("return exp(b == 1 and -v or v)"), "does not depend on b"},
      {OF_FIT("return (v - b)^2 * (b == 0 and 2 or 1)"), "must not branch"},
      {OF_FIT("return v^2 + sqrt(b - vector('n') - 1000) + log(vector('n'))"), "found no data"},
      {"weighted(norm2(), vector('w'))", "norm2 is not a sum over entries"},
      {"weighted(group_norm({1, 2}), vector('w'))", "group_norm(labels, weights)"},
      {"group_norm({1, 2}, {1, 2})", "with that of its group for each entry"},
      {"group_norm(vector('w'), vector('w'))", "both the labels and the weights"},
      {"weighted(square(), {1, 2})", "must be a vector(...), not a table"},
      {"weighted(weighted(square(), vector('u')), vector('w'))", "has weights already"},
      {"weighted(norm1({1, 2}), vector('w'))", "has weights already"},
      {"weighted(plq { L = {{1, 1}, {0, 1}} }, vector('w'))", "blocks of one entry"},
  };
  assert_constraints_refused(cases, COUNT_OF(cases));
}

static void test_smooth_assumptions(void **state) {
  (void)state;
  static const refusal cases[] = {
      {LOSS("return log(1 + r^2)"), "not convex: its second derivative"},
      {LOSS("return 1 - exp(-r^2)"), "not convex"},
      {LOSS("return min(r^2, 1)"), "not convex: its slope falls at"},
      {LOSS("return 1 / (r - 0.3)^2"), "not convex"},
      {LOSS("return abs(r - 0.3) + r^2"), "corner at 0.3"},
      {LOSS("return abs(r)"), "corner at 0"},
      {LOSS("return abs(r) + (r - 2)^2"), "corner at 0;"},
      {LOSS("return abs(r) + max(r - 1, 0) + r^2"), "corner at 1"},
      {LOSS("return r^2 - abs(r) + 1"), "not convex"},
      {LOSS("return abs(r) + r^2 - 1"), "the loss is negative"},
      {LOSS("return r^2 - 1"), "the loss is negative: it is -1 at 0"},
      {LOSS("return (r - 1000.3)^2 - 1e-3"), "the loss is negative"},
      {LOSS("return exp(r) - 1e-6"), "negative"},
      {LOSS("return r"), "must not be affine"},
      {LOSS("return 1"), "does not depend on its argument"},
      {LOSS("return r * log(r)"), "not defined at -1; give the interval"},
      {LOSS("return"), "what the function returns must be a number"},
      {PHI("return log(t)", "{0, inf}"), "phi is not convex"},
      {PHI("return max(t, 0)^2", "{-inf, inf}"), "strictly convex"},
      {PHI("return t^2", "{1, 0}"), "lo < hi"},
      {PHI("return -log(t)", "{-1, inf}"), "not defined"},
  };
  assert_constraints_refused(cases, COUNT_OF(cases));
}

static void test_branches_on_symbols(void **state) {
  (void)state;
  static const refusal cases[] = {
      {LOSS("if r < 0 then return 0 end return r^2"), "cannot be compared"},
      {LOSS("if r == 0 then return 1 end return r^2"), "with the number 0 the function gives 1"},
      {LOSS("if r ~= 17.3 then return r^2 end return 0"), "with the number 17.3"},
      {LOSS("if type(r) == 'number' then return r^4 end return r^2"), "must not branch"},
      {LOSS("return sqrt(r)^4"), "must not branch"},
      {PHI("if t == 0 then return 5 end return t * log(t)", "{0, inf}"), "with the number 0"},
      {"param('d', 1) > 0 and norm2()", "cannot be compared"},
      {LOSS("return huber(r)"), "must not depend on the argument"},
  };
  assert_constraints_refused(cases, COUNT_OF(cases));
  spec_free(load_source(
      with_constraint(PHI("if t == 0 then return 0 end return t * log(t)", "{0, inf}"))));
}

static void test_gauges_and_rules(void **state) {
  (void)state;
  static const refusal cases[] = {
      {"norm1 { 1, -1 }", "weights[2] must not be negative"},
      {"norm1(nil)", "must be a table or a vector"},
      {"sorted_norm1 { 1, 2 }", "must not increase"},
      {"group_norm { 1, 1.5 }", "labels[2] must be a whole number"},
      {"nuclear(2, 0)", "whole number from 1"},
      {"nuclear(1e5, 1e5)", "fewer than 2^31"},
      {"nuclear(2, 3), rows = 5", "rows is 5, but nuclear needs 6"},
      {"nonnegative(hinge())", "must ignore the signs"},
      {"margin(poisson())", "function of the residual"},
      {"-2 * norm2()", "must be positive"},
      {"norm2", "call it"},
      {"norm2(), objective = poisson()", "the objective cannot depend on b"},
      {"norm2(), intercept = 1", "true or false"},
      {"norm2(), real = 'single'", "\"double\" or \"float\""},
      {"huber(param('d', 1) + param('d', 2))", "declared already"},
      {"huber(1 / param('d', 0))", "division by d"},
      {"huber(sqrt(param('d', -1)))", "d must not be negative"},
  };
  assert_constraints_refused(cases, COUNT_OF(cases));
}

static void test_sums_maxima_and_maps(void **state) {
  (void)state;
  static const refusal cases[] = {
      {"norm1() - norm2()", "added but not subtracted"},
      {"norm1() + 1", "what is added to a function must be a function"},
      {"min(norm1(), norm2())", "not convex"},
      {"max(norm1(), norm2() + huber(1))", "norm2() + huber(1) is not one"},
      {"max(norm1(), 1)", "must be a function"},
      {"poisson():of(difference())", "cannot take :of"},
      {"(norm1() + margin(hinge())):of(difference())", "margin pairs each entry"},
      {"margin(hinge():of(difference()))", "with no map"},
      {"norm1():of(vector('v'))", "must be a map such as difference()"},
      {"norm1().of(difference())", "after a colon"},
      {"norm1():off(difference())", "the one method is f:of(map)"},
      {"difference()", "must be a function such as norm1(), not a map"},
      {"norm1():of(difference(0))", "whole number from 1"},
      {"norm1():of(difference(53))", "at most 52"},
      {"norm1(vector('D')):of(matrix('D'))", "declared already"},
      {"nonnegative(norm1():of(difference()))", "bounds(0, inf)"},
      {"weighted(max(norm1(), hinge()), vector('w'))", "max is not a sum"},
      {"weighted(total_variation(2, 2), vector('w'))", "total_variation is not a sum"},
      {"weighted(square() + norm1():of(difference()), vector('w'))",
       "as long as both the rows of A and the rows of A, less 1"},
      {"norm1(vector('w')) + group_norm(vector('w'))", "both the labels"},
      {"norm2(), objective = norm1() + gaussian()", "the objective cannot depend on b"},
  };
  assert_constraints_refused(cases, COUNT_OF(cases));
}

#define SUBJECT_TO(list) "norm2(), subject_to = { " list " }"

static void test_further_constraints(void **state) {
  (void)state;
  static const refusal cases[] = {
      {SUBJECT_TO("bounds(0, inf), bounds(-1, 1)"), "only one bounds"},
      {SUBJECT_TO("bounds(1, 0)"), "lo must not be more than hi"},
      {SUBJECT_TO("bounds(inf, vector('hi'))"), "no x is within them"},
      {SUBJECT_TO("bounds({0}, 1)"), "or a vector(...), not a table"},
      {SUBJECT_TO("norm1()"), "subject_to[1] must be within"},
      {"norm2(), subject_to = bounds(0, 1)", "must be a list"},
      {SUBJECT_TO("within { " OF_FIT("return (v - b)^2") " }"), "loss belongs in the main"},
      {SUBJECT_TO("within { norm1(), sigma = -1 }"), "sigma must not be negative"},
      {SUBJECT_TO("within { norm1(), b = inf }"), "b must be finite"},
      {SUBJECT_TO("within { norm1(), a = difference() }"), "did you mean 'A'?"},
      {SUBJECT_TO("within { norm1(), difference() }"), "every entry needs a key"},
      {SUBJECT_TO("within { sigma = 1 }"), "its first entry must be a function"},
      {SUBJECT_TO("equal(1, difference())"), "must be a map"},
  };
  assert_constraints_refused(cases, COUNT_OF(cases));
}

static void test_sizes_and_limits(void **state) {
  (void)state;
  static const refusal cases[] = {
      {"norm1():of(difference(3)), rows = 3", "rows is 3, but difference(3) needs more than 3"},
      {"total_variation(2, 3), rows = 5", "rows is 5, but total_variation(2, 3) needs 6"},
      {"nuclear(2, 3):of(difference()), rows = 6", "make 5 entries of that, but nuclear needs 6"},
      {"norm1():of(matrix('D')), rows = 3, cols = 3", "leave out rows or cols"},
      {"total_variation(param('k'), 3), rows = 6, cols = 3", "must be plain numbers"},
  };
  assert_constraints_refused(cases, COUNT_OF(cases));
  static const refusal loops[] = {
      {"for _ = 1, 99 do f = f + f end", "limit of 24 parts"},
      {"for _ = 1, 22 do f = f + norm2() end", "25 functions"},
      {"for _ = 1, 99 do f = f:of(difference()) end", "limit of 24 maps"},
      {"f = f + f for _ = 1, 13 do f = f:of(difference()) end", "26 maps"},
      {"for k = 1, 9 do more[k] = within { f } end", "11 terms"},
  };
  for (size_t k = 0; k < COUNT_OF(loops); k++)
    assert_refused(pool_format("local f, more = norm1(), {} %s %s", loops[k].source,
                               with_constraint("f, subject_to = more")),
                   "spec.lua:1: ", loops[k].cause);
}

static void test_misspellings_get_a_suggestion(void **state) {
  (void)state;
  assert_refused(with_constraint("hubber(1)"),
                 "spec.lua:1: ", "unknown name 'hubber'; did you mean 'huber'?");
  assert_refused(with_constraint("plq { ofset = {1} }"), "spec.lua:1: ", "did you mean 'offset'?");
  assert_refused(
      "return problem {\n name = 'a',\n objective = norm1(),\n\n constriant = norm2(),\n}",
      "spec.lua:5: ", "unknown key 'constriant'; did you mean 'constraint'?");
  assert_refused("return problem { name = 'a', sigma = 1 }", "spec.lua:1: ", "the keys are name, ");
  assert_refused("local function loss()\n return huber(-1)\nend\nreturn loss()",
                 "spec.lua:2: ", "huber");
  assert_refused("local x = 1\nreturn problem {{", "spec.lua:2: ", "unexpected symbol");
  assert_refused("problem = 1", "spec.lua", "must end with return problem");
}

static void test_names_cannot_inject_or_collide(void **state) {
  (void)state;
  static const char *const names[] = {"a b",   "x); abort(", "a*/",   "1a", "_a",
                                      "a__b",  "int",        "class", "pg", "PG_x",
                                      "a\\0b", "a\\n#",      "",      "é",  "lambda"};
  for (size_t k = 0; k < COUNT_OF(names); k++) {
    assert_refused(with_constraint(pool_format("norm2(), name = '%s'", names[k])),
                   "spec.lua:1: ", "name");
    assert_refused(with_constraint(pool_format("huber(param('%s'))", names[k])),
                   "spec.lua:1: ", "name");
  }
  assert_refused(with_constraint("norm2(), name = 'Math'"), "spec.lua:1: ", "system header");
  assert_refused(with_constraint("huber(param('errno'))"), "spec.lua:1: ", "macro");
  assert_refused(with_constraint("huber(param('EOF'))"), "spec.lua:1: ", "macro");
  assert_refused("error('a\\27[2Jb')", "spec.lua:1: ", "a?[2Jb");
}

int main(void) {
  const struct CMUnitTest tests[] = {
      cmocka_unit_test(test_plq_assumptions),
      cmocka_unit_test(test_smooth_assumptions),
      cmocka_unit_test(test_losses_and_weights),
      cmocka_unit_test(test_branches_on_symbols),
      cmocka_unit_test(test_gauges_and_rules),
      cmocka_unit_test(test_sums_maxima_and_maps),
      cmocka_unit_test(test_further_constraints),
      cmocka_unit_test(test_sizes_and_limits),
      cmocka_unit_test(test_misspellings_get_a_suggestion),
      cmocka_unit_test(test_names_cannot_inject_or_collide),
  };
  return cmocka_run_group_tests(tests, enter_scratch, leave_scratch);
}
