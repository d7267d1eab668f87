#include "expr/tex.h"

#include "expr/display.h"
#include "typeset/formula.h"

#include <math.h>
#include <string.h>

/* Formulas show a number without the error of the arithmetic that led to it. */
static const double rounding = 1e-14;

const char *name_in_tex(const char *name) {
  static const char taken[] = " alpha beta zeta theta iota lambda mu nu xi pi rho sigma phi chi psi"
                              " omega b f g i j k o q r s t u v w x y z A B I J L S U V W ";
  bool is_taken = strstr(taken, pool_format(" %s ", name));
  if (!is_taken && (is_greek(name) || !name[1]))
    return pool_format(name[1] ? "\\%s" : "%s", name);
  text out = {0};
  text_add(&out, is_taken ? "\\mathtt{" : "\\mathit{");
  for (; *name; name++)
    text_format(&out, *name == '_' ? "\\%c" : "%c", *name);
  text_add(&out, "}");
  return pool_take(&out);
}

/* A constant that Lua has already worked out, such as log 2, under its usual name; or NULL. */
static const char *named_constant(double size, bool alone) {
  const char *square = pool_format("%.12g", size * size);
  if (strlen(square) <= 5 && !strchr(square, 'e'))
    return pool_format("\\sqrt{%s}", square);
  for (int n = 2; n <= 10; n++)
    if (small_denominator(size / log(n), rounding) == 1) {
      const char *times = size < 1.5 * log(n) ? "" : pool_format("%.0f ", size / log(n));
      return pool_format(alone ? "%s\\log %d" : "(%s\\log %d)", times, n);
    }
  return NULL;
}

static const char *size_in_tex(double size, bool alone) {
  const char *digits = pool_format("%.12g", size);
  if (isinf(size) || strchr(digits, 'e'))
    return isinf(size) ? "\\infty" : pool_format("\\text{%s}", digits);
  const char *name = strlen(digits) > 10 ? named_constant(size, alone) : NULL;
  return name ? name : digits;
}

static bool is_tall(const char *tex) {
  return strstr(tex, "\\frac") || strstr(tex, "\\begin");
}

static const char *in_brackets(const char *tex) {
  return pool_format(is_tall(tex) ? "\\left(%s\\right)" : "(%s)", tex);
}

const char *factor_in_tex(expr e) {
  return e->kind == EX_SUM ? in_brackets(expr_in_tex(e)) : expr_in_tex(e);
}

static const char *product_in_tex(expr_list factors, bool alone) {
  if (factors.count == 0 || (factors.count == 1 && alone))
    return factors.count ? expr_in_tex(factors.at[0]) : "1";
  text out = {0};
  bool after_word = false;
  for (size_t k = 0; k < factors.count; k++) {
    expr f = factors.at[k];
    const char *tex =
        f->kind == EX_NUMBER ? size_in_tex(f->number, factors.count == 1) : factor_in_tex(f);
    bool is_word = strncmp(tex, "\\math", 5) == 0 || strncmp(tex, "\\text", 5) == 0;
    bool spaced = is_word || after_word || *tex == '(' || strncmp(tex, "\\left(", 6) == 0;
    text_format(&out, "%s%s", k == 0 ? "" : spaced ? "\\," : " ", tex);
    after_word = is_word;
  }
  return pool_take(&out);
}

static const char *sum_in_tex(expr e) {
  expr_list terms = display_terms(e);
  text out = {0};
  for (size_t k = 0; k < terms.count; k++) {
    fraction f = display_fraction(terms.at[k], rounding);
    text_add(&out, f.negative ? (k ? " - " : "-") : (k ? " + " : ""));
    if (f.below.count > 0)
      text_format(&out, "\\frac{%s}{%s}", product_in_tex(f.above, true),
                  product_in_tex(f.below, true));
    else
      text_add(&out, product_in_tex(f.above, false));
  }
  return pool_take(&out);
}

static const char *power_in_tex(expr base, expr exponent) {
  if (ex_is(exponent, 0.5))
    return pool_format("\\sqrt{%s}", expr_in_tex(base));
  const char *tex = expr_in_tex(base);
  bool bare = base->count == 0 || (base->kind == EX_ABS && !is_tall(tex)) ||
              ((base->kind == EX_MAX || base->kind == EX_MIN) && !is_tall(tex));
  int denominator = exponent->kind == EX_NUMBER ? small_denominator(exponent->number, rounding) : 0;
  const char *script = denominator < 2 || denominator % 5 == 0
                           ? expr_in_tex(exponent)
                           : pool_format("%g/%d", exponent->number * denominator, denominator);
  return pool_format("%s^{%s}", bare ? tex : pool_format("(%s)", tex), script);
}

static const char *cases_in_tex(expr e) {
  text out = {0};
  text_add(&out, "\\begin{cases} ");
  for (const char *lead = "if"; e->kind == EX_SELECT; e = e->args[3], lead = "else if")
    text_format(&out, "%s & \\text{%s } %s < %s \\\\ ", expr_in_tex(e->args[2]), lead,
                expr_in_tex(e->args[0]), expr_in_tex(e->args[1]));
  text_format(&out, "%s & \\text{otherwise} \\end{cases}", expr_in_tex(e));
  return pool_take(&out);
}

static const char *arguments_in_tex(expr e, expr_kind kind) {
  if (e->kind != kind)
    return expr_in_tex(e);
  return pool_format("%s, %s", arguments_in_tex(e->args[1], kind),
                     arguments_in_tex(e->args[0], kind));
}

const char *expr_in_tex(expr e) {
  switch (e->kind) {
  case EX_PARAM:
    return name_in_tex(e->name);
  case EX_VARIABLE:
    return e->name;
  case EX_GROUP:
    return factor_in_tex(e->args[0]);
  case EX_ABS:
    return pool_format("\\lvert %s \\rvert", expr_in_tex(e->args[0]));
  case EX_EXP:
    return pool_format("\\exp%s", in_brackets(expr_in_tex(e->args[0])));
  case EX_LOG:
    if (e->args[0]->count == 0)
      return pool_format("\\log %s", expr_in_tex(e->args[0]));
    return pool_format("\\log%s", in_brackets(expr_in_tex(e->args[0])));
  case EX_MIN:
  case EX_MAX:
    return pool_format("\\%s%s", e->kind == EX_MIN ? "min" : "max",
                       in_brackets(arguments_in_tex(e, e->kind)));
  case EX_SELECT:
    return cases_in_tex(e);
  case EX_POWER:
    return ex_coefficient(e->args[1]) < 0 ? sum_in_tex(e) : power_in_tex(e->args[0], e->args[1]);
  default:
    return sum_in_tex(e);
  }
}

const char *expr_in_ascii(expr e) {
  return e->kind == EX_PARAM ? e->name : formula_in_text(expr_in_tex(e), true);
}

const char *equation_in_ascii(const char *name, expr e) {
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
