/* Each constraint of a level set holds from some level on, at every level, or at none. So each
 * gives a lower bound on the level, or a wall that does not hold the level, or both. */
#include "dual/polars.h"

#include "dual/conjugates.h"
#include "expr/algebra.h"
#include "expr/constants.h"

program level_set_of(const part *t) {
  program parts = {0}, set = {.objective = level_letter(t)};
  expr sum = add_conjugate(&parts, t, slope_letter(t), set.objective);
  if (!is_gauge(t->h))
    add_constraint(&set.constraints, at_most(sum, ex_neg(offset_letter(t))));
  add_constraints(&set.constraints, parts.constraints);
  set.variables = parts.variables;
  set.definitions = parts.definitions;
  return set;
}

typedef struct search {
  model *model;
  facts known;
  expr level;
  program *result;
} search;

static void add_lower_bound(const search *s, expr bound) {
  s->result->objective = s->result->objective ? ex_max(s->result->objective, bound) : bound;
}

/* The factors of a term that are the same for every index. A number with no simple form stays with
 * the power that it belongs to. */
static expr common_factors(expr summand) {
  expr_list factors = ex_factors(summand), common = {0};
  for (size_t k = 0; k < factors.count; k++) {
    expr f = factors.at[k];
    bool is_simple = f->kind != EX_NUMBER || is_ratio(ex_abs(f)->number);
    if (!free_index(f) && is_simple)
      list_add(&common, f);
  }
  return ex_product(common);
}

/* ---- Bounds that are multiples of the level ---- */

static expr greatest_over(const search *s, expr e, expr index) {
  if (!index)
    return e;
  expr weight = common_factors(e);
  if (!is_nonnegative(s->known, weight))
    return greatest(e, index);
  return ex_mul(weight, greatest(ex_div(e, weight), index));
}

static bool is_open(expr ratio) {
  return ratio && !ex_is(ratio, 0);
}

/* The least level at which e is within those multiples of it that are present and are not 0. */
static expr share_of(expr e, expr lo, expr hi) {
  if (is_symmetric((constraint){lo, e, .hi = hi}))
    return ex_div(ex_abs(e), hi);
  expr above = is_open(hi) ? ex_div(e, hi) : NULL;
  expr below = is_open(lo) ? ex_div(ex_neg(e), ex_neg(lo)) : NULL;
  if (above && below)
    return ex_max(above, below);
  bool has_sign = (lo && hi) || is_operation(e, OP_POLAR);
  expr share = above ? above : below;
  return has_sign ? share : ex_max(share, ex_number(0));
}

/* A constraint on a block has a row for each of its entries. */
static expr share_of_rows(const search *s, expr v, expr hi) {
  expr row = letter(&s->model->letters, v, (wish){"k l h", INDEX, .rows = length_of(v)});
  expr excess = ex_max(entry(v, row), ex_number(0));
  return greatest(ex_div(excess, entry(hi, row)), row);
}

static void solve_bounds(const search *s, constraint c) {
  expr lo = c.lo ? ex_div(c.lo, s->level) : NULL, hi = c.hi ? ex_div(c.hi, s->level) : NULL;
  constraint wall = c;
  wall.lo = is_open(lo) ? NULL : c.lo;
  wall.hi = is_open(hi) ? NULL : c.hi;
  if (wall.lo || wall.hi)
    add_constraint(&s->result->constraints, wall);
  if (!is_open(lo) && !is_open(hi))
    return;
  expr share = length_of(c.subject) ? share_of_rows(s, c.subject, hi) : share_of(c.subject, lo, hi);
  add_lower_bound(s, greatest_over(s, share, free_index(c.subject)));
}

/* ---- The sum of the conjugates ---- */

/* log(u level^k) = log u + k log(level). */
static expr with_logs_apart(expr e, void *level) {
  e = ex_map(e, with_logs_apart, level);
  if (e->kind != EX_LOG)
    return e;
  expr k = exponent_in(e->args[0], level);
  return ex_add(ex_log(ex_div(e->args[0], ex_pow(level, k))), ex_mul(k, ex_log(level)));
}

static expr total_of(expr e, expr index) {
  expr weight = common_factors(e);
  return ex_mul(weight, total(ex_div(e, weight), index));
}

/* Multiplies out the terms in which the level is more than a factor. */
static expr spread(expr e, expr level) {
  expr_list terms = ex_terms(e);
  for (size_t k = 0; k < terms.count; k++)
    if (ex_contains(ex_div(terms.at[k], ex_pow(level, exponent_in(terms.at[k], level))), level))
      terms.at[k] = expand(terms.at[k]);
  return ex_sum(terms);
}

/* Adds a term to a sum of functions of the level, each with a weight. */
static void separate(const search *s, collection *sum, expr summand) {
  expr_list factors = ex_factors(summand);
  expr series = NULL;
  for (size_t k = 0; k < factors.count; k++)
    series = is_operation(factors.at[k], OP_TOTAL) ? factors.at[k] : series;
  expr e = series ? ex_mul(ex_div(summand, series), slot_of(series, 'x')) : summand;
  collection c = collect(spread(with_logs_apart(e, (void *)s->level), s->level), s->level);
  for (size_t k = 0; k < c.keys.count; k++)
    collection_add(sum, c.keys.at[k],
                   series ? total_of(c.weights.at[k], slot_of(series, 'i')) : c.weights.at[k]);
}

/* Takes the weight of a key out of the sum. */
static expr take(collection *sum, expr key) {
  size_t k = list_find(sum->keys, key);
  if (k >= sum->weights.count)
    return ex_number(0);
  expr weight = sum->weights.at[k];
  sum->keys.at[k] = sum->keys.at[--sum->keys.count];
  sum->weights.at[k] = sum->weights.at[--sum->weights.count];
  return weight;
}

/* Its base stays whole, where the constructors would spread the power over the factors. */
static expr root_of(const search *s, expr base, expr power) {
  expr exponent = factor(s->known, ex_raise(factor(s->known, power), -1));
  if (ex_is(exponent, 1) || ex_is_integer(exponent))
    return ex_pow(base, exponent);
  return ex_node(EX_POWER, "", 2, (expr[]){base, exponent});
}

/* weight * key + constant <= 0, where the first term never rises with the level. */
static bool solve_one_key(const search *s, expr key, expr weight, expr constant) {
  if (key == ex_log(s->level)) {
    add_lower_bound(s, ex_exp(ex_neg(ex_div(constant, weight))));
    return true;
  }
  if (ex_base(key) != s->level)
    return false;
  expr power = factor(s->known, ex_exponent(key));
  if (is_positive(s->known, ex_neg(power))) {
    add_constraint(&s->result->constraints, at_most(constant, ex_number(0)));
    add_lower_bound(s, root_of(s, ex_div(weight, ex_abs(constant)), ex_neg(power)));
    return true;
  }
  if (!is_positive(s->known, power))
    return false;
  add_lower_bound(s, root_of(s, ex_div(ex_max(constant, ex_number(0)), ex_neg(weight)), power));
  return true;
}

/* c / level + b - a level <= 0, for a > 0. */
static bool solve_quadratic(const search *s, collection sum, expr b) {
  expr a = ex_neg(take(&sum, s->level)), c = take(&sum, ex_raise(s->level, -1));
  if (sum.keys.count > 0 || !is_positive(s->known, a))
    return false;
  expr root = ex_raise(ex_add(ex_raise(b, 2), ex_scale(4, ex_mul(a, c))), 0.5);
  add_lower_bound(s, ex_div(ex_add(b, root), ex_scale(2, a)));
  return true;
}

static bool solve_sum(const search *s, constraint c) {
  collection sum = {0};
  expr_list terms = ex_terms(ex_sub(c.subject, c.hi));
  for (size_t k = 0; k < terms.count; k++)
    separate(s, &sum, terms.at[k]);
  expr constant = take(&sum, ex_number(1));
  if (sum.keys.count == 0) {
    add_constraint(&s->result->constraints, at_most(constant, ex_number(0)));
    return true;
  }
  if (sum.keys.count == 1)
    return solve_one_key(s, sum.keys.at[0], sum.weights.at[0], constant);
  return solve_quadratic(s, sum, constant);
}

bool find_least_level(const part *t, program *result) {
  program set = level_set_of(t);
  facts known = assuming(t->model->known, symbol_of(entry_index(t))->wish.rows, true);
  search s = {t->model, known, set.objective, result};
  *result = (program){.definitions = set.definitions};
  for (size_t k = 0; k < set.definitions.count; k++)
    if (ex_contains(set.definitions.at[k].value, s.level))
      return false;
  if (set.variables.count > 0 || (!is_gauge(t->h) && !solve_sum(&s, set.constraints.at[0])))
    return false;
  for (size_t k = is_gauge(t->h) ? 0 : 1; k < set.constraints.count; k++)
    solve_bounds(&s, set.constraints.at[k]);
  result->objective = result->objective ? result->objective : ex_number(0);
  return true;
}
