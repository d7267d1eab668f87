#include "function/corner.h"

#include "expr/algebra.h"
#include "expr/calculus.h"

#include <math.h>

expr corner_at(const corner *c, expr r) {
  expr zero = ex_number(0);
  if (c->slopes.lo == ex_neg(c->slopes.hi))
    return ex_mul(c->slopes.hi, ex_abs(r));
  return ex_add(ex_mul(c->slopes.hi, ex_max(r, zero)), ex_mul(c->slopes.lo, ex_min(r, zero)));
}

/* The slope on one side of 0, if it is finite and the function does not fall that way. */
static expr slope_beside_zero(facts known, expr slope, int side) {
  expr found = limit(known, slope, ENTRY, ex_number(0), side);
  bool rises = found && isfinite(found->number) && require(known, ex_scale(side, found), false);
  return rises ? found : NULL;
}

/* The second may be NULL. */
static expr shorter(expr a, expr b) {
  return b && b->size < a->size ? b : a;
}

const corner *find_corner(facts known, expr value) {
  expr cases = split_cases(known, value, ENTRY);
  if (!cases || cases->kind != EX_SELECT)
    return NULL;
  expr slope = derivative(cases, ENTRY);
  corner *c = pool_allocate(1, sizeof *c);
  c->value = value;
  c->slopes.lo = slope_beside_zero(known, slope, -1);
  c->slopes.hi = slope_beside_zero(known, slope, 1);
  if (!c->slopes.lo || !c->slopes.hi || c->slopes.lo == c->slopes.hi ||
      ex_is(derivative(slope, ENTRY), 0))
    return NULL;
  expr rest = ex_sub(value, corner_at(c, ENTRY));
  c->rest = shorter(shorter(rest, expand(rest)), split_cases(known, expand(rest), ENTRY));
  expr at_zero = refine(known, ex_replace(value, ENTRY, ex_number(0)));
  c->sparse = ex_is(expand(at_zero), 0) && !ex_is(c->slopes.lo, 0) && !ex_is(c->slopes.hi, 0);
  return c;
}
