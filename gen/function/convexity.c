/* What the theory assumes of a smooth function: proved where signs suffice, and always sampled. */
#include "function/smooth.h"

#include "expr/algebra.h"
#include "expr/stable.h"

#include <math.h>
#include <stdlib.h>

enum { GRID = 128, OCTAVES = 30, BISECTIONS = 200 };

/* A fault smaller than this share of the terms involved may be rounding. */
static const double rounding = 1e-9;

static void add_sample(samples *s, double point, double lo, double hi) {
  if (!(point > lo && point < hi))
    return;
  s->at = pool_grow(s->at, s->count, sizeof *s->at);
  s->at[s->count++] = point;
}

static int by_value(const void *a, const void *b) {
  double x = *(const double *)a, y = *(const double *)b;
  return (x > y) - (x < y);
}

samples sample_domain(facts known, range domain) {
  double lo = typical_value(known, domain.lo), hi = typical_value(known, domain.hi);
  double start = isfinite(lo) ? lo : fmin(hi, 8) - 16, end = isfinite(hi) ? hi : fmax(lo, -8) + 16;
  samples s = {0};
  for (int k = 1; k < GRID; k++)
    add_sample(&s, start + (end - start) * k / GRID, lo, hi);
  for (int k = -2 * OCTAVES; k <= 2 * OCTAVES; k++) {
    double distance = exp2(0.5 * k + 0.125);
    add_sample(&s, isfinite(lo) ? lo + distance * (end - start) : -distance, lo, hi);
    add_sample(&s, isfinite(hi) ? hi - distance * (end - start) : distance, lo, hi);
  }
  if (s.count > 0)
    qsort(s.at, s.count, sizeof *s.at, by_value);
  return s;
}

static double at(const curve *c, expr e, double point) {
  return value_at(c->inside, e, c->variable, point);
}

/* Far out, NaN may come of overflow, so there only its neighbours can tell. */
bool check_defined(const curve *c, const char *name, failure *why) {
  samples s = sample_domain(c->inside, c->domain);
  if (s.count == 0)
    return failed(why, "the domain is empty");
  double nearest = NAN;
  expr stable = stabilise(c->inside, c->value, c->variable);
  for (size_t k = 0; k < s.count; k++) {
    double value = at(c, stable, s.at[k]);
    bool moderate = fabs(s.at[k]) <= 8;
    if ((isnan(value) ? moderate : isinf(value) && s.at[k] == 0) &&
        !(fabs(fabs(nearest) - 1) < fabs(fabs(s.at[k]) - 1)))
      nearest = s.at[k];
  }
  return isnan(nearest) ||
         failed(why, "%s is not defined at %g; give the interval where it is, as domain = {lo, hi}",
                name, nearest);
}

/* A factor of params alone must have the sign that it has at their defaults. */
static bool proves_nonnegative(facts known, expr e, expr variable) {
  if (e->kind == EX_SELECT) {
    expr gap = ex_sub(e->args[1], e->args[0]);
    return proves_nonnegative(assuming(known, gap, true), e->args[2], variable) &&
           proves_nonnegative(assuming(known, ex_neg(gap), false), e->args[3], variable);
  }
  if (is_nonnegative(known, e))
    return true;
  e = factor(known, e);
  return decide_sign(known, ex_factors_without(e, variable)) != 0 && is_nonnegative(known, e);
}

/* Narrows [*left, *right] onto a point where `test` becomes, or stops being, negative. */
static void bisect(const curve *c, expr test, double *left, double *right) {
  bool negative_at_left = at(c, test, *left) < 0;
  for (int step = 0; step < BISECTIONS; step++) {
    double middle = 0.5 * (*left + *right);
    *((at(c, test, middle) < 0) == negative_at_left ? left : right) = middle;
  }
}

/* Where a case of e gives way to another, the slope must not jump. A steep but continuous slope
 * changes less across the joint than around it. */
static bool check_joints(const curve *c, expr e, samples s, const char *name, failure *why) {
  if (e->kind != EX_SELECT)
    return true;
  expr test = ex_sub(e->args[0], e->args[1]);
  for (size_t k = 0; k + 1 < s.count; k++) {
    double left = s.at[k], right = s.at[k + 1], reach = 1e-3 * (right - left);
    if ((at(c, test, left) < 0) == (at(c, test, right) < 0))
      continue;
    bisect(c, test, &left, &right);
    double jump = at(c, c->first, right) - at(c, c->first, left);
    double around = at(c, c->first, right + reach) - at(c, c->first, left - reach);
    double joint = fabs(right) < 1e-50 ? 0 : right;
    if (fabs(jump) <= 0.1 * fabs(around) + rounding * at(c, magnitude(c->first), right))
      continue;
    return jump < 0
               ? failed(why, "%s is not convex: its slope falls at %g", name, joint)
               : failed(
                     why,
                     "%s is not smooth: it has a corner at %g; plq allows corners, and separable "
                     "one at 0, if it is least there, curved elsewhere, and has no domain",
                     name, joint);
  }
  return check_joints(c, e->args[2], s, name, why) && check_joints(c, e->args[3], s, name, why);
}

bool check_convex(const curve *c, const char *name, bool *sampled, failure *why) {
  samples s = sample_domain(c->inside, c->domain);
  expr second_size = magnitude(c->second), first_size = magnitude(c->first);
  double worst = 0, where = 0;
  for (size_t k = 0; k < s.count; k++) {
    double second = at(c, c->second, s.at[k]);
    if (second < -rounding * at(c, second_size, s.at[k]) &&
        (worst == 0 || fabs(fabs(s.at[k]) - 1) < fabs(fabs(where) - 1))) {
      worst = second;
      where = s.at[k];
    }
  }
  if (worst < 0)
    return failed(why, "%s is not convex: its second derivative is %g at %g", name, worst, where);
  if (!check_joints(c, c->cases, s, name, why))
    return false;
  for (size_t k = 0; k + 1 < s.count; k++) {
    double fall = at(c, c->first, s.at[k]) - at(c, c->first, s.at[k + 1]);
    if (fall > rounding * (at(c, first_size, s.at[k]) + at(c, first_size, s.at[k + 1])))
      return failed(why, "%s is not convex: its slope falls between %g and %g", name, s.at[k],
                    s.at[k + 1]);
  }
  *sampled = !proves_nonnegative(c->inside, c->second, c->variable);
  return true;
}

static bool vanishes_at_zero(const curve *c, expr e) {
  return ex_is(refine(c->inside, expand(ex_replace(e, c->variable, ex_number(0)))), 0);
}

bool check_nonnegative(const smooth *h, bool *sampled, failure *why) {
  const curve *c = &h->primal;
  samples s = sample_domain(c->inside, c->domain);
  size_t k = 0;
  while (k + 1 < s.count && !(at(c, c->first, s.at[k]) >= 0))
    k++;
  double left = s.at[k ? k - 1 : 0], lowest = s.at[k];
  bisect(c, c->first, &left, &lowest);
  double value = at(c, c->value, lowest);
  if (value < -rounding * at(c, magnitude(c->value), lowest))
    return failed(why, "the loss is negative: it is %g at %g", value,
                  fabs(lowest) < 1e-15 ? 0 : lowest);
  for (int side = -1; side <= 1; side += 2) {
    double slope =
        side * typical_value(c->inside, side < 0 ? h->dual.domain.lo : h->dual.domain.hi);
    double floor = -typical_value(c->inside, side < 0 ? h->dual.limits.lo : h->dual.limits.hi);
    if (slope < 0 || (slope == 0 && floor < 0))
      return failed(why, "the loss becomes negative toward %s", side < 0 ? "-inf" : "inf");
  }
  *sampled = !is_nonnegative(c->inside, c->value) &&
             !(vanishes_at_zero(c, c->cases) && vanishes_at_zero(c, c->first));
  return true;
}
