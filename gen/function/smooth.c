/* The analysis of a smooth function: its derivatives, its checks, and the ends of its graph. */
#include "function/smooth.h"

#include "expr/algebra.h"
#include "expr/calculus.h"

#include "expr/tex.h"

#include <math.h>

const curve *given_curve(const smooth *h) {
  return h->is_bregman ? &h->dual : &h->primal;
}

const char *domain_in_words(const curve *c) {
  return range_in_words(c->domain.lo, ex_is_infinite(c->limits.lo), c->domain.hi,
                        ex_is_infinite(c->limits.hi));
}

bool differentiate(curve *c) {
  c->cases = split_cases(c->inside, c->value, c->variable);
  if (!c->cases)
    return false;
  expr raw = derivative(c->cases, c->variable);
  c->first = simplify(c->inside, raw);
  if (split_cases(c->inside, c->first, c->variable) != c->first)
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
  expr slope = limit_at_end(c, derivative(c->cases, c->variable), side),
       infinity = ex_number(INFINITY);
  slope = slope ? slope : limit_at_end(c, c->first, side);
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

static bool has_zero_case(expr e) {
  if (e->kind == EX_SELECT)
    return has_zero_case(e->args[2]) || has_zero_case(e->args[3]);
  return ex_is(e, 0);
}

/* Params can flatten a case, but not an outermost one, whose limit they would change. */
static bool may_be_flat(const smooth *h) {
  bool has_asymptote = ex_is(h->dual.domain.lo, 0) || ex_is(h->dual.domain.hi, 0);
  expr first = h->primal.first;
  return has_zero_case(first) || (first->kind == EX_SELECT && first->has_param && !has_asymptote);
}

static bool check_curve(smooth *h, curve *c, bool may_be_affine, failure *why) {
  const char *name = h->is_bregman ? "phi" : "the loss";
  if (!check_defined(c, name, why))
    return false;
  if (!differentiate(c)) {
    failed(why, "%s has too many cases of abs, min and max", name);
    return false;
  }
  if (!check_convex(c, name, &h->convexity_sampled, why))
    return false;
  if (h->is_bregman ? has_zero_case(c->second) : !may_be_affine && ex_is(c->second, 0))
    return failed(why, "%s must %s", name, h->is_bregman ? "be strictly convex" : "not be affine");
  return true;
}

static smooth *analyse(facts known, bool is_bregman, bool may_be_affine, expr value, range domain,
                       failure *why) {
  smooth *h = pool_allocate(1, sizeof *h);
  *h = (smooth){.is_bregman = is_bregman, .primal.variable = ENTRY, .dual.variable = SLOPE};
  curve *c = is_bregman ? &h->dual : &h->primal, *conjugate = is_bregman ? &h->primal : &h->dual;
  c->value = value;
  c->domain = domain;
  c->inside = assuming_between(known, c->variable, domain.lo, domain.hi);
  if (!check_curve(h, c, may_be_affine, why))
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
  h->may_be_flat = !is_bregman && may_be_flat(h);
  h->even = domain.lo == ex_neg(domain.hi) && is_even_in(value, c->variable);
  conjugate->inside =
      assuming_between(known, conjugate->variable, conjugate->domain.lo, conjugate->domain.hi);
  if (!ex_is(c->second, 0))
    find_conjugate(c, conjugate, slopes, h->even);
  return h;
}

smooth *analyse_convex(facts known, bool is_bregman, expr value, range domain, failure *why) {
  return analyse(known, is_bregman, false, value, domain, why);
}

const smooth *analyse_row(facts known, expr value, range domain, failure *why) {
  smooth *h = analyse(known, false, true, value, domain, why);
  return h && check_nonnegative(h, &h->sign_sampled, why) ? h : NULL;
}

const smooth *analyse_smooth(facts known, bool is_bregman, expr value, range domain, failure *why) {
  smooth *h = analyse_convex(known, is_bregman, value, domain, why);
  return h && (is_bregman || check_nonnegative(h, &h->sign_sampled, why)) ? h : NULL;
}
