#include "function/loss.h"

#include "expr/algebra.h"
#include "expr/calculus.h"
#include "expr/elementary.h"
#include "expr/tex.h"

#include <math.h>

/* Each case has kernels of its own. */
enum { MOST_CASES = 12 };

/* ---- Conditions on the data ---- */

static void add_inequality(inequality_list *list, inequality b) {
  list->at = pool_grow(list->at, list->count, sizeof b);
  list->at[list->count++] = b;
}

static bool holds_data(const loss *l, expr e) {
  for (size_t k = 0; k < l->data.count; k++)
    if (ex_contains(e, l->data.at[k]))
      return true;
  return false;
}

static bool is_stated(const premises *given, inequality b) {
  for (size_t k = 0; k < given->condition_count; k++) {
    inequality a = given->conditions[k];
    if (a.subject == b.subject)
      return a.lo == b.lo && a.hi == b.hi && a.lo_open == b.lo_open && a.hi_open == b.hi_open;
  }
  return false;
}

/* Takes the conditions on the data out of the premises. */
static inequality_list take_data_conditions(const loss *l, premises *given) {
  inequality_list taken = {0};
  size_t kept = 0;
  for (size_t k = 0; k < given->condition_count; k++) {
    if (holds_data(l, given->conditions[k].subject))
      add_inequality(&taken, given->conditions[k]);
    else
      given->conditions[kept++] = given->conditions[k];
  }
  given->condition_count = kept;
  return taken;
}

static bool all_hold(premises *at, inequality_list list) {
  for (size_t k = 0; k < list.count; k++) {
    const inequality *b = &list.at[k];
    double value = typical_value((facts){.given = at}, b->subject);
    if (!(b->lo_open ? value > b->lo : value >= b->lo) ||
        !(b->hi_open ? value < b->hi : value <= b->hi))
      return false;
  }
  return true;
}

static void set_datum(premises *at, expr datum, double value) {
  binding *fresh = pool_allocate(1, sizeof *fresh);
  *fresh = (binding){datum, value, at->defaults};
  at->defaults = fresh;
}

/* Tries every choice of these values. Later data are larger, as trials are than successes. */
static bool find_typical_row(const loss *l, premises *at, size_t k) {
  static const double values[] = {0.5625, 2.125, 0.046875, 40.5, -0.5625};
  if (k == l->data.count)
    return all_hold(at, l->defined);
  const binding *before = at->defaults;
  for (size_t choice = 0; choice < sizeof values / sizeof *values; choice++) {
    set_datum(at, l->data.at[k], values[choice] * (double)(1 + 3 * k));
    if (find_typical_row(l, at, k + 1))
      return true;
    at->defaults = before;
  }
  return false;
}

/* ---- The cases ---- */

typedef struct exploration {
  loss *loss;
  const premises *base;
} exploration;

/* gap = 0 where the datum is the root. */
typedef struct edge {
  expr gap, datum, root;
} edge;

/* False unless the gap is a multiple of one datum, plus terms without it. */
static bool solve_edge(const loss *l, edge *e) {
  for (size_t k = 0; k < l->data.count; k++) {
    expr rest = ex_terms_without(e->gap, l->data.at[k]);
    expr gain = ex_div(expand(ex_sub(e->gap, rest)), l->data.at[k]);
    if (gain->kind == EX_NUMBER && gain->number != 0) {
      e->datum = l->data.at[k];
      e->root = expand(ex_neg(ex_div(rest, gain)));
      return true;
    }
  }
  return false;
}

static bool is_covered(const loss *l, premises *at) {
  for (const loss_case *c = l->cases; c < l->cases + l->case_count; c++)
    if (all_hold(at, c->conditions))
      return true;
  return false;
}

static bool is_not_finite(expr e) {
  return !isfinite(e->number);
}

static bool add_case(exploration x, expr value, loss_case c, failure *why);

/* The case in which the datum is so far from the edge, if the loss is defined and convex there. */
static void try_beside(exploration x, expr value, loss_case from, edge e, double distance) {
  loss_case c = {.given = copy_premises(x.base)};
  failure ignored;
  c.given->defaults = from.given->defaults;
  set_datum(c.given, e.datum, typical_value((facts){.given = c.given}, e.root) + distance);
  for (size_t k = 0; k < from.edge_count; k++)
    add_inequality(&c.conditions, from.conditions.at[k]);
  if (distance == 0) {
    add_inequality(&c.conditions, (inequality){.subject = e.gap});
    value = ex_replace(value, e.datum, e.root);
  }
  c.edge_count = c.conditions.count;
  if (x.loss->case_count < MOST_CASES && all_hold(c.given, x.loss->defined) &&
      !is_covered(x.loss, c.given) && !ex_find(value, is_not_finite))
    add_case(x, value, c, &ignored);
}

static void cross_edge(exploration x, expr value, loss_case from, expr subject, double end) {
  edge e = {.gap = ex_sub(subject, ex_number(end))};
  if (!isfinite(end) || !solve_edge(x.loss, &e))
    return;
  try_beside(x, value, from, e, 0);
  try_beside(x, value, from, e,
             typical_value((facts){.given = from.given}, ex_sub(e.root, e.datum)));
}

static bool add_case(exploration x, expr value, loss_case c, failure *why) {
  loss *l = x.loss;
  c.h = analyse_row((facts){.given = c.given}, value, l->domain, why);
  if (!c.h)
    return false;
  for (size_t k = 0; k < c.given->condition_count; k++)
    if (holds_data(l, c.given->conditions[k].subject) && !is_stated(x.base, c.given->conditions[k]))
      add_inequality(&c.conditions, c.given->conditions[k]);
  l->cases = pool_grow(l->cases, l->case_count, sizeof c);
  l->cases[l->case_count++] = c;
  for (size_t k = c.edge_count; k < c.conditions.count; k++) {
    inequality b = c.conditions.at[k];
    cross_edge(x, value, c, b.subject, b.lo);
    cross_edge(x, value, c, b.subject, b.hi);
  }
  return true;
}

/* What a case asks of the params alone, the solver checks once. */
static void require_of_params(const loss *l, premises *given, const premises *of_case) {
  for (size_t k = 0; k < of_case->condition_count; k++)
    if (!holds_data(l, of_case->conditions[k].subject))
      add_condition(given, of_case->conditions[k]);
}

/* ---- The derivative in b ---- */

/* Where xlogy's guard gives 0, its slope is still the limit of the formula's. */
static expr slope_in_b(facts known, expr value) {
  expr cases = split_cases(known, ex_replace(without_guards(value), OBSERVATION, DATUM), DATUM);
  return cases ? ex_replace(derivative(cases, DATUM), DATUM, OBSERVATION) : NULL;
}

bool analyse_loss(premises *given, loss *l, failure *why) {
  if (!ex_contains(l->value, OBSERVATION))
    return failed(
        why, "the function does not depend on b; it must not branch on b, with == or otherwise");
  premises *base = copy_premises(given);
  l->defined = take_data_conditions(l, given);
  if (!find_typical_row(l, base, 0))
    return failed(why, "found no data at which the loss is defined");
  if (!add_case((exploration){l, base}, l->value, (loss_case){.given = copy_premises(base)}, why))
    return false;
  for (const loss_case *c = l->cases; c < l->cases + l->case_count; c++)
    require_of_params(l, given, c->given);
  l->b_slope = slope_in_b((facts){.given = base}, l->value);
  return l->b_slope || failed(why, "the loss has too many cases of abs, min and max");
}

const char *inequality_in_ascii(inequality b) {
  const char *subject = expr_in_ascii(ex_replace(b.subject, OBSERVATION, DATUM));
  if (b.lo == b.hi)
    return pool_format("%s = %g", subject, b.lo);
  if (isinf(b.hi))
    return pool_format("%s %s %g", subject, b.lo_open ? ">" : ">=", b.lo);
  const char *below = pool_format("%s %s %g", subject, b.hi_open ? "<" : "<=", b.hi);
  return isinf(b.lo) ? below : pool_format("%g %s %s", b.lo, b.lo_open ? "<" : "<=", below);
}

premises *row_with_b(const loss *l, const loss_case *c, double b) {
  premises *at = copy_premises(c->given);
  set_datum(at, OBSERVATION, b);
  return all_hold(at, l->defined) && all_hold(at, c->conditions) ? at : NULL;
}

bool has_one_formula(const loss *l) {
  for (size_t k = 1; k < l->case_count; k++)
    if (l->cases[k].edge_count == 0)
      return false;
  return true;
}
