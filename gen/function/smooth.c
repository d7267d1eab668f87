/* The Legendre transform: the conjugate of c lives on the range of c', and is s t - c(t) at the t
 * where c'(t) = s. */
#include "function/smooth.h"

#include "expr/algebra.h"
#include "expr/calculus.h"
#include "expr/stable.h"
#include "expr/tex.h"

#include <math.h>

const curve *given_curve(const smooth *h) {
  return h->is_bregman ? &h->dual : &h->primal;
}

const char *domain_in_words(const curve *c) {
  return range_in_words(c->domain.lo, ex_is_infinite(c->limits.lo), c->domain.hi,
                        ex_is_infinite(c->limits.hi));
}

static bool is_select(expr e) {
  return e->kind == EX_SELECT;
}

/* Fills in the cases and the derivatives. False if there are too many cases. */
static bool differentiate(curve *c) {
  c->cases = split_cases(c->inside, c->value);
  if (!c->cases)
    return false;
  expr raw = derivative(c->cases, c->variable);
  c->first = simplify(c->inside, raw);
  if (split_cases(c->inside, c->first) != c->first)
    c->first = raw;
  c->second = simplify(c->inside, derivative(c->first, c->variable));
  return true;
}

static expr end_of(range r, int side) {
  return side < 0 ? r.lo : r.hi;
}

static void set_end(range *r, int side, expr e) {
  *(side < 0 ? &r->lo : &r->hi) = e;
}

static expr limit_at_end(const curve *c, expr e, int side) {
  return limit(c->inside, e, c->variable, end_of(c->domain, side), -side);
}

/* At a finite end of c its conjugate goes on for ever. At an infinite one the conjugate ends at the
 * slope of the asymptote, with minus its intercept as the value. */
static bool find_end(curve *c, curve *conjugate, range *slopes, int side) {
  expr slope = limit_at_end(c, c->first, side), infinity = ex_number(INFINITY);
  if (!slope)
    return false;
  set_end(slopes, side, slope);
  bool finite = !ex_is_infinite(end_of(c->domain, side));
  set_end(&c->limits, side, finite ? limit_at_end(c, c->cases, side) : infinity);
  set_end(&conjugate->domain, side, finite ? ex_scale(side, infinity) : slope);
  set_end(&conjugate->limits, side, infinity);
  if (!finite && !ex_is_infinite(slope))
    set_end(&conjugate->limits, side,
            limit_at_end(c, ex_sub(ex_mul(slope, c->variable), c->cases), side));
  return end_of(c->limits, side) && end_of(conjugate->limits, side);
}

static bool nearly_equal(double a, double b, double size) {
  return fabs(a - b) <= 1e-7 * size || a == b;
}

/* Whether `inverse` is the right root of c'(t) = s, and `value` the conjugate, over these slopes.
 */
static bool is_transform(const curve *c, const curve *conjugate, range slopes, expr inverse) {
  samples points = sample_domain(c->inside, slopes);
  expr s = conjugate->variable, t = c->variable;
  size_t passed = 0;
  for (size_t k = 0; k < points.count; k++) {
    double at = points.at[k], root = value_at(c->inside, inverse, s, at);
    double bend = fabs(root * value_at(c->inside, c->second, t, root));
    double slope = value_at(c->inside, c->first, t, root);
    double height = value_at(c->inside, c->cases, t, root);
    double claimed = value_at(c->inside, conjugate->value, s, at);
    if (isnan(root))
      return false;
    if (!isfinite(bend + slope + height + claimed) || root == 0)
      continue;
    double size = fabs(at * root) + value_at(c->inside, magnitude(c->cases), t, root) +
                  value_at(c->inside, magnitude(conjugate->value), s, at);
    double slope_size = fabs(at) + bend + value_at(c->inside, magnitude(c->first), t, root);
    if (!nearly_equal(slope, at, slope_size) || !nearly_equal(claimed, at * root - height, size))
      return false;
    passed++;
  }
  return 4 * passed > points.count;
}

static bool is_even(expr e, expr variable) {
  return expand(ex_replace(e, variable, ex_neg(variable))) == expand(e);
}

/* Sets the conjugate's value over the range of c', if c' can be inverted. An even function is
 * inverted on its right half. */
static void invert(const curve *c, curve *conjugate, range slopes, bool even) {
  expr s = conjugate->variable, t = c->variable;
  facts known = even ? assuming(c->inside, t, true) : c->inside;
  slopes.lo = even ? ex_number(0) : slopes.lo;
  known = assuming_between(known, s, slopes.lo, slopes.hi);
  expr value = refine(known, c->cases), first = refine(known, c->first);
  for (int branch = 1; branch >= -1 && !ex_find(first, is_select); branch -= 2) {
    expr inverse = solve_for(known, first, t, s, branch);
    if (!inverse)
      break;
    inverse = simplify(known, refine(known, inverse));
    expr raw = ex_sub(ex_mul(s, inverse), ex_replace(value, t, inverse));
    conjugate->value = simplify(known, refine(known, simplify(known, raw)));
    if (is_transform(c, conjugate, slopes, inverse))
      return;
  }
  conjugate->value = NULL;
}

/* Beyond a slope that c reaches at a finite end, the conjugate is affine. */
static expr extended(const curve *c, const curve *conjugate, range slopes, int side) {
  expr s = conjugate->variable, end = end_of(c->domain, side), slope = end_of(slopes, side);
  if (ex_is_infinite(end) || ex_is_infinite(slope))
    return conjugate->value;
  expr line = ex_sub(ex_mul(end, s), end_of(c->limits, side));
  return side < 0 ? ex_select(s, slope, line, conjugate->value)
                  : ex_select(s, slope, conjugate->value, line);
}

static void find_conjugate(const curve *c, curve *conjugate, range slopes, bool even) {
  expr s = conjugate->variable;
  invert(c, conjugate, slopes, even);
  if (!conjugate->value)
    return;
  if (even && !is_even(conjugate->value, s))
    conjugate->value = ex_replace(conjugate->value, s, ex_abs(s));
  conjugate->value = extended(c, conjugate, slopes, 1);
  conjugate->value = extended(c, conjugate, slopes, -1);
  if (!differentiate(conjugate))
    conjugate->value = NULL;
}

static bool has_linear_case(expr second) {
  if (second->kind == EX_SELECT)
    return has_linear_case(second->args[2]) || has_linear_case(second->args[3]);
  return ex_is(second, 0);
}

static bool check_curve(smooth *h, curve *c, failure *why) {
  const char *name = h->is_bregman ? "phi" : "the loss";
  if (!check_defined(c, name, why))
    return false;
  if (!differentiate(c))
    return failed(why, "%s has too many cases of abs, min and max", name);
  if (!check_convex(c, name, &h->convexity_sampled, why))
    return false;
  if (h->is_bregman ? has_linear_case(c->second) : ex_is(c->second, 0))
    return failed(why, "%s must %s", name, h->is_bregman ? "be strictly convex" : "not be affine");
  return true;
}

const smooth *analyse_smooth(facts known, bool is_bregman, expr value, range domain, failure *why) {
  smooth *h = pool_allocate(1, sizeof *h);
  *h = (smooth){.is_bregman = is_bregman, .primal.variable = ENTRY, .dual.variable = SLOPE};
  curve *c = is_bregman ? &h->dual : &h->primal, *conjugate = is_bregman ? &h->primal : &h->dual;
  c->value = value;
  c->domain = domain;
  c->inside = assuming_between(known, c->variable, domain.lo, domain.hi);
  if (!check_curve(h, c, why))
    return NULL;
  range slopes = {0};
  for (int side = -1; side <= 1; side += 2)
    if (!find_end(c, conjugate, &slopes, side)) {
      failed(why,
             "cannot find the limit of the function or of its slope at %s; a simpler form of "
             "it, or other defaults for its params, may help",
             expr_in_ascii(end_of(domain, side)));
      return NULL;
    }
  if (!is_bregman && !check_nonnegative(h, &h->sign_sampled, why))
    return NULL;
  h->even = domain.lo == ex_neg(domain.hi) && is_even(value, c->variable);
  conjugate->inside =
      assuming_between(known, conjugate->variable, conjugate->domain.lo, conjugate->domain.hi);
  find_conjugate(c, conjugate, slopes, h->even);
  return h;
}
