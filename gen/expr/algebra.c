#include "expr/algebra.h"

#include <math.h>

/* Beyond these, rewriting costs much and helps little. */
enum {
  MOST_TERMS = 64,
  MOST_EXPANDED_POWER = 6,
  LARGEST_REWRITTEN = 600,
  LARGEST_EXPANSION = 2000
};

static bool is_left_alone(expr e) {
  return e->size > LARGEST_REWRITTEN || pool_is_spent();
}

static expr distribute(expr a, expr b) {
  expr_list left = ex_terms(a), right = ex_terms(b), terms = {0};
  if (left.count * right.count > MOST_TERMS)
    return ex_mul(a, b);
  for (size_t i = 0; i < left.count; i++)
    for (size_t j = 0; j < right.count; j++)
      list_add(&terms, ex_mul(left.at[i], right.at[j]));
  return ex_sum(terms);
}

expr expand(expr e) {
  bool is_power = e->kind == EX_POWER && ex_is_integer(e->args[1]) && e->args[1]->number > 0 &&
                  e->args[1]->number <= MOST_EXPANDED_POWER;
  if (is_left_alone(e) || !(is_power || e->kind == EX_SUM || e->kind == EX_PRODUCT))
    return e;
  expr result = ex_number(e->kind != EX_SUM), base = is_power ? expand(e->args[0]) : NULL;
  for (size_t k = 0; k < (is_power ? (size_t)e->args[1]->number : e->count); k++) {
    result = (e->kind == EX_SUM ? ex_add : distribute)(result, base ? base : expand(e->args[k]));
    if (result->size > LARGEST_EXPANSION)
      return e;
  }
  return result;
}

bool is_even_in(expr e, expr variable) {
  return expand(ex_replace(e, variable, ex_neg(variable))) == expand(e);
}

void collection_add(collection *c, expr key, expr weight) {
  size_t k = list_find(c->keys, key);
  if (k < c->keys.count) {
    c->weights.at[k] = ex_add(c->weights.at[k], weight);
    return;
  }
  list_add(&c->keys, key);
  list_add(&c->weights, weight);
}

collection collect(expr e, expr part) {
  collection c = {0};
  expr_list terms = ex_terms(e);
  for (size_t k = 0; k < terms.count; k++) {
    expr_list factors = ex_factors(terms.at[k]), with = {0};
    for (size_t j = 0; j < factors.count; j++)
      if (ex_contains(factors.at[j], part))
        list_add(&with, factors.at[j]);
    collection_add(&c, ex_product(with), ex_factors_without(terms.at[k], part));
  }
  return c;
}

expr exponent_in(expr term, expr base) {
  expr_list factors = ex_factors(term);
  for (size_t k = 0; k < factors.count; k++)
    if (ex_base(factors.at[k]) == base)
      return ex_exponent(factors.at[k]);
  return ex_number(0);
}

/* The least power of the base in any term, or 1 if the powers cannot be compared. */
static expr least_power(expr_list terms, expr base) {
  expr least = exponent_in(terms.at[0], base);
  for (size_t k = 1; k < terms.count; k++)
    least = ex_min(least, exponent_in(terms.at[k], base));
  return least->kind == EX_MIN ? ex_number(1) : ex_pow(base, least);
}

static expr common_factor(expr_list terms) {
  expr_list bases = {0}, powers = {0};
  for (size_t k = 0; k < terms.count; k++) {
    expr_list factors = ex_factors(terms.at[k]);
    for (size_t j = 0; j < factors.count; j++) {
      expr base = ex_base(factors.at[j]);
      if (base->kind == EX_NUMBER || list_find(bases, base) < bases.count)
        continue;
      list_add(&bases, base);
      list_add(&powers, least_power(terms, base));
    }
  }
  return ex_product(powers);
}

expr divide_terms(expr sum, expr divisor) {
  expr_list terms = ex_terms(sum);
  for (size_t k = 0; k < terms.count; k++)
    terms.at[k] = ex_div(terms.at[k], divisor);
  return ex_sum(terms);
}

/* common * sum, where the sum may be a multiple of a base in `common`. */
static expr cancel(expr common, expr sum) {
  expr_list factors = ex_factors(common);
  for (size_t k = 0; sum->kind == EX_SUM && k < factors.count; k++) {
    expr base = ex_base(factors.at[k]);
    for (size_t j = 0; base->kind == EX_SUM && base->count == sum->count && j < base->count; j++) {
      expr ratio = ex_div(sum->args[0], base->args[j]);
      if (distribute(ratio, base) == sum)
        return ex_mul(ex_mul(common, base), ratio);
    }
  }
  return ex_mul(common, sum);
}

/* The number that all terms of a sum share, with the sign that makes the rest positive: by a proof,
 * or else at the typical point. */
static double content_of(facts known, expr sum) {
  double size = fabs(ex_coefficient(sum->args[0]));
  for (size_t k = 1; k < sum->count; k++)
    size = fabs(ex_coefficient(sum->args[k])) == size ? size : 1;
  bool negative = is_nonnegative(known, ex_neg(sum)) ||
                  (typical_value(known, sum) < 0 && !is_nonnegative(known, sum));
  return negative ? -size : size;
}

static expr orient(facts known, expr e) {
  expr_list factors = ex_factors(e);
  for (size_t k = 0, count = factors.count; k < count; k++) {
    expr base = ex_base(factors.at[k]), exponent = ex_exponent(factors.at[k]);
    if (base->kind != EX_SUM || !ex_is_integer(exponent))
      continue;
    expr content = ex_number(content_of(known, base));
    factors.at[k] = ex_pow(ex_div(base, content), exponent);
    list_add(&factors, ex_pow(content, exponent));
  }
  e = ex_product(factors);
  /* A sum that may have either sign takes a minus sign in. */
  for (size_t k = 0; k < factors.count && ex_coefficient(e) < 0; k++)
    if (factors.at[k]->kind == EX_SUM && !is_nonnegative(known, factors.at[k]))
      e = ex_mul(ex_neg(ex_div(e, factors.at[k])), ex_neg(factors.at[k]));
  return e;
}

expr factor(facts known, expr e) {
  if (e->kind != EX_SUM || is_left_alone(e))
    return orient(known, e);
  expr outer = common_factor(ex_terms(e));
  expr rest = expand(divide_terms(e, outer));
  expr inner = common_factor(ex_terms(rest));
  return orient(known, cancel(ex_mul(outer, inner), divide_terms(rest, inner)));
}

/* A positive product as positive factors: those with a proof of their sign, then the rest. */
static expr_list positive_factors(facts known, expr e) {
  expr_list factors = ex_factors(e), found = {0};
  for (size_t k = 0; k < factors.count; k++) {
    expr f = factors.at[k];
    if (is_positive(known, f) || is_positive(known, ex_neg(f))) {
      list_add(&found, is_positive(known, f) ? f : ex_neg(f));
      e = ex_div(e, found.at[found.count - 1]);
    }
  }
  list_add(&found, e);
  return found;
}

static expr log_of_factor(expr f) {
  expr base = ex_base(ex_monomial(f)), exponent = ex_exponent(ex_monomial(f));
  if (base->kind == EX_PRODUCT || ex_is(exponent, 1) || fabs(ex_coefficient(f)) != 1)
    return ex_log(f);
  bool even = ex_is_integer(exponent) && fmod(exponent->number, 2) == 0;
  return ex_mul(exponent, ex_log(even ? ex_abs(base) : ex_scale(ex_coefficient(f), base)));
}

/* A variable that stands in fewer places has fewer chances to cancel. */
static size_t cost_of(expr e) {
  size_t cost = e->kind == EX_VARIABLE ? 8 : 1;
  for (size_t k = 0; k < e->count; k++)
    cost += cost_of(e->args[k]);
  return cost;
}

static expr shorter(expr a, expr b) {
  return cost_of(b) < cost_of(a) ? b : a;
}

static expr split_log(facts known, expr e) {
  expr argument = factor(known, e->args[0]);
  expr_list factors = positive_factors(known, argument);
  for (size_t k = 0; k < factors.count; k++)
    factors.at[k] = log_of_factor(factors.at[k]);
  return refine(known, ex_sum(factors));
}

static expr split_power(facts known, expr e) {
  expr base = factor(known, e->args[0]);
  if (ex_is_integer(e->args[1]))
    return ex_pow(base, e->args[1]);
  expr_list factors = positive_factors(known, base);
  for (size_t k = 0; k < factors.count; k++)
    factors.at[k] = ex_pow(factors.at[k], factor(known, e->args[1]));
  return refine(known, ex_product(factors));
}

/* The logarithms and roots in a term, which no rational function can cancel. */
static expr irrational_part(expr term) {
  expr_list factors = ex_factors(term), found = {0};
  for (size_t k = 0; k < factors.count; k++) {
    expr f = factors.at[k];
    if (f->kind == EX_LOG || (f->kind == EX_POWER && f->has_variable && f->args[1]->has_param))
      list_add(&found, f);
    else if (f->kind == EX_POWER && f->has_variable)
      list_add(&found, ex_raise(f->args[0], f->args[1]->number - floor(f->args[1]->number)));
  }
  return ex_product(found);
}

static expr factor_by_parts(facts known, expr e) {
  collection parts = {0};
  expr_list terms = ex_terms(e), results = {0};
  for (size_t k = 0; k < terms.count; k++) {
    expr key = irrational_part(terms.at[k]);
    collection_add(&parts, key, ex_div(terms.at[k], key));
  }
  for (size_t k = 0; k < parts.keys.count; k++) {
    expr key = parts.keys.at[k], weight = parts.weights.at[k];
    list_add(&results, shorter(ex_mul(key, weight), ex_mul(key, factor(known, weight))));
  }
  return ex_sum(results);
}

/* Takes every logarithm and power apart, so that like parts can meet. */
static expr split_all(expr e, void *context) {
  facts known = *(facts *)context;
  if (e->kind == EX_SELECT)
    return e;
  e = ex_map(e, split_all, context);
  if (e->kind == EX_LOG)
    return split_log(known, e);
  return e->kind == EX_POWER ? split_power(known, e) : e;
}

static bool has_sum_above(expr e) {
  expr_list factors = ex_factors(e);
  for (size_t k = 0; k < factors.count; k++)
    if (factors.at[k]->kind == EX_SUM)
      return true;
  return false;
}

static expr simplify_in(expr e, void *context) {
  return simplify(*(facts *)context, e);
}

expr simplify(facts known, expr e) {
  if (e->count == 0 || is_left_alone(e))
    return e;
  if (e->kind == EX_SELECT) {
    expr gap = ex_sub(e->args[1], e->args[0]);
    return ex_select(e->args[0], e->args[1], simplify(assuming(known, gap, true), e->args[2]),
                     simplify(assuming(known, ex_neg(gap), false), e->args[3]));
  }
  expr best = ex_map(e, simplify_in, &known), split = split_all(best, &known);
  expr expanded = expand(split);
  best = shorter(shorter(split, best), expanded);
  best = shorter(best, factor_by_parts(known, expanded));
  expr factored = factor(known, split);
  bool cannot_cancel = best->kind == EX_SUM && !has_sum_above(factored);
  return cannot_cancel ? factored : shorter(best, factored);
}

static bool is_varying_log(expr e) {
  return e->kind == EX_LOG && e->has_variable;
}

static bool is_select(expr e) {
  return e->kind == EX_SELECT;
}

expr collect_logs(facts known, expr e) {
  expr_list terms = ex_terms(e), rest = {0};
  collection logs = {0};
  for (size_t k = 0; k < terms.count; k++) {
    bool is_spread = ex_find(terms.at[k], is_varying_log) && !ex_find(terms.at[k], is_select);
    expr_list parts = ex_terms(is_spread ? expand(terms.at[k]) : terms.at[k]);
    for (size_t j = 0; j < parts.count; j++) {
      expr logarithm = ex_find(parts.at[j], is_varying_log);
      if (logarithm && ex_is(exponent_in(parts.at[j], logarithm), 1))
        collection_add(&logs, logarithm, ex_div(parts.at[j], logarithm));
      else
        list_add(&rest, parts.at[j]);
    }
  }
  for (size_t k = 0; k < logs.keys.count; k++)
    list_add(&rest, orient(known, ex_mul(factor(known, logs.weights.at[k]), logs.keys.at[k])));
  return ex_sum(rest);
}

/* e(variable / scale) = form / scale^degree. */
typedef struct homogeneous {
  expr form;
  double degree;
} homogeneous;

typedef struct lifting {
  expr variable, scale;
  double degree;
} lifting;

static homogeneous homogenise(expr e, lifting l);

static expr at_degree(expr e, void *context) {
  const lifting *l = context;
  homogeneous h = homogenise(e, *l);
  return ex_mul(h.form, ex_raise(l->scale, l->degree - h.degree));
}

static homogeneous homogenise(expr e, lifting l) {
  if (e == l.variable || !ex_contains(e, l.variable))
    return (homogeneous){e, e == l.variable};
  if (e->kind == EX_POWER && e->args[1]->kind == EX_NUMBER) {
    homogeneous base = homogenise(e->args[0], l);
    return (homogeneous){ex_pow(base.form, e->args[1]), base.degree * e->args[1]->number};
  }
  homogeneous whole = {ex_number(1), 0};
  bool scales = e->kind == EX_SUM || e->kind == EX_ABS || e->kind == EX_MIN || e->kind == EX_MAX;
  l.degree = 0;
  for (size_t k = 0; (scales || e->kind == EX_PRODUCT) && k < e->count; k++) {
    homogeneous part = homogenise(e->args[k], l);
    whole = (homogeneous){ex_mul(whole.form, part.form), whole.degree + part.degree};
    l.degree = fmax(l.degree, part.degree);
  }
  if (e->kind == EX_PRODUCT)
    return whole;
  return (homogeneous){ex_map(e, at_degree, &l), l.degree};
}

expr perspective(expr e, expr variable, expr scale) {
  lifting l = {variable, scale, 1};
  if (e->kind == EX_SELECT)
    return ex_select(at_degree(e->args[0], &l), at_degree(e->args[1], &l),
                     perspective(e->args[2], variable, scale),
                     perspective(e->args[3], variable, scale));
  return e->kind == EX_SUM ? ex_map(e, at_degree, &l) : at_degree(e, &l);
}
