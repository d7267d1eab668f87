#include "expr/tex.h"

#include "expr/constants.h"
#include "expr/elementary.h"
#include "typeset/formula.h"

#include <math.h>
#include <string.h>

/* Of a number that has no exact form. An ellipsis follows them. */
enum { SHOWN_DIGITS = 6 };

bool is_one_letter(const char *name) {
  return !name[1] || is_greek(name);
}

const char *name_in_tex(const char *name) {
  if (is_one_letter(name))
    return pool_format(name[1] ? "\\%s" : "%s", name);
  text out = {0};
  text_add(&out, "\\mathit{");
  for (; *name; name++)
    text_format(&out, *name == '_' ? "\\%c" : "%c", *name);
  text_add(&out, "}");
  return pool_take(&out);
}

static const char *digits_in_tex(double size) {
  if (isinf(size))
    return "\\infty";
  bool is_exact = is_short_decimal(size);
  const char *digits =
      is_exact ? pool_format("%.12g", size) : pool_format("%#.*g", SHOWN_DIGITS, size);
  int length = (int)strcspn(digits, "e");
  const char *mantissa = pool_format("%.*s%s", length, digits, is_exact ? "" : "\\ldots");
  return digits[length] ? pool_format("%s\\text{%s}", mantissa, digits + length) : mantissa;
}

static bool is_reciprocal(expr e) {
  return e->kind == EX_POWER && ex_coefficient(e->args[1]) < 0;
}

/* Whether e is written as terms, each a fraction. */
static bool is_arithmetic(expr e) {
  return e->kind == EX_NUMBER || e->kind == EX_SUM || e->kind == EX_PRODUCT || is_reciprocal(e);
}

/* Whether e needs brackets that grow. */
static bool is_tall(expr e) {
  if (e->kind == EX_SELECT)
    return true;
  if (is_arithmetic(e) && e->kind != EX_SUM && exact_fraction(e).below.count > 0)
    return true;
  for (size_t k = 0; k < (e->kind == EX_POWER ? 1 : e->count); k++)
    if (is_tall(e->args[k]))
      return true;
  return false;
}

static bool is_series(expr e) {
  return e->notation && e->notation->strength == BINDS_AS_SERIES;
}

static bool is_plain_number(expr e) {
  if (e->kind != EX_NUMBER)
    return false;
  return e->number >= 0 && is_short_decimal(e->number) && exact_fraction(e).below.count == 0;
}

/* log t needs no brackets around a single symbol. */
static bool is_bare_log(expr e) {
  if (e->kind != EX_LOG)
    return false;
  expr a = e->args[0];
  if (a->notation)
    return a->notation->strength == BINDS_AS_ONE;
  return a->kind == EX_NUMBER ? is_plain_number(a) : a->count == 0;
}

static strength strength_of(expr e) {
  if (e->notation)
    return e->notation->strength;
  if (e->kind == EX_GROUP)
    return strength_of(e->args[0]);
  if (e->kind == EX_SUM || ex_coefficient(e) < 0)
    return BINDS_AS_SUM;
  if (is_plain_number(e))
    return BINDS_AS_ONE;
  if (e->kind == EX_NUMBER && exact_fraction(e).above.count == 1 &&
      exact_fraction(e).above.at[0]->kind == EX_SUM)
    return BINDS_AS_SUM;
  if (is_arithmetic(e) || e->kind == EX_SELECT || is_bare_log(e))
    return BINDS_AS_PRODUCT;
  return e->kind == EX_POWER || e->kind == EX_EXP || e->kind == EX_LOG ? BINDS_AS_POWER
                                                                       : BINDS_AS_ONE;
}

static const char *in_tex(expr e);

static const char *in_brackets(const char *tex, bool tall) {
  return pool_format(tall ? "\\left(%s\\right)" : "(%s)", tex);
}

static const char *argument_in_tex(expr e, strength least, bool always) {
  bool needs_brackets = always || strength_of(e) < least;
  return needs_brackets ? in_brackets(in_tex(e), is_tall(e)) : in_tex(e);
}

/* The order of the factors of a product. */
typedef enum factor_rank {
  RANK_NUMBER,
  RANK_PARAM,
  RANK_DATUM,
  RANK_SCALAR,
  RANK_VECTOR,
  RANK_OTHER,
  RANK_LOG,
  RANK_SERIES,
  RANK_COUNT
} factor_rank;

static factor_rank rank_of(expr factor) {
  static const factor_rank by_species[] = {[SPECIES_OTHER] = RANK_OTHER,
                                           [SPECIES_DATUM] = RANK_DATUM,
                                           [SPECIES_NUMBER] = RANK_SCALAR,
                                           [SPECIES_VECTOR] = RANK_VECTOR,
                                           [SPECIES_PAIRING] = RANK_OTHER};
  expr base = factor->kind == EX_POWER ? factor->args[0] : factor;
  if (base->kind == EX_NUMBER)
    return RANK_NUMBER;
  if (factor->kind == EX_LOG)
    return RANK_LOG;
  if (!base->has_variable)
    return RANK_PARAM;
  if (is_series(factor))
    return RANK_SERIES;
  if (base->notation)
    return by_species[base->notation->species];
  return base->count == 0 ? RANK_VECTOR : RANK_OTHER;
}

static expr_list in_order(expr_list factors) {
  expr_list ordered = {0};
  for (factor_rank rank = 0; rank < RANK_COUNT; rank++)
    for (size_t k = 0; k < factors.count; k++)
      if (rank_of(factors.at[k]) == rank)
        list_add(&ordered, factors.at[k]);
  return ordered;
}

static bool is_word(expr factor) {
  expr base = factor->kind == EX_POWER ? factor->args[0] : factor;
  if (base->kind == EX_PARAM)
    return !is_one_letter(base->name);
  return base->notation && base->notation->is_word;
}

/* What stands between two factors. A thin space keeps a name from looking like a function. */
static const char *joint_of(expr left, expr right) {
  expr base = right->kind == EX_POWER && !ex_is(right->args[1], 0.5) ? right->args[0] : right;
  if (base->kind == EX_NUMBER)
    return " \\cdot ";
  bool opens_bracket = strength_of(base) < (base == right ? BINDS_AS_SERIES : BINDS_AS_ONE);
  bool follows_name = left->kind != EX_NUMBER && opens_bracket;
  return is_word(left) || is_word(right) || follows_name ? "\\," : " ";
}

/* A lone factor needs no brackets above or below a line, or with nothing around it. */
static const char *product_in_tex(expr_list factors, bool is_alone) {
  factors = in_order(factors);
  text out = {0};
  for (size_t k = 0; k < factors.count; k++) {
    expr f = factors.at[k];
    strength least = k + 1 < factors.count ? BINDS_AS_PRODUCT : BINDS_AS_SERIES;
    if (is_alone && factors.count == 1)
      least = BINDS_AS_SUM;
    text_add(&out, k ? joint_of(factors.at[k - 1], f) : "");
    text_add(&out,
             f->kind == EX_NUMBER ? digits_in_tex(f->number) : argument_in_tex(f, least, false));
  }
  return factors.count ? pool_take(&out) : "1";
}

static const char *sum_in_tex(expr e) {
  expr_list terms = display_terms_by_size(e);
  text out = {0};
  for (size_t k = 0; k < terms.count; k++) {
    fraction f = exact_fraction(terms.at[k]);
    if (k > 0)
      text_add(&out, f.negative ? " - " : " + ");
    else
      text_add(&out, f.negative ? "-" : "");
    if (f.below.count > 0)
      text_format(&out, "\\frac{%s}{%s}", product_in_tex(f.above, true),
                  product_in_tex(f.below, true));
    else
      text_add(&out, product_in_tex(f.above, terms.count == 1 && !f.negative));
  }
  return pool_take(&out);
}

/* Tenths read best as decimals, and other ratios with a slash. */
static const char *exponent_in_tex(expr exponent) {
  double above = 0, below = 0;
  if (exponent->kind != EX_NUMBER || !find_ratio(exponent->number, &above, &below) || below == 1 ||
      (fmod(below, 5) == 0 && is_short_decimal(exponent->number)))
    return in_tex(exponent);
  return pool_format("%.0f/%.0f", above, below);
}

static const char *power_in_tex(expr base, expr exponent) {
  if (ex_is(exponent, 0.5))
    return pool_format("\\sqrt{%s}", in_tex(base));
  return pool_format("%s^{%s}", argument_in_tex(base, BINDS_AS_ONE, false),
                     exponent_in_tex(exponent));
}

static const char *cases_in_tex(expr e) {
  text out = {0};
  text_add(&out, "\\begin{cases} ");
  for (const char *lead = "if"; e->kind == EX_SELECT; e = e->args[3], lead = "else if")
    text_format(&out, "%s & \\text{%s } %s < %s \\\\ ", in_tex(e->args[2]), lead,
                in_tex(e->args[0]), in_tex(e->args[1]));
  text_format(&out, "%s & \\text{otherwise} \\end{cases}", in_tex(e));
  return pool_take(&out);
}

static const char *arguments_in_tex(expr e, expr_kind kind) {
  if (e->kind != kind)
    return in_tex(e);
  return pool_format("%s, %s", arguments_in_tex(e->args[1], kind),
                     arguments_in_tex(e->args[0], kind));
}

static const char *in_tex(expr e) {
  if (e->notation)
    return fill_pattern(e->notation->tex, e, argument_in_tex);
  if (is_arithmetic(e))
    return sum_in_tex(e);
  switch (e->kind) {
  case EX_PARAM:
  case EX_VARIABLE:
    return name_in_tex(e->name);
  case EX_ABS:
    return pool_format(is_tall(e) ? "\\left\\lvert %s \\right\\rvert" : "\\lvert %s \\rvert",
                       in_tex(e->args[0]));
  case EX_EXP:
    return pool_format("\\exp%s", argument_in_tex(e->args[0], BINDS_AS_ONE, true));
  case EX_LOG:
    return pool_format("\\log %s", argument_in_tex(e->args[0], BINDS_AS_ONE, !is_bare_log(e)));
  case EX_MIN:
  case EX_MAX:
    return pool_format("\\%s%s", e->kind == EX_MIN ? "min" : "max",
                       in_brackets(arguments_in_tex(e, e->kind), is_tall(e)));
  case EX_SELECT:
    return cases_in_tex(e);
  case EX_POWER:
    return power_in_tex(e->args[0], e->args[1]);
  default:
    return in_tex(e->args[0]);
  }
}

const char *expr_in_tex(expr e) {
  return in_tex(with_usual_names(e));
}

const char *pattern_in_tex(const char *pattern, expr operation) {
  return fill_pattern(pattern, with_usual_names(operation), argument_in_tex);
}

const char *expr_in_ascii(expr e) {
  return e->kind == EX_PARAM ? e->name : formula_in_text(expr_in_tex(e), true);
}

const char *name_apart(const char *name) {
  return pool_format("params.%s", name);
}

expr with_params_apart(expr e, const char *const *letters) {
  for (; *letters; letters++)
    e = ex_replace(e, ex_param(*letters), ex_param(name_apart(*letters)));
  return e;
}

const char *equation_in_ascii(const char *name, expr e) {
  e = with_params_apart(e, (const char *const[]){"b", "h", "phi", "r", "s", NULL});
  return formula_in_text(pool_format("%s = %s", name, expr_in_tex(e)), true);
}

const char *range_in_words(expr lo, bool lo_open, expr hi, bool hi_open) {
  if (ex_is_infinite(lo) && ex_is_infinite(hi))
    return "must be finite";
  if (ex_is_infinite(hi) && ex_is(lo, 0))
    return lo_open ? "must be positive" : "must not be negative";
  if (ex_is_infinite(lo) && ex_is(hi, 0))
    return hi_open ? "must be negative" : "must not be positive";
  if (ex_is_infinite(hi))
    return pool_format("must be %s %s", lo_open ? "more than" : "at least", expr_in_ascii(lo));
  if (ex_is_infinite(lo))
    return pool_format("must be %s %s", hi_open ? "less than" : "at most", expr_in_ascii(hi));
  return pool_format("must lie in %c%s, %s%c", lo_open ? '(' : '[', expr_in_ascii(lo),
                     expr_in_ascii(hi), hi_open ? ')' : ']');
}
