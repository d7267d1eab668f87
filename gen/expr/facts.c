/* Proofs of sign by interval arithmetic. An open end is stored as the nearest number inside it. */
#include "expr/facts.h"

#include "expr/algebra.h"

#include <float.h>
#include <math.h>

typedef struct interval {
  double lo, hi;
} interval;

static const interval everything = {-INFINITY, INFINITY};

/* e = offset + gain * core, where the core is the same for all such images of it. */
typedef struct affine {
  double offset, gain;
  expr core;
} affine;

static affine as_affine(expr e) {
  double offset = e->kind == EX_SUM && e->args[0]->kind == EX_NUMBER ? e->args[0]->number : 0;
  expr rest = ex_sub(e, ex_number(offset));
  double gain = ex_coefficient(rest->kind == EX_SUM ? rest->args[0] : rest);
  return (affine){offset, gain, ex_div(rest, ex_number(gain))};
}

static inequality inequality_from(expr e, bool strictly) {
  affine a = as_affine(e);
  double edge = 0 - a.offset / a.gain;
  if (a.gain > 0)
    return (inequality){a.core, edge, INFINITY, strictly, false, NULL};
  return (inequality){a.core, -INFINITY, edge, false, strictly, NULL};
}

static interval narrowed(interval range, const inequality *b) {
  return (interval){fmax(range.lo, b->lo_open ? nextafter(b->lo, INFINITY) : b->lo),
                    fmin(range.hi, b->hi_open ? nextafter(b->hi, -INFINITY) : b->hi)};
}

/* An end that underflows keeps its sign. */
static double end_product(double a, double b) {
  if (a == 0 || b == 0)
    return 0;
  return a * b != 0 ? a * b : copysign(DBL_TRUE_MIN, a * b);
}

static interval product_range(interval a, interval b) {
  double ends[] = {end_product(a.lo, b.lo), end_product(a.lo, b.hi), end_product(a.hi, b.lo),
                   end_product(a.hi, b.hi)};
  return (interval){fmin(fmin(ends[0], ends[1]), fmin(ends[2], ends[3])),
                    fmax(fmax(ends[0], ends[1]), fmax(ends[2], ends[3]))};
}

static interval magnitude_range(interval a) {
  return (interval){fmax(0, fmax(a.lo, -a.hi)), fmax(a.hi, -a.lo)};
}

static double end_power(double base, double exponent) {
  double value = fmin(pow(fabs(base), exponent), base == 0 ? INFINITY : DBL_MAX);
  if (isinf(base) && exponent > 0)
    return INFINITY;
  return base == 0 ? value : fmax(value, DBL_TRUE_MIN);
}

static interval power_range(interval base, expr exponent) {
  if (exponent->kind != EX_NUMBER)
    return base.lo >= 0 ? (interval){base.lo > 0 ? DBL_TRUE_MIN : 0, INFINITY} : everything;
  double p = exponent->number;
  bool odd = fabs(fmod(p, 2)) == 1;
  if (odd && base.lo < 0 && base.hi > 0)
    return everything;
  interval size = magnitude_range(base);
  double a = end_power(size.lo, p), b = end_power(size.hi, p);
  if (odd && base.lo < 0)
    return (interval){-fmax(a, b), -fmin(a, b)};
  return (interval){fmin(a, b), fmax(a, b)};
}

static double end_exp(double a) {
  double value = fmax(exp(a), DBL_TRUE_MIN);
  return value == 1 && a != 0 ? nextafter(1, a > 0 ? 2 : 0) : value;
}

static interval range_of(facts known, expr e);

static interval combined_range(expr_kind kind, interval a, interval b) {
  switch (kind) {
  case EX_SUM:
    return (interval){a.lo + b.lo, a.hi + b.hi};
  case EX_PRODUCT:
    return product_range(a, b);
  case EX_MIN:
    return (interval){fmin(a.lo, b.lo), fmin(a.hi, b.hi)};
  case EX_MAX:
    return (interval){fmax(a.lo, b.lo), fmax(a.hi, b.hi)};
  default:
    return everything;
  }
}

static interval range_by_form(facts known, expr e) {
  if (e->count == 0)
    return everything;
  if (e->kind == EX_SELECT) {
    interval a = range_of(known, e->args[2]), b = range_of(known, e->args[3]);
    return (interval){fmin(a.lo, b.lo), fmax(a.hi, b.hi)};
  }
  interval a = range_of(known, e->args[0]);
  switch (e->kind) {
  case EX_GROUP:
    return a;
  case EX_ABS:
    return magnitude_range(a);
  case EX_POWER:
    return power_range(a, e->args[1]);
  case EX_EXP:
    return (interval){end_exp(a.lo), end_exp(a.hi)};
  case EX_LOG:
    return (interval){log(fmax(a.lo, 0)), log(fmax(a.hi, 0))};
  default:
    for (size_t k = 1; k < e->count; k++)
      a = combined_range(e->kind, a, range_of(known, e->args[k]));
    return e->count > 1 ? a : everything;
  }
}

static interval stated_range(facts known, expr core) {
  interval range = everything;
  for (const inequality *b = known.local; b; b = b->next)
    if (b->subject == core)
      range = narrowed(range, b);
  for (size_t k = 0; k < known.given->condition_count; k++)
    if (known.given->conditions[k].subject == core)
      range = narrowed(range, &known.given->conditions[k]);
  return range;
}

static interval range_of(facts known, expr e) {
  if (e->kind == EX_NUMBER)
    return (interval){e->number, e->number};
  affine a = as_affine(e);
  interval stated = product_range(stated_range(known, a.core), (interval){a.gain, a.gain});
  interval formal = range_by_form(known, e);
  return (interval){fmax(formal.lo, stated.lo + a.offset), fmin(formal.hi, stated.hi + a.offset)};
}

static double least_value(facts known, expr e) {
  double least = range_of(known, e).lo;
  return least > 0 ? least : fmax(least, range_of(known, expand(e)).lo);
}

bool is_positive(facts known, expr e) {
  return least_value(known, e) > 0;
}

bool is_nonnegative(facts known, expr e) {
  return least_value(known, e) >= 0;
}

facts assuming(facts known, expr e, bool strictly) {
  if (e->kind == EX_NUMBER)
    return known;
  inequality *fresh = pool_allocate(1, sizeof *fresh);
  *fresh = inequality_from(e, strictly);
  fresh->next = known.local;
  known.local = fresh;
  return known;
}

static const binding *new_binding(expr symbol, double value, const binding *next) {
  binding *fresh = pool_allocate(1, sizeof *fresh);
  *fresh = (binding){symbol, value, next};
  return fresh;
}

/* Off the round numbers, where expressions tend to vanish. */
static double point_inside(double lo, double hi) {
  if (isfinite(lo) && isfinite(hi))
    return lo + 0.5625 * (hi - lo);
  if (isfinite(hi))
    return hi - 1.125 * fmax(1, fabs(hi));
  return isfinite(lo) ? lo + 1.125 * fmax(1, fabs(lo)) : 1.125;
}

void introduce_param(premises *given, expr param, double fallback) {
  if (!isnan(typical_value((facts){.given = given}, param)))
    return;
  if (isnan(fallback))
    given->guesses = new_binding(param, point_inside(-INFINITY, INFINITY), given->guesses);
  else
    given->defaults = new_binding(param, fallback, given->defaults);
}

facts assuming_between(facts known, expr variable, expr lo, expr hi) {
  double inside = point_inside(typical_value(known, lo), typical_value(known, hi));
  known.typical = new_binding(variable, inside, known.typical);
  return assuming(assuming(known, ex_sub(variable, lo), true), ex_sub(hi, variable), true);
}

double value_at(facts known, expr e, expr symbol, double value) {
  const binding *all = known.given->defaults;
  const binding *others[] = {known.given->guesses, known.typical};
  for (size_t k = 0; k < 2; k++)
    for (const binding *b = others[k]; b; b = b->next)
      if (isnan(ex_evaluate(b->symbol, all)))
        all = new_binding(b->symbol, b->value, all);
  return (double)ex_evaluate(e, &(binding){symbol, value, all});
}

double typical_value(facts known, expr e) {
  return value_at(known, e, NULL, 0);
}

static inequality *condition_on(premises *given, expr subject) {
  for (size_t k = 0; k < given->condition_count; k++)
    if (given->conditions[k].subject == subject)
      return &given->conditions[k];
  given->conditions = pool_grow(given->conditions, given->condition_count, sizeof(inequality));
  given->conditions[given->condition_count] =
      (inequality){subject, -INFINITY, INFINITY, 0, 0, NULL};
  return &given->conditions[given->condition_count++];
}

premises *copy_premises(const premises *given) {
  premises *copy = pool_allocate(1, sizeof *copy);
  *copy = (premises){.defaults = given->defaults, .guesses = given->guesses};
  for (size_t k = 0; k < given->condition_count; k++)
    *condition_on(copy, given->conditions[k].subject) = given->conditions[k];
  return copy;
}

bool same_conditions(const premises *a, const premises *b) {
  bool same = a->condition_count == b->condition_count;
  for (size_t k = 0; same && k < a->condition_count; k++) {
    const inequality *p = &a->conditions[k], *q = &b->conditions[k];
    same = p->lo == q->lo && p->hi == q->hi && p->lo_open == q->lo_open && p->hi_open == q->hi_open;
  }
  return same;
}

void add_condition(premises *given, inequality more) {
  inequality *b = condition_on(given, more.subject);
  if (more.lo > b->lo || (more.lo == b->lo && more.lo_open)) {
    b->lo = more.lo;
    b->lo_open = more.lo_open;
  }
  if (more.hi < b->hi || (more.hi == b->hi && more.hi_open)) {
    b->hi = more.hi;
    b->hi_open = more.hi_open;
  }
  if (b->subject->kind == EX_PARAM)
    given->guesses = new_binding(b->subject, point_inside(b->lo, b->hi), given->guesses);
}

/* exp(u) > 1 is checked as u > 0, which a tiny u does not fail by rounding. */
static inequality condition_from(expr e, bool strictly) {
  inequality b = inequality_from(e, strictly);
  if (b.subject->kind != EX_EXP || (b.lo != 1 && b.hi != 1))
    return b;
  return inequality_from(ex_scale(b.lo == 1 ? 1 : -1, b.subject->args[0]), strictly);
}

bool require(facts known, expr e, bool strictly) {
  if (strictly ? is_positive(known, e) : is_nonnegative(known, e))
    return true;
  long double by_default = ex_evaluate(e, known.given->defaults);
  double most = range_of(known, e).hi;
  if (e->kind == EX_NUMBER || by_default < 0 || most < 0 ||
      (strictly && (by_default == 0 || most == 0)))
    return false;
  add_condition(known.given, condition_from(e, strictly));
  return true;
}

int decide_sign(facts known, expr e) {
  if (is_positive(known, e) || is_positive(known, ex_neg(e)))
    return is_positive(known, e) ? 1 : -1;
  if (e->kind == EX_PRODUCT) {
    int sign = 1;
    for (size_t k = 0; k < e->count; k++)
      sign *= decide_sign(known, e->args[k]);
    return sign;
  }
  if (e->kind == EX_ABS || e->kind == EX_POWER) {
    int sign = decide_sign(known, e->args[0]);
    return e->kind == EX_POWER && fabs(fmod(e->args[1]->number, 2)) == 1 ? sign : sign * sign;
  }
  int sign = typical_value(known, e) < 0 ? -1 : 1;
  return !e->has_variable && require(known, ex_scale(sign, e), true) ? sign : 0;
}

static expr refine_in(expr e, void *context) {
  return refine(*(facts *)context, e);
}

static expr refine_select(facts known, expr e) {
  expr a = refine(known, e->args[0]), b = refine(known, e->args[1]), gap = ex_sub(b, a);
  if (is_positive(known, gap))
    return refine(known, e->args[2]);
  if (is_nonnegative(known, ex_neg(gap)))
    return refine(known, e->args[3]);
  return ex_select(a, b, refine(assuming(known, gap, true), e->args[2]),
                   refine(assuming(known, ex_neg(gap), false), e->args[3]));
}

expr refine(facts known, expr e) {
  if (e->kind == EX_SELECT)
    return refine_select(known, e);
  if (e->kind == EX_PARAM) {
    interval range = stated_range(known, e);
    return range.lo == range.hi ? ex_number(range.lo) : e;
  }
  e = ex_map(e, refine_in, &known);
  if (e->kind != EX_ABS && e->kind != EX_MIN && e->kind != EX_MAX)
    return e;
  expr a = e->args[0], b = e->kind == EX_ABS ? ex_neg(a) : e->args[1];
  expr lead = e->kind == EX_MIN ? ex_sub(b, a) : ex_sub(a, b);
  if (is_nonnegative(known, lead))
    return a;
  return is_nonnegative(known, ex_neg(lead)) ? b : e;
}
