/* A sum of w log(a), for affine w and a, as relative entropies. Where the weights add up to 0, each
 * a may be divided by one of them, the pivot. In two unknowns w = c a + d pivot, and then
 *
 *     w log(a / pivot) = c a log(a / pivot) - d pivot log(pivot / a),
 *
 * which is two cones if c >= 0 and d <= 0. */
#include "dual/cones.h"
#include "expr/algebra.h"

bool is_unknown_log(expr e) {
  return e->kind == EX_LOG && has_unknown(e);
}

typedef struct logs {
  facts known;
  expr unknowns[2];
  collection weights; /* by the argument */
  expr rest;          /* affine */
} logs;

/* The weight of one unknown in an expression, where the other is 0. */
static expr coordinate(const logs *l, expr e, size_t k) {
  return expand(
      ex_replace(ex_replace(e, l->unknowns[k], ex_number(1)), l->unknowns[1 - k], ex_number(0)));
}

static expr determinant(const logs *l, expr a, expr b) {
  return expand(ex_sub(ex_mul(coordinate(l, a, 0), coordinate(l, b, 1)),
                       ex_mul(coordinate(l, a, 1), coordinate(l, b, 0))));
}

/* An argument that is a multiple of an earlier one joins it. */
static void add_affine_log(logs *l, expr weight, expr argument) {
  for (size_t k = 0; k < l->weights.keys.count; k++) {
    expr key = l->weights.keys.at[k];
    if (key == argument || !ex_is(determinant(l, key, argument), 0))
      continue;
    size_t used = ex_is(coordinate(l, key, 0), 0);
    l->rest = ex_add(l->rest, ex_mul(weight, ex_log(ex_div(coordinate(l, argument, used),
                                                           coordinate(l, key, used)))));
    argument = key;
  }
  collection_add(&l->weights, argument, weight);
}

static bool add_log(logs *l, expr weight, expr argument);

/* c u^2 - d v^2 = (sqrt(c) u - sqrt(d) v) (sqrt(c) u + sqrt(d) v). */
static bool add_difference_of_squares(logs *l, expr weight, expr form) {
  size_t u = is_positive(l->known, coordinate(l, form, 1));
  expr c = coordinate(l, form, u), d = ex_neg(coordinate(l, form, 1 - u));
  if (!is_positive(l->known, c) || !is_positive(l->known, d))
    return false;
  expr first = ex_mul(refine(l->known, ex_raise(c, 0.5)), l->unknowns[u]);
  expr second = ex_mul(refine(l->known, ex_raise(d, 0.5)), l->unknowns[1 - u]);
  expr difference = ex_sub(first, second), sum = ex_add(first, second);
  return ex_is(expand(ex_sub(ex_mul(difference, sum), form)), 0) &&
         is_nonnegative(l->known, first) && add_log(l, weight, difference) &&
         add_log(l, weight, sum);
}

/* 1 or -1, if it is proved, and otherwise 0. The last unknown factor of a positive product has the
 * sign of the rest, unless it is a square. */
static double sign_of_base(const logs *l, expr f, expr product) {
  expr base = ex_base(f), rest = ex_div(product, f);
  if (is_nonnegative(l->known, base) || is_nonnegative(l->known, ex_neg(base)))
    return is_nonnegative(l->known, base) ? 1 : -1;
  if (has_unknown(rest) || !ex_is(ex_abs(ex_exponent(f)), 1))
    return 0;
  return is_positive(l->known, rest) - is_positive(l->known, ex_neg(rest));
}

/* Takes out one factor whose sign is known, and goes on with the rest. */
static bool add_log_of_product(logs *l, expr weight, expr product) {
  expr_list factors = ex_factors(unknown_factors(product));
  for (size_t k = 0; k < factors.count; k++) {
    expr f = factors.at[k], exponent = ex_exponent(f);
    double sign = sign_of_base(l, f, product);
    expr base = ex_scale(sign, ex_base(f));
    if (sign == 0 || base == product)
      continue;
    expr rest = ex_mul(ex_div(product, f), ex_pow(ex_number(sign), exponent));
    return add_log(l, ex_mul(weight, exponent), base) && add_log(l, weight, rest);
  }
  return false;
}

static bool add_log_of_sum(logs *l, expr weight, expr sum) {
  expr factored = factor(l->known, sum);
  return (factored->kind == EX_SUM ? add_difference_of_squares : add_log_of_product)(l, weight,
                                                                                     factored);
}

static bool add_log(logs *l, expr weight, expr argument) {
  if (!has_unknown(argument))
    l->rest = ex_add(l->rest, ex_mul(weight, ex_log(argument)));
  else if (is_affine(argument))
    add_affine_log(l, weight, argument);
  else if (argument->kind == EX_SUM)
    return add_log_of_sum(l, weight, argument);
  else
    return add_log_of_product(l, weight, argument);
  return true;
}

/* The weights of the two cones of an argument: c in `lo`, and -d in `hi`. */
static bool split_weight(const logs *l, size_t k, expr pivot, range *weights) {
  expr a = l->weights.keys.at[k], w = l->weights.weights.at[k], area = determinant(l, a, pivot);
  if (ex_is(area, 0))
    return false;
  area = factor(l->known, area);
  weights->lo = ex_div(factor(l->known, determinant(l, w, pivot)), area);
  weights->hi = ex_div(factor(l->known, determinant(l, w, a)), area);
  return is_nonnegative(l->known, weights->lo) && is_nonnegative(l->known, weights->hi);
}

static expr bound_with_pivot(rewriting *r, const logs *l, expr pivot) {
  expr_list keys = l->weights.keys;
  range *weights = pool_allocate(keys.count, sizeof *weights);
  for (size_t k = 0; k < keys.count; k++)
    if (keys.at[k] != pivot && !split_weight(l, k, pivot, &weights[k]))
      return NULL;
  expr bound = l->rest;
  for (size_t k = 0; k < keys.count; k++) {
    if (keys.at[k] == pivot)
      continue;
    if (!ex_is(weights[k].lo, 0))
      bound = ex_add(bound, ex_mul(weights[k].lo, bound_of_entropy(r, keys.at[k], pivot)));
    if (!ex_is(weights[k].hi, 0))
      bound = ex_add(bound, ex_mul(weights[k].hi, bound_of_entropy(r, pivot, keys.at[k])));
  }
  return bound;
}

expr bound_of_logs(rewriting *r, expr sum) {
  expr_list unknowns = unknowns_in(sum), terms = ex_terms(sum);
  if (unknowns.count != 2)
    return NULL;
  logs l = {r->known, {unknowns.at[0], unknowns.at[1]}, .rest = ex_number(0)};
  for (size_t k = 0; k < terms.count; k++) {
    expr logarithm = ex_find(terms.at[k], is_unknown_log), weight = ex_div(terms.at[k], logarithm);
    if (!is_affine(weight) || !add_log(&l, weight, logarithm->args[0]))
      return NULL;
  }
  if (!ex_is(expand(ex_sum(l.weights.weights)), 0))
    return NULL;
  expr level = level_in(sum), bound = NULL;
  if (level && list_find(l.weights.keys, level) < l.weights.keys.count)
    bound = bound_with_pivot(r, &l, level);
  for (size_t k = 0; k < l.weights.keys.count && !bound; k++)
    bound = bound_with_pivot(r, &l, l.weights.keys.at[k]);
  return bound;
}
