/* Everything about a function of one entry follows from the graph of its subdifferential: the
 * conjugate's is its mirror image in the diagonal, and the prox solves p = r + theta s on it. */
#include "function/pieces.h"

#include "expr/algebra.h"

#include <math.h>

/* formulas[k] holds below ends[k], and the last one from there on. */
typedef struct chain {
  expr_list formulas, ends;
} chain;

static void chain_add(chain *c, expr formula, expr end) {
  list_add(&c->formulas, formula);
  list_add(&c->ends, end);
}

static expr as_selects(chain c, expr variable) {
  expr e = NULL;
  for (size_t k = c.formulas.count; k-- > 0;)
    e = e ? ex_select(variable, c.ends.at[k], c.formulas.at[k], e) : c.formulas.at[k];
  return e;
}

static bool is_affine(expr e, expr variable) {
  collection c = collect(expand(e), variable);
  bool affine = true;
  for (size_t k = 0; k < c.keys.count; k++)
    affine &= c.keys.at[k] == variable || ex_is(c.keys.at[k], 1);
  return affine;
}

/* A continuous convex chain, with max in place of its cases where that is shorter. */
static expr as_convex(chain c, expr variable) {
  if (c.formulas.count == 0)
    return ex_number(0);
  expr envelope = c.formulas.at[0];
  bool affine = true;
  for (size_t k = 0; k < c.formulas.count; k++) {
    affine &= is_affine(c.formulas.at[k], variable);
    envelope = ex_max(envelope, c.formulas.at[k]);
  }
  if (affine)
    return envelope;
  if (c.formulas.count == 2 && !ex_contains(c.formulas.at[0], variable)) {
    expr excess = ex_max(ex_number(0), ex_sub(variable, c.ends.at[0]));
    return ex_replace(c.formulas.at[1], variable, ex_add(c.ends.at[0], excess));
  }
  return as_selects(c, variable);
}

static bool is_kink(const zone *z) {
  return ex_is(z->run, 0);
}

static bool is_linear(const zone *z) {
  return ex_is(z->rise, 0);
}

static bool is_even(const piecewise *h) {
  bool even = h->zone_count % 2 == 1;
  for (size_t k = 0; even && k < h->zone_count; k++) {
    const zone *a = &h->zones[k], *b = &h->zones[h->zone_count - 1 - k];
    even = expand(a->value) == expand(ex_replace(b->value, ENTRY, ex_neg(ENTRY)));
    if (is_kink(a) || is_kink(b))
      even = is_kink(a) && is_kink(b) && a->r == ex_neg(b->r);
    if (k + 1 < h->zone_count)
      even = even && a->end_r == ex_neg(b[-1].end_r) && a->end_s == ex_neg(b[-1].end_s);
  }
  return even;
}

/* An even function is written in |r|, from its right half. */
static size_t first_written(const piecewise *h) {
  return h->even ? h->zone_count / 2 : 0;
}

static expr written(const piecewise *h, chain c, expr variable) {
  expr e = as_convex(c, variable);
  return h->even ? ex_replace(e, variable, ex_abs(variable)) : e;
}

static expr value_of(const piecewise *h) {
  chain c = {0};
  for (size_t k = first_written(h); k < h->zone_count; k++)
    if (!is_kink(&h->zones[k]) || h->zone_count == 1)
      chain_add(&c, h->zones[k].value, h->zones[k].end_r);
  return written(h, c, ENTRY);
}

static expr compliance_of(facts known, const zone *z) {
  expr compliance = ex_div(z->run, z->rise), zero = ex_number(0);
  if (is_positive(known, z->rise))
    return compliance;
  return ex_group("compliance", ex_select(zero, z->rise, compliance, zero));
}

/* From the zone's point, h*(s) = r s - h(r) + (s - its s)^2 run / (2 rise). */
static expr conjugate_of(facts known, const piecewise *h) {
  chain c = {0};
  for (size_t k = first_written(h); k < h->zone_count; k++) {
    const zone *z = &h->zones[k];
    if (is_linear(z))
      continue;
    expr tangent = ex_sub(ex_mul(z->r, SLOPE), expand(ex_replace(z->value, ENTRY, z->r)));
    expr bend = ex_mul(compliance_of(known, z), ex_raise(ex_sub(SLOPE, z->s), 2));
    chain_add(&c, ex_add(tangent, ex_scale(0.5, bend)), z->end_s);
  }
  return written(h, c, SLOPE);
}

/* r + theta s, under a name if it is a place where two zones meet. */
static expr image_of(facts known, const piecewise *h, expr r, expr s) {
  expr p = ex_add(r, ex_mul(STEP, s));
  bool is_knot = false;
  for (size_t k = 0; k + 1 < h->zone_count; k++)
    is_knot |= h->zones[k].end_r == r && h->zones[k].end_s == s;
  if (!is_knot)
    return p;
  bool negative = is_nonnegative(known, ex_neg(r)) && is_nonnegative(known, ex_neg(s));
  return negative ? ex_neg(ex_group("knot", ex_neg(p))) : ex_group("knot", p);
}

/* A quadratic zone shrinks the distance from its point, which cannot cancel for any theta. */
static void derive_prox(facts known, piecewise *h) {
  chain points = {0}, slopes = {0};
  for (size_t k = 0; k < h->zone_count; k++) {
    const zone *z = &h->zones[k];
    expr slope = ex_group("shrink", ex_div(z->run, ex_add(z->run, ex_mul(STEP, z->rise))));
    expr distance = ex_sub(POINT, image_of(known, h, z->r, z->s));
    expr knot = k + 1 < h->zone_count ? image_of(known, h, z->end_r, z->end_s) : NULL;
    chain_add(&points, ex_add(z->r, ex_mul(slope, distance)), knot);
    chain_add(&slopes, slope, knot);
  }
  h->prox = as_selects(points, POINT);
  h->prox_slope = as_selects(slopes, POINT);
}

/* The slope that an outermost zone tends to, on this side. */
static expr outer_slope(facts known, const zone *z, int side) {
  return refine(known, ex_select(ex_number(0), z->rise, ex_number(copysign(INFINITY, side)), z->s));
}

/* Where the slope first becomes positive, or, from the other side, negative. */
static expr outermost_minimizer(facts known, const piecewise *h, int side) {
  expr e = ex_number(copysign(INFINITY, side)), zero = ex_number(0);
  for (size_t passed = 0; passed < h->zone_count; passed++) {
    const zone *z = &h->zones[side > 0 ? h->zone_count - 1 - passed : passed];
    if (is_linear(z))
      continue;
    expr crossing = ex_sub(z->r, ex_div(ex_mul(z->s, z->run), z->rise));
    if (passed > 0)
      e = ex_select(zero, ex_scale(side, side > 0 ? z->end_s : z[-1].end_s), crossing, e);
    else
      e = ex_select(zero, z->rise, crossing, e);
  }
  return refine(known, e);
}

static bool is_sparse(facts known, const piecewise *h) {
  for (size_t k = 0; k < h->zone_count; k++) {
    const zone *z = &h->zones[k];
    if (is_kink(z) && ex_is(z->r, 0))
      return ex_is(refine(known, ex_replace(z->value, ENTRY, z->r)), 0);
  }
  return false;
}

void derive_from_zones(facts known, piecewise *h) {
  const zone *first = &h->zones[0], *last = &h->zones[h->zone_count - 1];
  h->even = is_even(h);
  h->sparse = is_sparse(known, h);
  h->domain = (range){is_kink(first) ? first->r : ex_number(-INFINITY),
                      is_kink(last) ? last->r : ex_number(INFINITY)};
  h->dual_domain = (range){outer_slope(known, first, -1), outer_slope(known, last, 1)};
  h->minimizers = (range){outermost_minimizer(known, h, -1), outermost_minimizer(known, h, 1)};
  h->value = value_of(h);
  h->conjugate = conjugate_of(known, h);
  derive_prox(known, h);
}
