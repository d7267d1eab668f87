#include "expr/display.h"

#include "expr/notation.h"

#include <math.h>

/* The order of terms that have one sign. */
typedef enum term_rank {
  RANK_ONE,
  RANK_PAIRING,
  RANK_VARIABLE,
  RANK_SCALAR,
  RANK_COMPOUND,
  RANK_SERIES,
  RANK_PARAMS,
  RANK_NUMBER,
  RANK_COUNT
} term_rank;

static bool is_series(expr e) {
  return e->notation && e->notation->strength == BINDS_AS_SERIES;
}

static term_rank rank_by_form(expr term) {
  if (term->kind == EX_NUMBER)
    return ex_is(term, 1) ? RANK_ONE : RANK_NUMBER;
  if (!term->has_variable)
    return RANK_PARAMS;
  const notation *n = ex_monomial(term)->notation;
  if (n && n->species == SPECIES_PAIRING)
    return RANK_PAIRING;
  if (n && n->species == SPECIES_VECTOR)
    return RANK_VARIABLE;
  if (term->kind == EX_VARIABLE)
    return n ? RANK_SCALAR : RANK_VARIABLE;
  return ex_find(term, is_series) ? RANK_SERIES : RANK_COMPOUND;
}

static int rank_of(expr term) {
  return (ex_coefficient(term) < 0 ? RANK_COUNT : 0) + (int)rank_by_form(term);
}

expr_list display_terms(expr e) {
  expr_list terms = ex_terms(e), ordered = {0};
  for (int rank = 0; ordered.count < terms.count; rank++)
    for (size_t k = 0; k < terms.count; k++)
      if (rank_of(terms.at[k]) == rank)
        list_add(&ordered, terms.at[k]);
  return ordered;
}

expr_list display_terms_by_size(expr e) {
  expr_list terms = display_terms(e);
  for (size_t k = 1; k < terms.count; k++) {
    expr next = terms.at[k];
    size_t place = k;
    for (; place > 0 && rank_of(terms.at[place - 1]) == rank_of(next) &&
           ex_monomial(terms.at[place - 1])->size > ex_monomial(next)->size;
         place--)
      terms.at[place] = terms.at[place - 1];
    terms.at[place] = next;
  }
  return terms;
}

int small_denominator(double value, double tolerance) {
  for (int denominator = 1; denominator <= 32 && fabs(value) < 1e6; denominator++)
    if (fabs(round(value * denominator) / denominator - value) <= tolerance * fabs(value))
      return denominator;
  return 0;
}

/* Halves and thirds read best as fractions, and fifths and tenths as decimals. */
static void place_coefficient(fraction *f, double size, bool alone, double tolerance) {
  int denominator = small_denominator(size, tolerance);
  if (denominator > 0)
    size = round(size * denominator) / denominator;
  bool is_decimal = denominator == 0 || 1000 % denominator == 0;
  if (is_decimal && (alone || denominator % 5 == 0 || size * denominator != 1))
    denominator = 1;
  double numerator = denominator == 1 ? size : round(size * denominator);
  if (numerator != 1)
    list_add(&f->above, ex_number(numerator));
  if (denominator != 1)
    list_add(&f->below, ex_number(denominator));
}

static bool leads(expr factor) {
  return ex_base(factor)->count == 0 && !factor->has_variable;
}

fraction display_fraction(expr term, double tolerance) {
  fraction f = {.negative = ex_coefficient(term) < 0};
  place_coefficient(&f, fabs(ex_coefficient(term)), term->kind == EX_NUMBER, tolerance);
  expr_list factors = ex_factors(ex_monomial(term));
  for (int pass = 0; pass < 2 && term->kind != EX_NUMBER; pass++)
    for (size_t k = 0; k < factors.count; k++) {
      expr factor = factors.at[k];
      if (leads(factor) != (pass == 0))
        continue;
      if (factor->kind == EX_POWER && ex_coefficient(factor->args[1]) < 0)
        list_add(&f.below, ex_pow(factor->args[0], ex_neg(factor->args[1])));
      else
        list_add(&f.above, factor);
    }
  return f;
}
