#include "expr/calculus.h"

#include "expr/algebra.h"

#include <math.h>

enum { MOST_NESTED_CASES = 5, MOST_SOLVING_STEPS = 16 };

static bool is_corner(expr e) {
  return e->has_variable && (e->kind == EX_ABS || e->kind == EX_MIN || e->kind == EX_MAX);
}

/* a < b ? c : d for a continuous function. A condition that is affine becomes variable < edge,
 * and such cases are kept in order from left to right. */
static expr ordered_select(facts known, expr variable, expr a, expr b, expr c, expr d) {
  expr gap = expand(ex_sub(a, b)), rate = derivative(gap, variable);
  bool rises = is_positive(known, rate);
  if (rate->has_variable || !(rises || is_positive(known, ex_neg(rate))))
    return ex_select(a, b, c, d);
  expr edge = expand(ex_neg(ex_div(ex_terms_without(gap, variable), rate)));
  expr left = rises ? c : d, right = rises ? d : c;
  if (right->kind == EX_SELECT && right->args[0] == variable && right->args[2] == left &&
      is_nonnegative(known, ex_sub(right->args[1], edge)))
    return right;
  if (left->kind != EX_SELECT || left->args[0] != variable ||
      !is_nonnegative(known, ex_sub(edge, left->args[1])))
    return ex_select(variable, edge, left, right);
  return ex_select(variable, left->args[1], left->args[2],
                   ordered_select(known, variable, variable, edge, left->args[3], right));
}

static expr split_within(facts known, expr e, expr variable, int depth) {
  e = refine(known, e);
  expr corner = ex_find(e, is_corner);
  if (!corner || depth == 0)
    return corner ? NULL : e;
  bool is_abs = corner->kind == EX_ABS, is_min = corner->kind == EX_MIN;
  expr a = corner->args[is_abs ? 0 : 1], b = is_abs ? ex_number(0) : corner->args[0];
  expr if_less = ex_replace(e, corner, is_abs ? ex_neg(a) : is_min ? a : b);
  expr otherwise = ex_replace(e, corner, is_min ? b : a);
  if_less = split_within(assuming(known, ex_sub(b, a), true), if_less, variable, depth - 1);
  otherwise = split_within(assuming(known, ex_sub(a, b), false), otherwise, variable, depth - 1);
  return if_less && otherwise ? ordered_select(known, variable, a, b, if_less, otherwise) : NULL;
}

expr split_cases(facts known, expr e, expr variable) {
  return split_within(known, e, variable, MOST_NESTED_CASES);
}

/* The derivative of e in its argument k. */
static expr partial(expr e, size_t k) {
  switch (e->kind) {
  case EX_PRODUCT: {
    expr_list factors = ex_factors(e);
    factors.at[k] = ex_number(1);
    return ex_product(factors);
  }
  case EX_POWER:
    return ex_mul(e->args[1], ex_pow(e->args[0], ex_sub(e->args[1], ex_number(1))));
  case EX_EXP:
    return e;
  case EX_LOG:
    return ex_raise(e->args[0], -1);
  default:
    return ex_number(e->kind == EX_SUM ? 1 : NAN);
  }
}

expr derivative(expr e, expr variable) {
  if (e->count == 0)
    return ex_number(e == variable);
  if (e->kind == EX_SELECT)
    return ex_select(e->args[0], e->args[1], derivative(e->args[2], variable),
                     derivative(e->args[3], variable));
  expr_list terms = {0};
  for (size_t k = 0; k < e->count; k++)
    if (ex_contains(e->args[k], variable))
      list_add(&terms, ex_mul(partial(e, k), derivative(e->args[k], variable)));
  return ex_sum(terms);
}

typedef struct equation {
  expr left, right;
} equation;

/* Undoes the outermost operation, as far as it does not involve the variable twice. */
static equation peel(equation q, expr variable, int branch) {
  expr e = q.left;
  switch (e->kind) {
  case EX_SUM: {
    expr constant = ex_terms_without(e, variable);
    return (equation){ex_sub(e, constant), ex_sub(q.right, constant)};
  }
  case EX_PRODUCT: {
    expr constant = ex_factors_without(e, variable);
    return (equation){ex_div(e, constant), ex_div(q.right, constant)};
  }
  case EX_POWER: {
    bool even = ex_is_integer(e->args[1]) && fmod(e->args[1]->number, 2) == 0;
    expr root = ex_pow(q.right, ex_raise(e->args[1], -1));
    return (equation){e->args[0], even ? ex_scale(branch, root) : root};
  }
  case EX_EXP:
    return (equation){e->args[0], ex_log(q.right)};
  case EX_LOG:
    return (equation){e->args[0], ex_exp(q.right)};
  default:
    return q;
  }
}

/* c log a + k c log b = y becomes a b^k = exp(y / c). */
static equation join_logs(equation q, expr variable) {
  collection c = collect(q.left, variable);
  expr_list factors = {0};
  for (size_t k = 0; k < c.keys.count; k++) {
    if (c.keys.at[k]->kind != EX_LOG)
      return q;
    list_add(&factors, ex_pow(c.keys.at[k]->args[0], ex_div(c.weights.at[k], c.weights.at[0])));
  }
  return (equation){ex_product(factors), ex_exp(ex_div(q.right, c.weights.at[0]))};
}

/* With its denominator cleared, and squared if it has a root, the equation may have just two
 * parts: a u + b w = 0 becomes u / w = -b / a. */
static equation cross_multiply(facts known, equation q, expr variable) {
  expr_list factors = ex_factors(factor(known, q.left)), above = {0}, below = {0};
  for (size_t k = 0; k < factors.count; k++) {
    expr f = factors.at[k], exponent = ex_exponent(f);
    if (f->kind == EX_POWER && f->has_variable && fabs(fmod(exponent->number, 1)) == 0.5)
      return (equation){ex_raise(ex_product(factors), 2), ex_raise(q.right, 2)};
    bool divides = ex_coefficient(exponent) < 0;
    list_add(divides ? &below : &above, divides ? ex_raise(f, -1) : f);
  }
  collection c =
      collect(expand(ex_sub(ex_product(above), ex_mul(q.right, ex_product(below)))), variable);
  if (c.keys.count != 2)
    return q;
  size_t u = c.keys.at[1]->size >= c.keys.at[0]->size, w = 1 - u;
  return (equation){ex_div(c.keys.at[u], c.keys.at[w]),
                    ex_neg(ex_div(c.weights.at[w], c.weights.at[u]))};
}

expr solve_for(facts known, expr e, expr variable, expr target, int branch) {
  equation q = {e, target};
  for (int step = 0; step < MOST_SOLVING_STEPS && q.left != variable; step++) {
    equation next = peel(q, variable, branch);
    if (next.left == q.left)
      next = join_logs(q, variable);
    if (next.left == q.left)
      next = cross_multiply(known, q, variable);
    if (next.left == q.left)
      return NULL;
    q = next;
  }
  return q.left == variable ? q.right : NULL;
}
