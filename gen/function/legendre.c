/* The Legendre transform: over the range of c', the conjugate is s t - c(t) at the t where
 * c'(t) = s. */
#include "expr/algebra.h"
#include "expr/calculus.h"
#include "expr/stable.h"
#include "function/smooth.h"

#include <math.h>

/* A part of a curve that has one formula. */
typedef struct arc {
  facts known;
  expr t, s;
  expr value, first, second;
  range slopes;
} arc;

static bool nearly_equal(double a, double b, double size) {
  return fabs(a - b) <= 1e-7 * size;
}

/* Algebra gives candidates for the root. Samples tell whether this one is on the right branch. */
static bool is_transform(const arc *a, expr inverse, expr conjugate) {
  samples points = sample_domain(a->known, a->slopes);
  expr sizes[] = {magnitude(a->value), magnitude(a->first), magnitude(conjugate)};
  size_t passed = 0;
  for (size_t k = 0; k < points.count; k++) {
    double s = points.at[k], t = value_at(a->known, inverse, a->s, s);
    double bend = fabs(t * value_at(a->known, a->second, a->t, t));
    double slope = value_at(a->known, a->first, a->t, t);
    double height = value_at(a->known, a->value, a->t, t);
    double claimed = value_at(a->known, conjugate, a->s, s);
    if (isnan(t) && fabs(s) <= 8)
      return false;
    if (!isfinite(bend + slope + height + claimed) || t == 0)
      continue;
    double size =
        fabs(s * t) + value_at(a->known, sizes[0], a->t, t) + value_at(a->known, sizes[2], a->s, s);
    if (!nearly_equal(slope, s, fabs(s) + bend + value_at(a->known, sizes[1], a->t, t)) ||
        !nearly_equal(claimed, s * t - height, size))
      return false;
    passed++;
  }
  return 4 * passed > points.count;
}

static bool has_param_exponent(expr e) {
  return e->kind == EX_POWER && e->has_variable && e->args[1]->has_param;
}

/* Powers whose exponents hold params meet only while they are still powers of t. */
static expr height_at(const arc *a, expr inverse) {
  if (ex_find(a->value, has_param_exponent))
    return ex_replace(factor(a->known, expand(ex_sub(ex_mul(a->t, a->first), a->value))), a->t,
                      inverse);
  return ex_sub(ex_mul(a->s, inverse), ex_replace(a->value, a->t, inverse));
}

static expr transform_arc(arc a) {
  a.known = assuming_between(a.known, a.s, a.slopes.lo, a.slopes.hi);
  for (int branch = 1; branch >= -1; branch -= 2) {
    expr inverse = solve_for(a.known, a.first, a.t, a.s, branch);
    if (!inverse)
      break;
    inverse = simplify(a.known, refine(a.known, inverse));
    expr raw = height_at(&a, inverse);
    expr conjugate = simplify(a.known, refine(a.known, simplify(a.known, raw)));
    if (is_transform(&a, inverse, conjugate))
      return conjugate;
  }
  return NULL;
}

static arc within(arc a, facts known) {
  return (arc){
      known,   a.t, a.s, refine(known, a.value), refine(known, a.first), refine(known, a.second),
      a.slopes};
}

/* Cases in t become cases in s, which meet at the slope of the joint. A straight arc has a single
 * slope, and leaves no case. */
static expr transform_cases(arc a) {
  if (a.value->kind != EX_SELECT)
    return transform_arc(a);
  if (a.value->args[0] != a.t || a.value->args[1]->has_variable)
    return NULL;
  expr joint = a.value->args[1];
  arc left = within(a, assuming(a.known, ex_sub(joint, a.t), true));
  arc right = within(a, assuming(a.known, ex_sub(a.t, joint), false));
  expr slope = simplify(a.known, refine(a.known, ex_replace(left.first, a.t, joint)));
  left.slopes.hi = right.slopes.lo = slope;
  if (ex_is(left.second, 0) || ex_is(right.second, 0))
    return transform_cases(ex_is(left.second, 0) ? right : left);
  expr below = transform_cases(left), above = below ? transform_cases(right) : NULL;
  return above ? ex_select(a.s, slope, below, above) : NULL;
}

/* An even function is transformed on its right half. */
static expr transform(arc a, bool even) {
  if (!even)
    return transform_cases(a);
  a.slopes.lo = ex_number(0);
  expr half = transform_cases(within(a, assuming(a.known, a.t, true)));
  return !half || is_even_in(half, a.s) ? half : ex_replace(half, a.s, ex_abs(a.s));
}

static bool is_reached(expr end, expr slope) {
  return !ex_is_infinite(end) && !ex_is_infinite(slope);
}

/* Beyond a slope that c reaches at a finite end, the conjugate is affine. */
void find_conjugate(const curve *c, curve *conjugate, range slopes, bool even) {
  expr s = conjugate->variable;
  expr e = transform((arc){c->inside, c->variable, s, c->cases, c->first, c->second, slopes}, even);
  if (e && is_reached(c->domain.hi, slopes.hi))
    e = ex_select(s, slopes.hi, e, ex_sub(ex_mul(c->domain.hi, s), c->limits.hi));
  if (e && is_reached(c->domain.lo, slopes.lo))
    e = ex_select(s, slopes.lo, ex_sub(ex_mul(c->domain.lo, s), c->limits.lo), e);
  conjugate->value = e;
  if (e && !differentiate(conjugate))
    conjugate->value = NULL;
}
