/* A loss with no closed conjugate may be a sum of convex terms that each have one. */
#include "expr/algebra.h"
#include "function/smooth.h"

/* Each takes a vector of its own in the dual. */
enum { MOST_SUMMANDS = 6 };

static void add_terms(expr_list *terms, expr weight, expr e) {
  expr constant = ex_factors_without(e, ENTRY), rest = ex_div(e, constant);
  if (rest->kind != EX_SUM) {
    list_add(terms, ex_mul(weight, e));
    return;
  }
  for (size_t k = 0; k < rest->count; k++)
    add_terms(terms, ex_mul(weight, constant), rest->args[k]);
}

/* The terms that are affine go with the first that is not. */
static expr_list curved_terms(expr value) {
  expr_list terms = {0}, curved = {0}, straight = {0};
  add_terms(&terms, ex_number(1), value);
  for (size_t k = 0; k < terms.count; k++) {
    expr rest = ex_div(terms.at[k], ex_factors_without(terms.at[k], ENTRY));
    list_add(rest == ENTRY || !rest->has_variable ? &straight : &curved, terms.at[k]);
  }
  if (curved.count > 0)
    curved.at[0] = ex_add(curved.at[0], ex_sum(straight));
  return curved;
}

static curve_list conjugates_of_terms(facts known, expr value, range domain) {
  expr_list terms = curved_terms(value);
  if (terms.count < 2 || terms.count > MOST_SUMMANDS)
    return (curve_list){0};
  curve_list found = {pool_allocate(terms.count, sizeof(curve)), terms.count};
  facts trial = {.given = copy_premises(known.given)};
  failure why;
  for (size_t k = 0; k < terms.count; k++) {
    const smooth *summand = analyse_convex(trial, false, terms.at[k], domain, &why);
    if (!summand || summand->convexity_sampled || !summand->dual.value)
      return (curve_list){0};
    found.at[k] = summand->dual;
  }
  return same_conditions(trial.given, known.given) ? found : (curve_list){0};
}

curve_list conjugates_of_summands(facts known, const smooth *h) {
  expr value = h->primal.value;
  curve_list found = conjugates_of_terms(known, value, h->primal.domain);
  if (found.count > 0 || expand(value) == value)
    return found;
  return conjugates_of_terms(known, expand(value), h->primal.domain);
}
