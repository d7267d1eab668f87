/* Two rules apply to every family. The conjugate of c h is the perspective of h* at c. A function
 * that ignores signs, of an argument that is not negative, has the conjugate h*(max(slope, 0)); of
 * the moduli of a complex one, it has h*(|slope|). The formulas of gauges have those moduli
 * already. */
#include "dual/conjugates.h"

#include "dual/entries.h"
#include "dual/primal.h"
#include "expr/algebra.h"

static expr signed_part(const part *t, expr slope) {
  if (t->h->of_moduli && !t->h->gauge)
    return modulus(slope);
  return t->h->nonnegative ? ex_max(slope, ex_number(0)) : slope;
}

static bool sees_part_of_slope(const part *t) {
  return t->h->nonnegative || t->h->of_moduli;
}

expr gauge_polar(const part *t, expr slope) {
  return ex_div(gauge_at(t, OP_POLAR, signed_part(t, slope)), t->scale);
}

static expr own_vector(const part *t, const char *choices, expr length) {
  return letter(&t->model->letters, t, (wish){choices, UNKNOWN_VECTOR, .rows = length});
}

/* A formula that takes the entries of a vector is written in one letter for it. */
static expr named(program *p, const part *t, expr slope) {
  if (symbol_of(slope))
    return slope;
  expr name = sees_part_of_slope(t) ? own_vector(t, "p q h", length_of(slope)) : slope_letter(t);
  return add_definition(p, (definition){name, .value = slope});
}

/* ---- A conjugate of one entry ---- */

#define LEVEL ex_variable("level")

/* (u / level)^p = u^p / level^p, which the constructors cannot know. */
static expr with_level_apart(expr e, void *known) {
  e = ex_map(e, with_level_apart, known);
  if (e->kind != EX_POWER || e->args[0]->kind != EX_PRODUCT)
    return e;
  expr inside = exponent_in(e->args[0], LEVEL), rest = ex_div(e->args[0], ex_pow(LEVEL, inside));
  return ex_mul(ex_pow(rest, e->args[1]), ex_pow(LEVEL, ex_mul(inside, e->args[1])));
}

static expr with_tidy_exponents(expr e, void *known) {
  e = ex_map(e, with_tidy_exponents, known);
  return e->kind == EX_POWER ? ex_pow(e->args[0], factor(*(facts *)known, e->args[1])) : e;
}

static bool is_power_of_slope(expr e) {
  expr power = ex_div(e, ex_factors_without(e, SLOPE));
  return ex_is(e, 0) || (ex_monomial(ex_base(power)) == SLOPE && !(ex_exponent(power)->number < 0));
}

/* Two powers that meet at 0 need no cases. */
static expr without_cases_at_zero(expr e) {
  expr zero = ex_number(0);
  if (e->kind != EX_SELECT || e->args[0] != SLOPE || e->args[1] != zero ||
      !is_power_of_slope(e->args[2]) || !is_power_of_slope(e->args[3]))
    return e;
  return ex_add(ex_replace(e->args[2], SLOPE, ex_neg(ex_max(ex_neg(SLOPE), zero))),
                ex_replace(e->args[3], SLOPE, ex_max(SLOPE, zero)));
}

/* u (-u)^p = -(-u)^(p + 1), which the constructors do not see. */
static expr with_opposites_joined(expr summand) {
  expr_list factors = ex_factors(summand);
  for (size_t k = 0; k < factors.count; k++) {
    expr f = factors.at[k], opposite = ex_neg(ex_base(f));
    if (!f->has_variable || ex_is_integer(ex_exponent(f)))
      continue;
    expr whole = exponent_in(summand, opposite);
    if (ex_is_integer(whole) && !ex_is(whole, 0)) {
      expr rest = ex_div(ex_div(summand, f), ex_pow(opposite, whole));
      return ex_mul(ex_mul(rest, ex_pow(ex_number(-1), whole)),
                    ex_pow(ex_base(f), ex_add(ex_exponent(f), whole)));
    }
  }
  return summand;
}

/* The terms of a conjugate read better, and go into cones, one by one. */
static expr multiplied_out(expr e, void *context) {
  if (e->kind == EX_SUM || e->kind == EX_SELECT)
    return ex_map(e, multiplied_out, context);
  for (size_t k = 0; e->kind == EX_PRODUCT && k < e->count; k++)
    if (e->args[k]->kind == EX_SUM && e->args[k]->has_variable)
      return multiplied_out(scale_terms(ex_div(e, e->args[k]), e->args[k]), context);
  return with_opposites_joined(e);
}

/* level * conjugate(at / level), for a conjugate in SLOPE. */
static expr lifted(facts known, expr conjugate, expr at, expr level) {
  expr e = with_level_apart(perspective(conjugate, SLOPE, LEVEL), &known);
  e = collect_logs(known, with_tidy_exponents(multiplied_out(e, NULL), &known));
  return ex_replace(ex_replace(e, LEVEL, level), SLOPE, at);
}

static bool is_log_of_data(expr e) {
  return e->kind == EX_LOG && e->has_variable && !has_unknown(e);
}

/* In a loss, data may be 0 together with the argument of the logarithm that they multiply. */
static expr with_logs_guarded(expr e, void *context) {
  e = ex_map(e, with_logs_guarded, context);
  for (size_t k = 0; e->kind == EX_PRODUCT && k < e->count; k++) {
    expr rest = ex_div(e, e->args[k]), x = ex_monomial(known_factors(rest));
    if (is_log_of_data(e->args[k]) && x->has_variable)
      return ex_mul(ex_div(rest, x), times_log(x, e->args[k]->args[0]));
  }
  return e;
}

static expr by_name(const part *t, expr name, expr at, expr level) {
  return ex_mul(level, weighted_total(t, call_in_row(t, name, ex_div(at, level))));
}

/* The sum of that over the entries. A conjugate with cases is shown by its name. */
static expr sum_of_conjugates(program *p, const part *t, expr conjugate, expr at, expr level) {
  conjugate = without_cases_at_zero(conjugate);
  expr each = lifted(t->model->known, conjugate, at, level);
  expr sum = weighted_total(t, t->h->loss ? with_logs_guarded(each, NULL) : each);
  if (!has_cases(conjugate))
    return sum;
  expr name = entry_function(t), s = tangent_letter(t->model);
  if (!is_bregman(t->h)) {
    name = transformed(name, CONJUGATE);
    add_definition(p,
                   (definition){call_in_row(t, name, s), .value = ex_replace(conjugate, SLOPE, s)});
  }
  return abbreviation(by_name(t, name, at, level), sum);
}

/* The conjugate of a sum is the least sum of the conjugates, over shares of the slope. */
static expr convolved_conjugates(program *p, const part *t, expr slope, expr level) {
  expr index = entry_index(t), shares = ex_number(0), sum = ex_number(0);
  for (const curve *c = t->summands.at; c < t->summands.at + t->summands.count; c++) {
    expr share = letter(&t->model->letters, c,
                        (wish){"u v w h e d", UNKNOWN_VECTOR, .rows = length_of(slope)});
    expr at = entry(add_variable(p, share), index);
    add_bounds(&p->constraints, at, c->domain, c->limits, level);
    sum = ex_add(sum, weighted_total(
                          t, lifted(t->model->known, without_cases_at_zero(c->value), at, level)));
    shares = ex_add(shares, share);
  }
  add_constraint(&p->constraints, equal_to(shares, slope));
  return sum;
}

static expr curve_conjugate(program *p, const part *t, expr slope, expr level) {
  if (t->summands.count > 0)
    return convolved_conjugates(p, t, slope, level);
  entry_dual d = dual_of_smooth(t->h->smooth);
  expr at = entry(slope, entry_index(t));
  bool is_usual = !t->h->loss || has_one_formula(t->h->loss);
  range ends = {in_row(t, d.ends.lo), in_row(t, d.ends.hi)};
  if (is_usual)
    add_bounds(&p->constraints, at, ends, d.limits, level);
  if (is_usual && d.term)
    return sum_of_conjugates(p, t, in_row(t, d.term), at, level);
  add_definition(p, conjugate_supremum(t));
  return by_name(t, transformed(entry_function(t), CONJUGATE), at, level);
}

/* ---- Divergences ---- */

/* phi(b + s) - phi(b) = phi'(b) s + phi'' s^2 / 2. */
static expr quadratic_divergence_conjugate(program *p, const part *t, expr slope, expr level) {
  const curve *phi = &t->h->smooth->dual;
  expr index = entry_index(t), b = entry(data_letter(t->model), index), s = entry(slope, index);
  entry_dual d = dual_of_smooth(t->h->smooth);
  expr shift = place_of_slope(d, ex_number(0), ex_number(1), b);
  range ends = {ex_sub(d.ends.lo, shift), ex_sub(d.ends.hi, shift)};
  add_bounds(&p->constraints, s, ends, d.limits, level);
  expr linear = ex_mul(ex_replace(phi->first, SLOPE, b), s);
  expr quadratic = ex_div(ex_mul(phi->second, ex_raise(s, 2)), ex_scale(2, level));
  return ex_add(weighted_total(t, linear), weighted_total(t, quadratic));
}

/* The constant of a divergence is subtracted. At the level 1 the place needs no name. */
static expr divergence_conjugate(program *p, const part *t, expr slope, expr level) {
  if (is_quadratic_divergence(t->h))
    return quadratic_divergence_conjugate(p, t, slope, level);
  expr b = data_letter(t->model), index = entry_index(t);
  expr shifted = place_of_slope(dual_of_smooth(t->h->smooth), slope, level, b);
  if (has_unknown(level))
    shifted =
        add_definition(p, (definition){own_vector(t, "q h d", length_of(b)), .value = shifted});
  expr constant = letter(&t->model->letters, t, (wish){"beta gamma kappa", .kind = GIVEN_NUMBER});
  add_definition(p, (definition){constant, .value = weighted_total(
                                               t, call(entry_function(t), entry(b, index)))});
  return ex_sub(curve_conjugate(p, t, shifted, level), ex_mul(constant, level));
}

/* ---- Piecewise linear-quadratic functions ---- */

static bool is_adjoint(expr e) {
  return is_operation(e, OP_ADJOINT);
}

/* Bounds alone read well enough without a name for the slope. */
static expr piecewise_conjugate(program *p, const part *t, expr slope, expr level) {
  entry_dual d = as_printed(dual_of_piecewise(piecewise_of(t)));
  bool is_simple = ex_is(d.term, 0) && !sees_part_of_slope(t) && !ex_find(slope, is_adjoint);
  expr index = entry_index(t), at = entry(is_simple ? slope : named(p, t, slope), index);
  add_bounds(&p->constraints, at, d.ends, d.limits, level);
  return sum_of_conjugates(p, t, d.term, at, level);
}

/* The u of each block: the slope itself, or else a variable with B^T u = slope. */
static expr add_block_variable(program *p, const part *t, expr slope) {
  const plq *h = t->h->plq;
  expr index = block_index(t), B = letters_of_plq(t).B,
       part_of_slope = block_of(slope, index, h->block);
  if (!B)
    return part_of_slope;
  expr u = block_of(add_variable(p, letters_of_plq(t).u), index, h->order);
  add_constraint(&p->constraints, equal_to(adjoint_times(B, u), part_of_slope));
  return u;
}

static expr block_conjugate(program *p, const part *t, expr slope, expr level) {
  plq_letters named = letters_of_plq(t);
  expr u = add_block_variable(p, t, slope), sum = ex_number(0);
  if (named.W)
    add_constraint(&p->constraints, at_most(times(named.W, u), ex_mul(level, named.w)));
  if (named.L)
    sum = ex_div(squared_length(times(named.L, u)), ex_scale(2, level));
  if (named.offset)
    sum = ex_sub(sum, inner(named.offset, u));
  return total(sum, block_index(t));
}

/* A corner takes a share of the slope within its own, at no cost. */
static expr add_share_of_corner(program *p, const part *t, expr length, expr level) {
  if (!t->h->corner)
    return ex_number(0);
  expr share = entry(add_variable(p, own_vector(t, "c d e", length)), entry_index(t));
  add_bounds(&p->constraints, share, t->h->corner->slopes, (range){0}, level);
  return share;
}

/* What is left of the slope for a function without its weights and its corner. (w h)*(w u) is
 * w h*(u), which needs no quotient by a weight of 0. A sign constraint on the argument lets w u
 * exceed the slope. */
static expr add_own_slope(program *p, const part *t, expr slope, expr level) {
  if (t->h->of_moduli)
    slope = named(p, t, modulus(slope));
  expr index = entry_index(t), u = add_variable(p, own_vector(t, "u e h", length_of(slope)));
  expr shares = ex_add(entry(u, index), add_share_of_corner(p, t, length_of(slope), level));
  expr product = ex_mul(entry_weight(t), shares), s = entry(slope, index);
  add_constraint(&p->constraints, (t->h->nonnegative ? at_least : equal_to)(product, s));
  return u;
}

expr add_conjugate(program *p, const part *t, expr slope, expr level) {
  level = ex_mul(t->scale, level);
  slope = t->h->weights || t->h->corner ? add_own_slope(p, t, slope, level) : signed_part(t, slope);
  if (t->h->gauge) {
    add_constraint(&p->constraints, at_most(gauge_at(t, OP_POLAR, slope), level));
    return ex_number(0);
  }
  if (is_bregman(t->h))
    return divergence_conjugate(p, t, slope, level);
  if (piecewise_of(t))
    return piecewise_conjugate(p, t, slope, level);
  return (t->h->smooth ? curve_conjugate : block_conjugate)(p, t, named(p, t, slope), level);
}
