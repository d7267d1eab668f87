#include "expr/stable.h"

#include "expr/algebra.h"

#include <math.h>

enum { MOST_EXPONENTIAL_SPLITS = 3 };

typedef struct setting {
  facts known;
  expr variable;
  expr exponential; /* exp(u) */
  int side;         /* the sign of u */
  expr_list done;   /* exponentials whose sign has been fixed */
} setting;

static bool is_varying_exp(expr e) {
  return e->kind == EX_EXP && e->has_variable;
}

/* Whether e multiplies an exponential by a sum of others, which may be zero times infinity. */
static bool scales_exponentials(expr e) {
  bool has_exponential = false, has_sum = false;
  for (size_t k = 0; e->kind == EX_PRODUCT && k < e->count; k++) {
    has_exponential |= is_varying_exp(e->args[k]);
    has_sum |= e->args[k]->kind == EX_SUM && ex_find(e->args[k], is_varying_exp);
  }
  return has_exponential && has_sum;
}

/* An exponential inside a logarithm, a power or such a product, where infinity would turn into a
 * wrong answer. */
static expr buried_exponential(const setting *s, expr e, bool buried) {
  if (e->kind == EX_EXP && buried && ex_contains(e, s->variable) &&
      list_find(s->done, ex_base(e)) == s->done.count)
    return ex_base(e);
  expr found = NULL;
  buried = buried || e->kind == EX_LOG || e->kind == EX_POWER || scales_exponentials(e);
  for (size_t k = 0; k < e->count && !found; k++)
    found = buried_exponential(s, e->args[k], buried);
  return found;
}

/* Takes the greatest power of the exponential out of each sum, which leaves none that grows. */
static expr drain(expr e, void *context) {
  const setting *s = context;
  e = ex_map(e, drain, context);
  if (e->kind == EX_LOG) {
    expr power = ex_pow(s->exponential, exponent_in(e->args[0], s->exponential));
    return ex_add(ex_log(power), ex_log(ex_div(e->args[0], power)));
  }
  if (e->kind != EX_SUM)
    return e;
  double greatest = -INFINITY;
  for (size_t k = 0; k < e->count; k++)
    greatest = fmax(greatest, s->side * exponent_in(e->args[k], s->exponential)->number);
  expr power = ex_raise(s->exponential, s->side * greatest);
  return ex_mul(power, divide_terms(e, power));
}

static expr drain_terms(setting *s, expr e) {
  return e->kind == EX_SUM ? ex_map(e, drain, s) : drain(e, s);
}

static bool is_varying_log(expr e) {
  return e->kind == EX_LOG && e->has_variable;
}

/* Terms that tend to cancel meet: the linear parts of logarithms, or fractions and constants. */
static expr one_side(setting s, int side, expr e) {
  s.side = side;
  e = drain_terms(&s, e);
  if (ex_find(e, is_varying_log))
    return expand(e);
  expr_list terms = ex_terms(e), fractions = {0};
  for (size_t k = 0; k < terms.count; k++)
    if (!ex_contains(terms.at[k], s.variable) ||
        buried_exponential(&(setting){.variable = s.variable}, terms.at[k], false))
      list_add(&fractions, terms.at[k]);
  expr joined = ex_sum(fractions);
  return ex_add(ex_sub(e, joined), drain_terms(&s, factor(s.known, joined)));
}

static expr group_constants(expr e, void *context) {
  const setting *s = context;
  if (!ex_contains(e, s->variable))
    return e;
  e = ex_map(e, group_constants, context);
  if (e->kind != EX_SUM)
    return e;
  collection c = collect(e, s->variable);
  for (size_t k = 0; k < c.keys.count; k++) {
    expr weight = c.weights.at[k];
    c.keys.at[k] = ex_mul(weight->kind == EX_SUM ? ex_group("", weight) : weight, c.keys.at[k]);
  }
  return ex_sum(c.keys);
}

static expr call(expr_kind kind, expr a) {
  return ex_node(kind, "", 1, &a);
}

/* Exponentials whose weights cancel at 0, with any constant: the sum of w expm1(u). A pair that is
 * cosh u - 1 would still cancel, so it is the product -expm1(u) expm1(-u) / 2. */
static expr stable_exponentials(const setting *s, expr e) {
  collection c = collect(e, s->variable), powers = {0};
  expr constant = ex_terms_without(e, s->variable), rest = ex_number(0), sum = ex_number(0);
  for (size_t k = 0; k < c.keys.count; k++) {
    if (c.keys.at[k]->kind == EX_EXP)
      collection_add(&powers, c.keys.at[k]->args[0], c.weights.at[k]);
    else if (!ex_is(c.keys.at[k], 1))
      rest = ex_add(rest, ex_mul(c.weights.at[k], c.keys.at[k]));
  }
  if (powers.keys.count < 2 || ex_sum(powers.weights) != ex_neg(constant))
    return e;
  const expr *u = powers.keys.at, *w = powers.weights.at;
  if (powers.keys.count == 2 && u[0] == ex_neg(u[1]) && w[0] == w[1])
    return ex_sub(rest, ex_mul(w[0], ex_mul(call(EX_EXPM1, u[0]), call(EX_EXPM1, u[1]))));
  for (size_t k = 0; k < powers.keys.count; k++)
    sum = ex_add(sum, ex_mul(w[k], call(EX_EXPM1, u[k])));
  return ex_add(rest, sum);
}

/* a exp(u) - a, and a hypot(c, u) - a c. */
static expr stable_sum(const setting *s, expr e) {
  collection c = collect(e, s->variable);
  expr constant = ex_terms_without(e, s->variable);
  for (size_t k = 0; k < c.keys.count; k++) {
    expr key = c.keys.at[k], weight = c.weights.at[k], rise = NULL;
    if (key->kind == EX_EXP && constant == ex_neg(weight))
      rise = call(EX_EXPM1, key->args[0]);
    if (key->kind == EX_HYPOT && constant == ex_neg(ex_mul(weight, key->args[0])))
      rise = ex_mul(key->args[1], ex_group("", ex_div(key->args[1], ex_add(key, key->args[0]))));
    if (rise)
      return ex_add(ex_sub(ex_sub(e, constant), ex_mul(weight, key)), ex_mul(weight, rise));
  }
  return stable_exponentials(s, e);
}

static expr stable_log(const setting *s, expr e) {
  expr a = e->args[0], one = ex_number(1);
  if (ex_monomial(a)->kind == EX_EXPM1 && ex_coefficient(a) == -1) {
    expr u = ex_monomial(a)->args[0];
    return ex_select(u, ex_number(-1), call(EX_LOG1P, ex_neg(ex_exp(u))), e);
  }
  expr constant = ex_terms_without(a, s->variable);
  if (constant->has_variable)
    return ex_node(EX_LOG_SUM, "", 2, (expr[]){constant, ex_sub(a, constant)});
  return constant == one ? call(EX_LOG1P, ex_sub(a, one)) : e;
}

/* (c + k u^2)^(n / 2) = hypot(sqrt(c), sqrt(k) u)^n. */
static expr stable_root(const setting *s, expr e) {
  expr base = e->args[0], constant = ex_terms_without(base, s->variable);
  expr rest = ex_sub(base, constant), weight = ex_factors_without(rest, s->variable);
  expr square = ex_div(rest, weight);
  if (fabs(fmod(e->args[1]->number, 1)) != 0.5 || square->kind != EX_POWER ||
      !ex_is(square->args[1], 2) || !is_positive(s->known, constant) ||
      !is_positive(s->known, weight))
    return e;
  expr sides[] = {refine(s->known, ex_raise(constant, 0.5)),
                  ex_mul(refine(s->known, ex_raise(weight, 0.5)), square->args[0])};
  return ex_raise(ex_node(EX_HYPOT, "", 2, sides), 2 * e->args[1]->number);
}

/* exp(u) exp(v) could be infinity times zero. */
static expr stable_product(expr e) {
  expr_list factors = ex_factors(e);
  expr exponent = ex_number(0);
  for (size_t k = 0; k < factors.count; k++)
    if (factors.at[k]->kind == EX_EXP) {
      exponent = ex_add(exponent, factors.at[k]->args[0]);
      factors.at[k] = ex_number(1);
    }
  return ex_mul(ex_product(factors), ex_exp(exponent));
}

static expr use_idioms(expr e, void *context) {
  const setting *s = context;
  if (!ex_contains(e, s->variable))
    return e;
  e = ex_map(e, use_idioms, context);
  if (e->kind == EX_SUM)
    return stable_sum(s, e);
  if (e->kind == EX_PRODUCT)
    return stable_product(e);
  if (e->kind == EX_LOG)
    return stable_log(s, e);
  return e->kind == EX_POWER ? stable_root(s, e) : e;
}

static expr stabilise_in(setting s, expr e);

static expr by_cases(setting s, expr a, expr b, expr if_less, expr otherwise) {
  setting below = s, above = s;
  below.known = assuming(s.known, ex_sub(b, a), true);
  above.known = assuming(s.known, ex_sub(a, b), false);
  return ex_select(a, b, stabilise_in(below, if_less), stabilise_in(above, otherwise));
}

static expr stabilise_in(setting s, expr e) {
  if (e->kind == EX_SELECT)
    return by_cases(s, e->args[0], e->args[1], e->args[2], e->args[3]);
  s.exponential = buried_exponential(&s, e, false);
  if (!s.exponential || s.done.count == MOST_EXPONENTIAL_SPLITS)
    return use_idioms(group_constants(e, &s), &s);
  expr_list done = {0};
  for (size_t k = 0; k <= s.done.count; k++)
    list_add(&done, k < s.done.count ? s.done.at[k] : s.exponential);
  s.done = done;
  expr u = s.exponential->args[0];
  if (is_nonnegative(s.known, u) || is_nonnegative(s.known, ex_neg(u)))
    return stabilise_in(s, one_side(s, is_nonnegative(s.known, u) ? 1 : -1, e));
  return by_cases(s, u, ex_number(0), one_side(s, -1, e), one_side(s, 1, e));
}

expr stabilise(facts known, expr e, expr variable) {
  return stabilise_in((setting){.known = known, .variable = variable}, e);
}

static bool is_param(expr e) {
  return e->kind == EX_PARAM;
}

static bool is_transcendental(expr e) {
  return (e->kind == EX_EXP || e->kind == EX_LOG) && e->has_param;
}

/* The first param under an exponential or a logarithm takes the part of the variable. */
static expr stabilise_constants_in(expr e, void *known) {
  expr inner = ex_find(e, is_transcendental);
  if (!inner)
    return e;
  if (e->has_variable && e->kind == EX_PRODUCT) {
    expr_list constants = {0}, others = {0};
    for (size_t k = 0; k < e->count; k++)
      list_add(e->args[k]->has_variable ? &others : &constants, e->args[k]);
    if (constants.count > 0)
      return ex_mul(stabilise_constants_in(ex_product(constants), known),
                    stabilise_constants_in(ex_product(others), known));
  }
  if (e->has_variable || e->kind == EX_GROUP || e->kind == EX_SELECT)
    return ex_map(e, stabilise_constants_in, known);
  expr param = ex_find(inner, is_param), stand_in = ex_variable("constant");
  expr stable = stabilise(*(facts *)known, ex_replace(e, param, stand_in), stand_in);
  return ex_replace(stable, stand_in, param);
}

expr stabilise_constants(facts known, expr e) {
  return stabilise_constants_in(e, &known);
}

/* Where u has this sign. */
typedef struct half_line {
  expr u;
  double sign;
} half_line;

static double last_coefficient(expr e) {
  return ex_coefficient(e->kind == EX_SUM ? e->args[e->count - 1] : e);
}

static expr on_magnitude(expr e, void *context) {
  const half_line *half = context;
  bool is_costly = e->kind == EX_EXP || e->kind == EX_EXPM1 || e->kind == EX_LOG1P ||
                   (e->kind == EX_POWER && !ex_is_integer(e->args[1]));
  double ratio = is_costly ? last_coefficient(e->args[0]) / last_coefficient(half->u) : 0;
  if (!is_costly || ex_scale(ratio, half->u) != e->args[0])
    return ex_map(e, on_magnitude, context);
  expr args[] = {ex_scale(ratio * half->sign, ex_node(EX_ABS, "", 1, &half->u)),
                 e->args[e->count - 1]};
  return ex_node(e->kind, "", e->count, args);
}

expr share_cases(expr e) {
  if (e->kind != EX_SELECT)
    return e;
  expr u = ex_sub(e->args[0], e->args[1]);
  return ex_select(e->args[0], e->args[1],
                   on_magnitude(share_cases(e->args[2]), &(half_line){u, -1}),
                   on_magnitude(share_cases(e->args[3]), &(half_line){u, 1}));
}

static expr magnitude_in(expr e, void *context) {
  (void)context;
  return magnitude(e);
}

expr magnitude(expr e) {
  if (e->kind == EX_SELECT)
    return ex_select(e->args[0], e->args[1], magnitude(e->args[2]), magnitude(e->args[3]));
  if (e->kind == EX_SUM || e->kind == EX_PRODUCT)
    return ex_map(e, magnitude_in, NULL);
  bool rounded_argument = e->kind == EX_LOG && e->args[0]->count > 0;
  return ex_add(ex_abs(e), ex_number(rounded_argument));
}
