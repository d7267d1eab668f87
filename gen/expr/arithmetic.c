/* The constructors. Each rule holds wherever the expression that it rewrites is defined. */
#include "expr/expr.h"

#include <float.h>
#include <math.h>
#include <stdlib.h>

static int by_monomial(expr a, expr b) {
  return ex_compare(ex_monomial(a), ex_monomial(b));
}

static int by_base(expr a, expr b) {
  return ex_compare(ex_base(a), ex_base(b));
}

/* Splices in the items of nested nodes of this kind. The sort is stable, so that numbers are
 * combined in the same order everywhere. */
static expr_list flatten(expr_list items, expr_kind kind, int (*order)(expr, expr)) {
  expr_list flat = {0};
  for (size_t k = 0; k < items.count; k++) {
    expr item = items.at[k];
    for (size_t j = 0; j < (item->kind == kind ? item->count : 1); j++) {
      expr next = item->kind == kind ? item->args[j] : item;
      list_add(&flat, next);
      size_t place = flat.count - 1;
      for (; place > 0 && order(flat.at[place - 1], next) > 0; place--)
        flat.at[place] = flat.at[place - 1];
      flat.at[place] = next;
    }
  }
  return flat;
}

static expr gather(expr_kind kind, expr_list items, double if_none) {
  if (items.count <= 1)
    return items.count ? items.at[0] : ex_number(if_none);
  return ex_node(kind, "", items.count, items.at);
}

expr ex_scale(double factor, expr a) {
  if (factor == 0 || ex_is(a, 0))
    return ex_number(0);
  if (factor == 1)
    return a;
  if (a->kind == EX_NUMBER)
    return ex_number(factor * a->number);
  expr_list items = {0};
  if (a->kind == EX_SUM) {
    for (size_t k = 0; k < a->count; k++)
      list_add(&items, ex_scale(factor, a->args[k]));
    return ex_sum(items);
  }
  double coefficient = factor * ex_coefficient(a);
  expr monomial = ex_monomial(a);
  if (coefficient == 0 || coefficient == 1)
    return coefficient == 0 ? ex_number(0) : monomial;
  expr_list rest = ex_factors(monomial);
  list_add(&items, ex_number(coefficient));
  for (size_t k = 0; k < rest.count; k++)
    list_add(&items, rest.at[k]);
  return gather(EX_PRODUCT, items, 1);
}

/* Coefficients that cancel but for their rounding, as in 0.1 + 0.2 - 0.3, cancel exactly. */
expr ex_sum(expr_list terms) {
  expr_list flat = flatten(terms, EX_SUM, by_monomial), collected = {0};
  for (size_t k = 0; k < flat.count;) {
    expr monomial = ex_monomial(flat.at[k]);
    double total = 0, magnitude = 0;
    for (; k < flat.count && ex_monomial(flat.at[k]) == monomial; k++) {
      total += ex_coefficient(flat.at[k]);
      magnitude += fabs(ex_coefficient(flat.at[k]));
    }
    if (!isfinite(total) && ex_is(monomial, 1))
      return ex_number(total);
    if (!isfinite(total) || fabs(total) > 2 * DBL_EPSILON * magnitude)
      list_add(&collected, ex_scale(total, monomial));
  }
  return gather(EX_SUM, collected, 0);
}

expr ex_product(expr_list factors) {
  expr_list flat = flatten(factors, EX_PRODUCT, by_base), collected = {0};
  expr coefficient = ex_number(1);
  bool settled = true;
  for (size_t k = 0; k < flat.count; k++) {
    expr factor = flat.at[k], base = ex_base(factor), exponent = ex_exponent(factor);
    if (factor->kind == EX_NUMBER) {
      coefficient = ex_scale(factor->number, coefficient);
      continue;
    }
    size_t first = k;
    while (k + 1 < flat.count && ex_base(flat.at[k + 1]) == base)
      exponent = ex_add(exponent, ex_exponent(flat.at[++k]));
    list_add(&collected, k > first ? ex_pow(base, exponent) : factor);
    settled &= k == first;
  }
  return ex_scale(coefficient->number,
                  settled ? gather(EX_PRODUCT, collected, 1) : ex_product(collected));
}

expr ex_add(expr a, expr b) {
  return ex_sum((expr_list){(expr[]){a, b}, 2});
}

expr ex_sub(expr a, expr b) {
  return ex_add(a, ex_neg(b));
}

expr ex_mul(expr a, expr b) {
  return ex_product((expr_list){(expr[]){a, b}, 2});
}

expr ex_div(expr a, expr b) {
  if (b->kind != EX_NUMBER || ex_is(a, 0))
    return ex_mul(a, ex_raise(b, -1));
  expr_list terms = ex_terms(a);
  for (size_t k = 0; k < terms.count; k++)
    terms.at[k] = ex_scale(ex_coefficient(terms.at[k]) / b->number, ex_monomial(terms.at[k]));
  return ex_sum(terms);
}

expr ex_neg(expr a) {
  return ex_scale(-1, a);
}

static bool is_even(expr e) {
  return e->kind == EX_NUMBER && fmod(e->number, 2) == 0;
}

static bool plainly_nonnegative(expr e) {
  if (e->kind == EX_POWER)
    return is_even(e->args[1]) || (e->args[1]->kind == EX_NUMBER && !ex_is_integer(e->args[1])) ||
           plainly_nonnegative(e->args[0]);
  if (e->kind == EX_MAX)
    return plainly_nonnegative(e->args[0]) || plainly_nonnegative(e->args[1]);
  return e->kind == EX_ABS || e->kind == EX_EXP || (e->kind == EX_NUMBER && e->number >= 0);
}

/* A root distributes only over factors that cannot be negative. */
static expr power_of_product(expr base, expr exponent) {
  expr_list outside = {0}, inside = {0};
  for (size_t k = 0; k < base->count; k++) {
    if (ex_is_integer(exponent) || plainly_nonnegative(base->args[k]))
      list_add(&outside, ex_pow(base->args[k], exponent));
    else
      list_add(&inside, base->args[k]);
  }
  if (outside.count == 0)
    return ex_node(EX_POWER, "", 2, (expr[]){base, exponent});
  return ex_mul(ex_product(outside), ex_pow(ex_product(inside), exponent));
}

static expr power_of_power(expr base, expr exponent) {
  expr inner = base->args[0];
  bool loses_sign = is_even(base->args[1]) && !ex_is_integer(exponent);
  return ex_pow(loses_sign ? ex_abs(inner) : inner, ex_mul(base->args[1], exponent));
}

/* The square of a short decimal's root is that decimal, so that L = sqrt(0.01) means what it says.
 */
static double power_of_number(double base, double exponent) {
  double value = pow(base, exponent);
  double decimal = exponent == 2 ? strtod(pool_format("%.12g", value), NULL) : value;
  return sqrt(decimal) == fabs(base) ? decimal : value;
}

expr ex_pow(expr base, expr exponent) {
  if (ex_is(exponent, 0) || ex_is(base, 1))
    return ex_number(1);
  if (ex_is(exponent, 1))
    return base;
  if (base->kind == EX_NUMBER && exponent->kind == EX_NUMBER)
    return ex_number(power_of_number(base->number, exponent->number));
  if (exponent->has_variable)
    return ex_exp(ex_mul(exponent, ex_log(base)));
  if (base->kind == EX_EXP)
    return ex_exp(ex_mul(base->args[0], exponent));
  if (base->kind == EX_PRODUCT)
    return power_of_product(base, exponent);
  if (base->kind == EX_POWER)
    return power_of_power(base, exponent);
  if (base->kind == EX_ABS && is_even(exponent))
    return ex_pow(base->args[0], exponent);
  return ex_node(EX_POWER, "", 2, (expr[]){base, exponent});
}

expr ex_raise(expr base, double exponent) {
  return ex_pow(base, ex_number(exponent));
}

/* exp(k log a + rest) = a^k exp(rest). */
expr ex_exp(expr a) {
  if (a->kind == EX_NUMBER)
    return ex_number(exp(a->number));
  expr_list terms = ex_terms(a);
  for (size_t k = 0; k < terms.count; k++) {
    expr_list factors = ex_factors(terms.at[k]);
    for (size_t j = 0; j < factors.count; j++) {
      expr weight = factors.at[j]->kind == EX_LOG ? ex_div(terms.at[k], factors.at[j]) : NULL;
      if (!weight || weight->has_variable)
        continue;
      terms.at[k] = ex_number(0);
      return ex_mul(ex_pow(factors.at[j]->args[0], weight), ex_exp(ex_sum(terms)));
    }
  }
  return ex_node(EX_EXP, "", 1, &a);
}

expr ex_log(expr a) {
  if (a->kind == EX_NUMBER)
    return ex_number(log(a->number));
  return a->kind == EX_EXP ? a->args[0] : ex_node(EX_LOG, "", 1, &a);
}

expr ex_abs(expr a) {
  if (a->kind == EX_NUMBER)
    return ex_number(fabs(a->number));
  if (plainly_nonnegative(a))
    return a;
  if (a->kind == EX_POWER && ex_is_integer(a->args[1]))
    return ex_pow(ex_abs(a->args[0]), a->args[1]);
  if (a->kind == EX_PRODUCT) {
    expr_list factors = {0};
    for (size_t k = 0; k < a->count; k++)
      list_add(&factors, ex_abs(a->args[k]));
    return ex_product(factors);
  }
  if (a->kind == EX_SUM && ex_coefficient(a->args[a->count - 1]) < 0)
    a = ex_neg(a);
  return ex_node(EX_ABS, "", 1, &a);
}

static expr extreme(expr_kind kind, expr a, expr b) {
  double sign = kind == EX_MAX ? 1 : -1;
  if (a == b)
    return a;
  expr gap = ex_sub(a, b);
  if (gap->kind == EX_NUMBER)
    return sign * gap->number > 0 ? a : b;
  if (a == ex_neg(b))
    return ex_scale(sign, ex_abs(a));
  return ex_node(kind, "", 2, ex_compare(a, b) < 0 ? (expr[]){a, b} : (expr[]){b, a});
}

expr ex_min(expr a, expr b) {
  return extreme(EX_MIN, a, b);
}

expr ex_max(expr a, expr b) {
  return extreme(EX_MAX, a, b);
}

expr ex_select(expr a, expr b, expr if_less, expr otherwise) {
  if (if_less == otherwise || a == b)
    return otherwise;
  expr gap = ex_sub(b, a);
  if (gap->kind == EX_NUMBER)
    return gap->number > 0 ? if_less : otherwise;
  return ex_node(EX_SELECT, "", 4, (expr[]){a, b, if_less, otherwise});
}

expr ex_group(const char *name, expr a) {
  return ex_monomial(a)->count == 0 ? a : ex_node(EX_GROUP, name, 1, &a);
}

static expr rebuild(expr e, expr_list args) {
  switch (e->kind) {
  case EX_SUM:
    return ex_sum(args);
  case EX_PRODUCT:
    return ex_product(args);
  case EX_POWER:
    return ex_pow(args.at[0], args.at[1]);
  case EX_ABS:
    return ex_abs(args.at[0]);
  case EX_EXP:
    return ex_exp(args.at[0]);
  case EX_LOG:
    return ex_log(args.at[0]);
  case EX_MIN:
  case EX_MAX:
    return extreme(e->kind, args.at[0], args.at[1]);
  case EX_SELECT:
    return ex_select(args.at[0], args.at[1], args.at[2], args.at[3]);
  case EX_GROUP:
    return ex_group(e->name, args.at[0]);
  case EX_OPERATION:
    return ex_noted(e->notation, e->name, args.count, args.at);
  default:
    return ex_node(e->kind, e->name, args.count, args.at);
  }
}

expr ex_map(expr e, expr (*image)(expr arg, void *context), void *context) {
  if (e->count == 0)
    return e;
  expr_list args = {pool_allocate(e->count, sizeof(expr)), e->count};
  bool changed = false;
  for (size_t k = 0; k < e->count; k++) {
    args.at[k] = image(e->args[k], context);
    changed |= args.at[k] != e->args[k];
  }
  return changed ? rebuild(e, args) : e;
}

static expr replace_in(expr e, void *context) {
  const expr *pair = context;
  if (e->size <= pair[0]->size)
    return e == pair[0] ? pair[1] : e;
  return ex_map(e, replace_in, context);
}

expr ex_replace(expr e, expr from, expr to) {
  return replace_in(e, (expr[]){from, to});
}
