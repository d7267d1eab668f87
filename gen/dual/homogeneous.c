/* Recognises the perspectives of powers, roots and exponentials. */
#include "dual/cones.h"
#include "expr/algebra.h"
#include "expr/constants.h"

#include <math.h>

static void add_unknowns(expr_list *found, expr e) {
  if (!has_unknown(e))
    return;
  if (e->notation && list_find(*found, e) == found->count)
    list_add(found, e);
  for (size_t k = 0; k < e->count && !e->notation; k++)
    add_unknowns(found, e->args[k]);
}

expr_list unknowns_in(expr e) {
  expr_list found = {0};
  add_unknowns(&found, e);
  return found;
}

static bool is_level(expr e) {
  return is_symbol(e, UNKNOWN_LEVEL);
}

expr level_in(expr e) {
  return ex_find(e, is_level);
}

/* weight * a^p * b^(1 - p), with the greater exponent first. */
typedef struct power_term {
  expr weight, a, b, p;
} power_term;

static bool is_one(facts known, expr e) {
  return e->kind == EX_NUMBER ? fabs(e->number - 1) <= CONSTANT_ROUNDING
                              : ex_is(factor(known, ex_sub(e, ex_number(1))), 0);
}

static bool is_proved_positive(facts known, expr e) {
  return is_positive(known, factor(known, e));
}

/* Turns a base so that it is not negative. A power that is not whole implies as much. */
static bool orient(facts known, expr *base, expr exponent, expr *weight) {
  if (!ex_is_integer(exponent) || is_nonnegative(known, *base))
    return true;
  if (!is_nonnegative(known, ex_neg(*base)))
    return false;
  *base = ex_neg(*base);
  *weight = ex_mul(*weight, ex_pow(ex_number(-1), exponent));
  return true;
}

static bool is_even(expr e) {
  return ex_is_integer(e) && fmod(e->number, 2) == 0;
}

/* The known factors, in a form whose sign can be proved if there is one. */
static expr signed_weight(facts known, expr summand) {
  expr_list factors = ex_factors(known_factors(summand));
  for (size_t k = 0; k < factors.count; k++)
    if (factors.at[k]->kind == EX_SUM && !is_nonnegative(known, factors.at[k]))
      factors.at[k] = factor(known, factors.at[k]);
  return ex_product(factors);
}

static bool find_powers(facts known, expr summand, power_term *found) {
  expr_list factors = ex_factors(unknown_factors(summand));
  if (factors.count != 2 ||
      !is_one(known, ex_add(ex_exponent(factors.at[0]), ex_exponent(factors.at[1]))))
    return false;
  size_t first = is_proved_positive(known, ex_neg(ex_exponent(factors.at[0])));
  *found =
      (power_term){signed_weight(known, summand), ex_base(factors.at[first]),
                   ex_base(factors.at[1 - first]), factor(known, ex_exponent(factors.at[first]))};
  bool ignores_sign = is_even(found->p) && is_affine(found->a);
  return is_affine(found->b) &&
         orient(known, &found->b, ex_exponent(factors.at[1 - first]), &found->weight) &&
         (ignores_sign || orient(known, &found->a, found->p, &found->weight));
}

/* An affine expression whose magnitude may stand for the base of a convex power. */
static expr bound_of_base(rewriting *r, expr base) {
  if (base->kind == EX_ABS && is_affine(base->args[0]))
    return base->args[0];
  return is_affine(base) || is_nonnegative(r->known, base) ? bound_of(r, base) : NULL;
}

/* Takes the divisors of the weight into the cone, and gives the square an affine base. Where params
 * can make a divisor c zero, a^2 / c is v^2 for a = sqrt(c) v, which keeps the cone from closing.
 */
static bool prepare_square(rewriting *r, power_term *t) {
  fraction f = display_fraction(ex_mul(t->weight, ex_variable("square")), CONSTANT_ROUNDING);
  expr below = ex_product(f.below);
  t->a = bound_of_base(r, t->a);
  if (!t->a || !is_nonnegative(r->known, below))
    return t->a != NULL;
  t->weight = ex_mul(t->weight, below);
  if (is_positive(r->known, below) || length_of(t->a)) {
    t->b = ex_mul(t->b, below);
    return true;
  }
  expr v = new_bound(r, t->a);
  add_constraint(&r->out.constraints, equal_to(t->a, ex_mul(ex_raise(below, 0.5), v)));
  t->a = v;
  return true;
}

static expr weighted(expr weight, expr bound) {
  return bound ? scale_terms(weight, bound) : NULL;
}

/* A plain number goes into the cone, where it is part of a simple form. */
static expr bound_of_convex_power(rewriting *r, power_term t) {
  if (ex_is(t.p, 2))
    return prepare_square(r, &t) ? weighted(t.weight, bound_of_power(r, t.a, t.b, t.p)) : NULL;
  expr a = bound_of_base(r, t.a);
  if (a && t.weight->kind == EX_NUMBER && t.p->kind == EX_NUMBER)
    return bound_of_power(r, ex_mul(ex_pow(t.weight, ex_raise(t.p, -1)), a), t.b, t.p);
  return a ? weighted(t.weight, bound_of_power(r, a, t.b, t.p)) : NULL;
}

static expr bound_of_powers(rewriting *r, power_term t) {
  expr excess = ex_sub(t.p, ex_number(1));
  if (is_proved_positive(r->known, excess) && is_nonnegative(r->known, t.weight))
    return bound_of_convex_power(r, t);
  bool is_mean = is_proved_positive(r->known, t.p) && is_proved_positive(r->known, ex_neg(excess));
  if (!is_mean || !is_affine(t.a) || !is_nonnegative(r->known, ex_neg(t.weight)))
    return NULL;
  return weighted(ex_neg(t.weight), bound_of_mean(r, t.a, t.b, t.p));
}

static bool is_squared_length(expr e) {
  return is_operation(e, OP_SQUARED_LENGTH);
}

static bool find_squares(facts known, expr summand, power_term *found) {
  expr length = ex_find(summand, is_squared_length);
  if (!length)
    return find_powers(known, summand, found) && ex_is(found->p, 2);
  expr b = ex_div(length, unknown_factors(summand));
  *found = (power_term){known_factors(summand), slot_of(length, 'x'), b, ex_number(2)};
  return is_affine(b);
}

expr bound_of_quadratic(rewriting *r, expr summand, expr index) {
  power_term t;
  if (!find_squares(r->known, summand, &t) || free_index(t.b) || free_index(t.weight) ||
      !is_nonnegative(r->known, t.weight))
    return NULL;
  return prepare_square(r, &t) ? weighted(t.weight, bound_of_squares(r, t.a, t.b, index)) : NULL;
}

static expr at_point(expr e, expr z, double at_z, expr level, double at_level) {
  return expand(ex_replace(ex_replace(e, z, ex_number(at_z)), level, ex_number(at_level)));
}

static expr square_root(facts known, expr e) {
  return refine(known, ex_raise(factor(known, e), 0.5));
}

/* weight * sqrt(form), where completing the square gives form = c (z + shift level)^2 + d level^2.
 */
static expr bound_of_root(rewriting *r, expr weight, expr form) {
  expr_list unknowns = unknowns_in(form);
  expr level = level_in(form);
  if (unknowns.count != 2 || !level)
    return NULL;
  expr z = unknowns.at[unknowns.at[0] == level];
  expr c = at_point(form, z, 1, level, 0), last = at_point(form, z, 0, level, 1);
  expr cross = ex_sub(at_point(form, z, 1, level, 1), ex_add(c, last));
  expr rebuilt = ex_add(ex_mul(z, ex_add(ex_mul(c, z), ex_mul(cross, level))),
                        ex_mul(last, ex_raise(level, 2)));
  if (ex_is(c, 0) || !ex_is(expand(ex_sub(rebuilt, form)), 0))
    return NULL;
  expr shift = ex_div(cross, ex_scale(2, c)),
       d = factor(r->known, expand(ex_sub(last, ex_mul(c, ex_raise(shift, 2)))));
  bool is_convex = is_nonnegative(r->known, weight),
       is_concave = is_nonnegative(r->known, ex_neg(weight));
  expr size = is_convex ? c : ex_neg(c);
  if (!(is_convex || is_concave) || !is_nonnegative(r->known, size) || !is_nonnegative(r->known, d))
    return NULL;
  expr a = ex_mul(square_root(r->known, size), ex_add(z, ex_mul(shift, level)));
  expr b = ex_mul(square_root(r->known, d), level);
  return is_convex ? weighted(weight, bound_of_length(r, a, b))
                   : weighted(ex_neg(weight), bound_of_side(r, a, b));
}

static expr bound_of_exponentials(rewriting *r, expr summand) {
  expr_list factors = ex_factors(unknown_factors(summand));
  expr exponent = ex_number(0), b = ex_number(1), weight = known_factors(summand);
  for (size_t k = 0; k < factors.count; k++) {
    if (factors.at[k]->kind == EX_EXP)
      exponent = ex_add(exponent, factors.at[k]->args[0]);
    else
      b = ex_mul(b, factors.at[k]);
  }
  expr a = expand(scale_terms(b, exponent));
  if (!is_affine(b) || !is_nonnegative(r->known, b) || !is_nonnegative(r->known, weight))
    return NULL;
  a = bound_of(r, a);
  return a ? weighted(weight, bound_of_exponential(r, a, b)) : NULL;
}

static bool is_unknown_exp(expr e) {
  return e->kind == EX_EXP && has_unknown(e);
}

expr bound_of_product(rewriting *r, expr summand) {
  expr core = unknown_factors(summand);
  power_term t;
  if (ex_find(core, is_unknown_exp))
    return bound_of_exponentials(r, summand);
  if (core->kind == EX_POWER && ex_is(core->args[1], 0.5))
    return bound_of_root(r, known_factors(summand), core->args[0]);
  return find_powers(r->known, summand, &t) ? bound_of_powers(r, t) : NULL;
}
