#include "expr/elementary.h"

#include "expr/algebra.h"
#include "expr/notation.h"

#include <math.h>

expr ex_log1p(expr a) {
  return a->kind == EX_NUMBER ? ex_number(log1p(a->number)) : ex_log(ex_add(ex_number(1), a));
}

expr ex_expm1(expr a) {
  return a->kind == EX_NUMBER ? ex_number(expm1(a->number)) : ex_sub(ex_exp(a), ex_number(1));
}

expr ex_cosh(expr a) {
  if (a->kind == EX_NUMBER)
    return ex_number(cosh(a->number));
  return ex_scale(0.5, ex_add(ex_exp(a), ex_exp(ex_neg(a))));
}

expr ex_sinh(expr a) {
  if (a->kind == EX_NUMBER)
    return ex_number(sinh(a->number));
  return ex_scale(0.5, ex_sub(ex_exp(a), ex_exp(ex_neg(a))));
}

expr ex_tanh(expr a) {
  if (a->kind == EX_NUMBER)
    return ex_number(tanh(a->number));
  expr square = ex_exp(ex_scale(2, a));
  return ex_div(ex_sub(square, ex_number(1)), ex_add(square, ex_number(1)));
}

expr ex_guarded_xlogy(expr a, expr y) {
  return ex_select(ex_number(0), ex_abs(a), ex_mul(a, ex_log(y)), ex_number(0));
}

/* ---- And back ---- */

typedef enum hyperbolic { COSH, SINH, TANH } hyperbolic;

/* The sign that makes the last term of a sum positive. */
static double sign_of(expr e) {
  return copysign(1, ex_coefficient(e->kind == EX_SUM ? e->args[e->count - 1] : e));
}

static expr named(hyperbolic which, expr a) {
  static const notation notations[] = {[COSH] = {"\\cosh#(x)", "x", .strength = BINDS_AS_ONE},
                                       [SINH] = {"\\sinh#(x)", "x", .strength = BINDS_AS_ONE},
                                       [TANH] = {"\\tanh#(x)", "x", .strength = BINDS_AS_ONE}};
  expr turned = ex_scale(sign_of(a), a);
  expr e = ex_noted(&notations[which], notations[which].tex, 1, &turned);
  return which == COSH ? e : ex_scale(sign_of(a), e);
}

static bool is_exp(expr e) {
  return e->kind == EX_EXP;
}

/* A factor of a term that is an exponential, or NULL. */
static expr exponential_in(expr term) {
  expr_list factors = ex_factors(term);
  for (size_t k = 0; k < factors.count; k++)
    if (factors.at[k]->kind == EX_EXP)
      return factors.at[k];
  return NULL;
}

/* w exp(u) + w exp(-u) = 2 w cosh u, and their difference is 2 w sinh u. */
static expr in_sum(expr e) {
  expr_list terms = ex_terms(e);
  for (size_t k = 0; k < terms.count; k++) {
    expr power = exponential_in(terms.at[k]);
    if (!power)
      continue;
    expr weight = ex_div(terms.at[k], power), mirror = ex_div(weight, power);
    size_t same = list_find(terms, mirror), opposite = list_find(terms, ex_neg(mirror));
    if (same == terms.count && opposite == terms.count)
      continue;
    bool is_even = same < terms.count;
    terms.at[k] = ex_mul(ex_scale(2, weight), named(is_even ? COSH : SINH, power->args[0]));
    terms.at[is_even ? same : opposite] = ex_number(0);
  }
  return ex_sum(terms);
}

/* The exp(u) of a sum c + c exp(u) or c - c exp(u), or NULL. */
static expr exponential_beside_number(expr sum) {
  bool has_form = sum->kind == EX_SUM && sum->count == 2 && sum->args[0]->kind == EX_NUMBER &&
                  fabs(ex_coefficient(sum->args[1])) == fabs(sum->args[0]->number);
  return has_form && ex_monomial(sum->args[1])->kind == EX_EXP ? ex_monomial(sum->args[1]) : NULL;
}

/* Takes exp(u / 2) out of each such sum. That, or the expansion, is kept only if the exponentials
 * then cancel. */
static expr in_product(expr e) {
  expr_list factors = ex_factors(e);
  for (size_t k = 0; k < factors.count; k++) {
    expr base = ex_base(factors.at[k]), power = exponential_beside_number(base);
    if (!power || !ex_is_integer(ex_exponent(factors.at[k])))
      continue;
    expr half = ex_raise(power, 0.5);
    factors.at[k] =
        ex_pow(ex_mul(half, in_sum(divide_terms(base, half))), ex_exponent(factors.at[k]));
  }
  expr product = ex_product(factors);
  if (!exponential_in(product))
    return product;
  expr sum = in_sum(expand(e));
  return ex_find(sum, is_exp) ? e : sum;
}

/* sinh u / cosh u = tanh u. */
static expr in_quotient(expr e) {
  expr_list factors = ex_factors(e);
  for (size_t k = 0; k < factors.count; k++) {
    expr base = ex_base(factors.at[k]), exponent = ex_exponent(factors.at[k]);
    if (base->kind != EX_OPERATION || base != named(SINH, base->args[0]))
      continue;
    expr u = base->args[0], below = named(COSH, u);
    if (exponent_in(e, below) == ex_neg(exponent))
      e = ex_mul(e, ex_pow(ex_div(ex_mul(named(TANH, u), below), base), exponent));
  }
  return e;
}

static bool is_log(expr e) {
  return e->kind == EX_LOG;
}

static bool is_guarded_xlogy(expr e) {
  return e->kind == EX_SELECT && !e->has_variable && ex_is(e->args[0], 0) && ex_is(e->args[3], 0) &&
         e->args[2]->kind == EX_PRODUCT && ex_find(e->args[2], is_log);
}

static expr unguarded(expr e, void *context) {
  return is_guarded_xlogy(e) ? unguarded(e->args[2], context) : ex_map(e, unguarded, context);
}

expr without_guards(expr e) {
  return unguarded(e, NULL);
}

static expr renamed(expr e, void *context) {
  if (is_guarded_xlogy(e))
    return renamed(e->args[2], context);
  e = ex_map(e, renamed, context);
  if (ex_find(e, is_exp) && (e->kind == EX_SUM || e->kind == EX_PRODUCT))
    e = e->kind == EX_SUM ? in_sum(e) : in_product(e);
  return in_quotient(e);
}

expr with_usual_names(expr e) {
  return renamed(e, NULL);
}
