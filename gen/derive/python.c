#include "derive/python.h"

#include "expr/display.h"

#include <math.h>
#include <string.h>

/* No name in a spec begins with pg_. */
const char *input_in_python(const char *name) {
  static const char *const own[] = {"cp",        "np",         "data", "dual",
                                    "lam",       "label",      "rank", "constraints",
                                    "TypeError", "ValueError", NULL};
  const char *const *lists[] = {own, reserved_letters};
  for (size_t k = 0; k < 2; k++)
    for (const char *const *taken = lists[k]; *taken; taken++)
      if (strcmp(*taken, name) == 0)
        return pool_format("pg_%s", name);
  return name;
}

static const char *symbol_in_python(expr e) {
  if (symbol_of(e)->input)
    return input_in_python(symbol_of(e)->input);
  return strcmp(e->name, "lambda") == 0 ? "lam" : e->name;
}

static const char *number_in_python(double value) {
  if (isinf(value))
    return value < 0 ? "-np.inf" : "np.inf";
  text digits = {0};
  text_add_number(&digits, value);
  return pool_take(&digits);
}

static bool is_reciprocal(expr e) {
  return e->kind == EX_POWER && ex_coefficient(e->args[1]) < 0;
}

static strength strength_of(expr e) {
  if (e->kind == EX_SUM || ex_coefficient(e) < 0)
    return BINDS_AS_SUM;
  if (operation_of(e))
    return operation_of(e)->is_infix ? BINDS_AS_SERIES : BINDS_AS_ONE;
  if (e->kind == EX_PRODUCT || is_reciprocal(e))
    return BINDS_AS_PRODUCT;
  return e->kind == EX_POWER ? BINDS_AS_POWER : BINDS_AS_ONE;
}

static const char *argument_in_python(expr e, strength least, bool always) {
  if (is_operation(e, OP_ENTRY))
    e = slot_of(e, 'x');
  return pool_format(always || strength_of(e) < least ? "(%s)" : "%s", python(e));
}

static const char *factors_in_python(expr_list factors) {
  text out = {0};
  for (size_t k = 0; k < factors.count; k++)
    text_format(&out, "%s%s", k ? " * " : "",
                argument_in_python(factors.at[k], BINDS_AS_PRODUCT, false));
  return factors.count ? pool_take(&out) : "1";
}

static bool is_array(expr e) {
  return free_index(e) || length_of(e);
}

static size_t count_arrays(expr product) {
  expr_list factors = ex_factors(product);
  size_t count = 0;
  for (size_t k = 0; k < factors.count; k++)
    count += is_array(factors.at[k]);
  return count;
}

/* The size of a term. Between two arrays, CVXPY takes * for a matrix product. */
static const char *term_in_python(expr summand) {
  expr known = known_factors(summand), unknown = unknown_factors(summand);
  if (has_unknown(summand) && count_arrays(known) + is_array(unknown) > 1)
    return pool_format("cp.multiply(%s, %s)", term_in_python(known), python(unknown));
  if (summand->kind == EX_NUMBER)
    return number_in_python(fabs(summand->number));
  fraction f = display_fraction(summand, 0);
  if (f.below.count == 0)
    return f.above.count == 1 && f.above.at[0]->kind != EX_SUM ? python(f.above.at[0])
                                                               : factors_in_python(f.above);
  return pool_format(f.below.count > 1 ? "%s / (%s)" : "%s / %s", factors_in_python(f.above),
                     factors_in_python(f.below));
}

static const char *sum_in_python(expr e) {
  expr_list terms = display_terms(e);
  text out = {0};
  for (size_t k = 0; k < terms.count; k++) {
    bool negative = ex_coefficient(terms.at[k]) < 0;
    if (k > 0)
      text_add(&out, negative ? " - " : " + ");
    else
      text_add(&out, negative ? "-" : "");
    text_add(&out, term_in_python(terms.at[k]));
  }
  return pool_take(&out);
}

static const char *call_in_python(expr e) {
  static const char *const names[] = {[EX_ABS] = "abs",
                                      [EX_EXP] = "exp",
                                      [EX_LOG] = "log",
                                      [EX_MIN] = "minimum",
                                      [EX_MAX] = "maximum"};
  const char *first = python(e->args[0]);
  if (e->count == 1)
    return pool_format("np.%s(%s)", names[e->kind], first);
  return pool_format("np.%s(%s, %s)", names[e->kind], first, python(e->args[1]));
}

const char *python(expr e) {
  switch (e->kind) {
  case EX_PARAM:
    return input_in_python(e->name);
  case EX_VARIABLE:
    return symbol_in_python(e);
  case EX_OPERATION:
    if (is_operation(e, OP_TOTAL) && !has_unknown(e))
      return pool_format("np.sum(%s)", python(slot_of(e, 'x')));
    return fill_pattern(operation_of(e)->cvxpy, e, argument_in_python);
  case EX_NUMBER:
  case EX_SUM:
  case EX_PRODUCT:
    return sum_in_python(e);
  case EX_POWER:
    if (is_reciprocal(e))
      return sum_in_python(e);
    return pool_format("%s ** %s", argument_in_python(e->args[0], BINDS_AS_ONE, false),
                       argument_in_python(e->args[1], BINDS_AS_ONE, false));
  case EX_SELECT:
    return pool_format("np.where(%s < %s, %s, %s)", python(e->args[0]), python(e->args[1]),
                       python(e->args[2]), python(e->args[3]));
  default:
    return call_in_python(e);
  }
}
