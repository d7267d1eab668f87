/* Limits, by expansion in the scale exp(k x) x^a log(x)^b as x tends to infinity.
 *
 * A series is an ordinary sum of such terms. What has been cut off it is a term whose coefficient
 * is a fresh variable, so that it cannot cancel, and a limit that depends on one is not found. */
#include "expr/algebra.h"
#include "expr/calculus.h"

#include <math.h>

enum { KEPT_TERMS = 4, SCALES = 3, NEGLIGIBLE_POWER = 40 };

typedef struct expansion {
  facts known;
  expr x;
  int unknowns;
  bool is_coarse; /* beside a term that lasts, those that decay exponentially need no order */
  bool failed;
} expansion;

static expr give_up(expansion *s) {
  s->failed = true;
  return ex_number(0);
}

static expr unknown(expansion *s) {
  return ex_variable(pool_format("unknown %d", s->unknowns++));
}

static int sign_of(expansion *s, expr constant) {
  if (ex_is(constant, 0))
    return 0;
  int sign = decide_sign(s->known, factor(s->known, refine(s->known, constant)));
  s->failed |= sign == 0;
  return sign;
}

/* 1 if a product of powers of exp(x), x and log(x) grows, -1 if it vanishes, and 0 if it is 1;
 * judged by so many of those three. */
static int growth_in(expansion *s, expr monomial, size_t scales) {
  expr order[SCALES] = {ex_number(0), ex_number(0), ex_number(0)};
  expr_list factors = ex_factors(monomial);
  for (size_t k = 0; k < factors.count && !ex_is(monomial, 1); k++) {
    expr f = factors.at[k];
    if (f->kind == EX_EXP)
      order[0] = ex_add(order[0], ex_div(f->args[0], s->x));
    else if (ex_base(f) == s->x || ex_base(f) == ex_log(s->x))
      order[ex_base(f) == s->x ? 1 : 2] = ex_exponent(f);
    else
      give_up(s);
  }
  int sign = 0;
  for (size_t k = 0; k < scales && sign == 0; k++)
    sign = sign_of(s, expand(order[k]));
  return sign;
}

static int growth(expansion *s, expr monomial) {
  return growth_in(s, monomial, SCALES);
}

static collection terms_of(expansion *s, expr series) {
  collection exact = collect(expand(series), s->x), terms = {0};
  bool has_lasting_term = false;
  for (size_t k = 0; s->is_coarse && k < exact.keys.count; k++)
    has_lasting_term |= growth_in(s, exact.keys.at[k], 1) >= 0;
  for (size_t k = 0; k < exact.keys.count; k++) {
    if (has_lasting_term && growth_in(s, exact.keys.at[k], 1) < 0)
      collection_add(&terms, ex_raise(s->x, -NEGLIGIBLE_POWER), unknown(s));
    else
      collection_add(&terms, exact.keys.at[k], exact.weights.at[k]);
  }
  return terms;
}

/* The terms of a series that do not vanish, from the greatest down. */
static collection sorted_terms(expansion *s, expr series) {
  collection all = terms_of(s, series), sorted = {0};
  for (size_t k = 0; k < all.keys.count && !s->failed; k++) {
    expr key = all.keys.at[k], weight = all.weights.at[k];
    if (ex_is(weight->has_variable ? weight : factor(s->known, refine(s->known, weight)), 0))
      continue;
    collection_add(&sorted, key, weight);
    size_t place = sorted.keys.count - 1;
    for (; place > 0; place--) {
      int order = growth(s, ex_div(key, sorted.keys.at[place - 1]));
      s->failed |= order == 0;
      if (order <= 0)
        break;
      sorted.keys.at[place] = sorted.keys.at[place - 1];
      sorted.weights.at[place] = sorted.weights.at[place - 1];
    }
    sorted.keys.at[place] = key;
    sorted.weights.at[place] = weight;
  }
  return sorted;
}

static expr truncated(expansion *s, expr series) {
  collection c = sorted_terms(s, series);
  expr_list terms = {0};
  for (size_t k = 0; k < c.keys.count; k++) {
    bool last = k == KEPT_TERMS || c.weights.at[k]->has_variable;
    list_add(&terms, ex_mul(last ? unknown(s) : c.weights.at[k], c.keys.at[k]));
    if (last)
      break;
  }
  return expand(ex_sum(terms));
}

/* series = weight * key * (1 + small). */
typedef struct leading {
  expr weight, key, small;
} leading;

static leading lead_of(expansion *s, expr series) {
  collection c = sorted_terms(s, series);
  if (c.keys.count == 0)
    return (leading){ex_number(0), ex_number(1), ex_number(0)};
  expr_list rest = {0};
  for (size_t k = 1; k < c.keys.count; k++)
    list_add(&rest,
             ex_mul(ex_div(c.weights.at[k], c.weights.at[0]), ex_div(c.keys.at[k], c.keys.at[0])));
  return (leading){c.weights.at[0], c.keys.at[0], ex_sum(rest)};
}

/* a small + b small^2, and the remainder. */
static expr taylor(expansion *s, expr small, expr a, expr b) {
  if (ex_is(small, 0))
    return small;
  expr rest = ex_mul(unknown(s), ex_raise(lead_of(s, small).key, 3));
  return truncated(s, ex_add(ex_add(ex_mul(a, small), ex_mul(b, ex_raise(small, 2))), rest));
}

static expr series_of_power(expansion *s, expr base, expr p) {
  leading l = lead_of(s, base);
  if (ex_is(l.weight, 0))
    return sign_of(s, p) > 0 ? l.weight : give_up(s);
  if (sign_of(s, l.weight) < 0 && !ex_is_integer(p))
    return give_up(s);
  expr_list factors = ex_factors(l.key);
  for (size_t k = 0; k < factors.count; k++)
    factors.at[k] = ex_pow(ex_base(factors.at[k]), ex_mul(ex_exponent(factors.at[k]), p));
  expr second = ex_scale(0.5, ex_mul(p, ex_sub(p, ex_number(1))));
  return ex_mul(ex_mul(refine(s->known, ex_pow(l.weight, p)), ex_product(factors)),
                ex_add(ex_number(1), taylor(s, l.small, p, second)));
}

static expr series_of_log(expansion *s, expr argument) {
  leading l = lead_of(s, argument);
  if (sign_of(s, l.weight) <= 0 || ex_contains(l.key, ex_log(s->x)))
    return give_up(s);
  expr_list terms = ex_factors(l.key);
  for (size_t k = 0; k < terms.count; k++)
    terms.at[k] = ex_mul(ex_exponent(terms.at[k]), ex_log(ex_base(terms.at[k])));
  list_add(&terms, ex_log(l.weight));
  list_add(&terms, taylor(s, l.small, ex_number(1), ex_number(-0.5)));
  return ex_sum(terms);
}

/* The exponential of what outgrows x is beyond the scale. It stands as a very high power of
 * exp(x), which is right as long as it does not have to cancel. */
static expr series_of_exp(expansion *s, expr argument) {
  collection c = sorted_terms(s, argument);
  expr_list factors = {0}, small = {0};
  for (size_t k = 0; k < c.keys.count; k++) {
    expr key = c.keys.at[k], weight = c.weights.at[k];
    if (growth(s, key) < 0)
      list_add(&small, ex_mul(weight, key));
    else if (!weight->has_variable && (key == s->x || key == ex_log(s->x) || ex_is(key, 1)))
      list_add(&factors, ex_exp(ex_mul(weight, key)));
    else if (k == 0 && growth(s, ex_div(key, s->x)) > 0)
      return ex_exp(ex_scale(sign_of(s, weight) * (1e6 + 1e3 * s->unknowns++), s->x));
    else
      return give_up(s);
  }
  list_add(&factors, ex_add(ex_number(1), taylor(s, ex_sum(small), ex_number(1), ex_number(0.5))));
  return ex_product(factors);
}

static expr series_of(expansion *s, expr e) {
  s->failed |= pool_is_spent();
  if (s->failed || e == s->x || !e->has_variable)
    return e;
  expr first = series_of(s, e->args[0]);
  switch (e->kind) {
  case EX_SUM:
  case EX_PRODUCT:
    for (size_t k = 1; k < e->count; k++) {
      first = (e->kind == EX_SUM ? ex_add : ex_mul)(first, series_of(s, e->args[k]));
      first = e->kind == EX_SUM ? first : truncated(s, first);
    }
    return truncated(s, first);
  case EX_POWER:
    return truncated(s, series_of_power(s, first, e->args[1]));
  case EX_LOG:
    return truncated(s, series_of_log(s, first));
  case EX_EXP:
    return truncated(s, series_of_exp(s, first));
  case EX_SELECT: {
    expr gap = ex_sub(series_of(s, e->args[1]), first);
    return series_of(s, e->args[sign_of(s, lead_of(s, gap).weight) > 0 ? 2 : 3]);
  }
  default:
    return give_up(s);
  }
}

static expr limit_at_infinity(expansion s, expr e) {
  leading l = lead_of(&s, series_of(&s, e));
  int order = growth(&s, l.key);
  expr value = order < 0 ? ex_number(0) : l.weight;
  if (order > 0)
    value = ex_scale(sign_of(&s, l.weight), ex_number(INFINITY));
  return s.failed || value->has_variable ? NULL : value;
}

expr limit(facts known, expr e, expr variable, expr end, int side) {
  expansion s = {.x = ex_variable("far"), .is_coarse = true};
  s.known = assuming_between(known, s.x, ex_number(1), ex_number(INFINITY));
  expr path =
      ex_is_infinite(end) ? ex_scale(-side, s.x) : ex_add(end, ex_scale(side, ex_raise(s.x, -1)));
  expr value = limit_at_infinity(s, ex_replace(e, variable, path));
  s.is_coarse = false;
  value = value ? value : limit_at_infinity(s, ex_replace(e, variable, path));
  return value ? simplify(known, refine(known, value)) : NULL;
}
