/* Arithmetic on params and traced variables. Whatever it needs of params becomes a condition. */
#include "expr/algebra.h"
#include "expr/elementary.h"
#include "expr/tex.h"
#include "spec/script.h"

#include <math.h>
#include <string.h>

enum { DEEPEST_EXPRESSION = 24 };

static bool is_not_finite(expr e) {
  return !isfinite(e->number);
}

static int push_result(lua_State *L, expr e) {
  if (e->kind == EX_NUMBER) {
    lua_pushnumber(L, e->number);
    return 1;
  }
  if (e->size > LARGEST_EXPRESSION || e->depth > DEEPEST_EXPRESSION)
    refuse(L, "an expression is beyond the limit of %d parts or of %d levels", LARGEST_EXPRESSION,
           DEEPEST_EXPRESSION);
  if (ex_find(e, is_not_finite))
    refuse(L, "an expression holds a number that is not finite");
  push_value(L, AN_EXPRESSION, e);
  return 1;
}

static expr operand(lua_State *L, int index) {
  return read_expr(L, index, "an operand");
}

static bool is_of_params(expr e) {
  return e->has_param && !e->has_variable;
}

static expr positive(lua_State *L, expr e, bool strictly) {
  if (is_of_params(e) && !require(facts_of(L), e, strictly))
    refuse(L, "%s must %s", expr_in_ascii(e), strictly ? "be positive" : "not be negative");
  return e;
}

static expr nonzero(lua_State *L, expr e) {
  expr constant = ex_number(1);
  expr_list factors = ex_factors(e);
  for (size_t k = 0; k < factors.count; k++)
    constant = factors.at[k]->has_variable ? constant : ex_mul(constant, factors.at[k]);
  if (is_of_params(constant) && decide_sign(facts_of(L), constant) == 0)
    refuse(L, "division by %s, which is zero by default", expr_in_ascii(constant));
  return e;
}

static bool has_function(lua_State *L) {
  for (int k = 1; k <= lua_gettop(L); k++)
    if (to_value(L, k, A_FUNCTION))
      return true;
  return false;
}

static int add(lua_State *L) {
  if (has_function(L))
    return push_sum(L);
  expr a = operand(L, 1);
  return push_result(L, ex_add(a, operand(L, 2)));
}

static int subtract(lua_State *L) {
  if (has_function(L))
    refuse(L, "functions can be added but not subtracted, since the result must be convex");
  expr a = operand(L, 1);
  return push_result(L, ex_sub(a, operand(L, 2)));
}

static int negate(lua_State *L) {
  return push_result(L, ex_neg(operand(L, 1)));
}

static int multiply(lua_State *L) {
  for (int index = 1; index <= 2; index++)
    if (to_value(L, index, A_FUNCTION))
      return push_scaled(L, index, read_finite(L, 3 - index, "the factor of a function"));
  expr a = operand(L, 1);
  return push_result(L, ex_mul(a, operand(L, 2)));
}

static int divide(lua_State *L) {
  if (to_value(L, 1, A_FUNCTION))
    return push_scaled(L, 1, ex_raise(nonzero(L, read_finite(L, 2, "a divisor")), -1));
  expr a = operand(L, 1);
  return push_result(L, ex_div(a, nonzero(L, operand(L, 2))));
}

static int raise_to_power(lua_State *L) {
  expr base = operand(L, 1), exponent = operand(L, 2);
  if (!ex_is_integer(exponent))
    positive(L, base, !(exponent->number > 0));
  else if (exponent->number < 0)
    nonzero(L, base);
  return push_result(L, ex_pow(base, exponent));
}

static int compare(lua_State *L) {
  refuse(L, "a param or a traced argument cannot be compared, because it has no value yet; "
            "use min, max or abs in place of a branch");
}

static int show(lua_State *L) {
  expr e = to_value(L, 1, AN_EXPRESSION);
  lua_pushstring(L, e ? expr_in_ascii(e) : describe(L, 1));
  return 1;
}

static int find_method(lua_State *L) {
  if (lua_type(L, 2) != LUA_TSTRING || strcmp(lua_tostring(L, 2), "of") != 0)
    refuse(L, "%s has no fields; the one method is f:of(map)", describe(L, 1));
  lua_pushcfunction(L, compose);
  return 1;
}

const luaL_Reg operators[] = {
    {"__add", add},    {"__sub", subtract},       {"__unm", negate},        {"__mul", multiply},
    {"__div", divide}, {"__pow", raise_to_power}, {"__lt", compare},        {"__le", compare},
    {"__eq", compare}, {"__tostring", show},      {"__index", find_method}, {NULL, NULL},
};

static int take_root(lua_State *L) {
  return push_result(L, ex_raise(positive(L, operand(L, 1), false), 0.5));
}

static int take_log(lua_State *L) {
  return push_result(L, ex_log(positive(L, operand(L, 1), true)));
}

static int take_exp(lua_State *L) {
  return push_result(L, ex_exp(operand(L, 1)));
}

static int take_abs(lua_State *L) {
  return push_result(L, ex_abs(operand(L, 1)));
}

static int take_log1p(lua_State *L) {
  expr a = operand(L, 1);
  positive(L, ex_add(ex_number(1), a), true);
  return push_result(L, ex_log1p(a));
}

static int take_expm1(lua_State *L) {
  return push_result(L, ex_expm1(operand(L, 1)));
}

static int take_cosh(lua_State *L) {
  return push_result(L, ex_cosh(operand(L, 1)));
}

static int take_sinh(lua_State *L) {
  return push_result(L, ex_sinh(operand(L, 1)));
}

static int take_tanh(lua_State *L) {
  return push_result(L, ex_tanh(operand(L, 1)));
}

/* Params may make y zero only if they make x zero too. */
static int take_xlogy(lua_State *L) {
  expr x = operand(L, 1), y = operand(L, 2);
  facts known = facts_of(L);
  if (ex_is(x, 0))
    return push_result(L, x);
  if (is_of_params(x) && is_of_params(y) &&
      is_positive(known, ex_div(factor(known, y), factor(known, x))))
    return push_result(L, refine(known, ex_guarded_xlogy(x, positive(L, y, false))));
  return push_result(L, ex_mul(x, ex_log(positive(L, y, true))));
}

static int fold(lua_State *L, expr (*join)(expr, expr)) {
  for (int k = 2, count = lua_gettop(L); k <= count; k++) {
    expr so_far = operand(L, 1);
    push_result(L, join(so_far, operand(L, k)));
    lua_replace(L, 1);
  }
  return push_result(L, operand(L, 1));
}

static int take_min(lua_State *L) {
  if (has_function(L))
    refuse(L, "the least of functions is not convex; max(f, g) and f + g are");
  return fold(L, ex_min);
}

static int take_max(lua_State *L) {
  return has_function(L) ? push_maximum(L) : fold(L, ex_max);
}

const word arithmetic_words[] = {
    {"sqrt", "x", "the square root", take_root, NULL},
    {"log", "x", "the natural logarithm", take_log, NULL},
    {"exp", "x", "the exponential", take_exp, NULL},
    {"log1p", "x", "log(1 + x), also for a tiny x", take_log1p, NULL},
    {"expm1", "x", "exp(x) - 1, also for a tiny x", take_expm1, NULL},
    {"xlogy", "x, y", "x log(y), which is 0 where x is", take_xlogy, NULL},
    {"cosh", "x", "the hyperbolic cosine", take_cosh, NULL},
    {"sinh", "x", "the hyperbolic sine", take_sinh, NULL},
    {"tanh", "x", "the hyperbolic tangent", take_tanh, NULL},
    {"abs", "x", "the magnitude", take_abs, NULL},
    {"min", "x, ...", "the least", take_min, NULL},
    {"max", "x, ...", "the greatest", take_max, NULL},
    {0},
};
