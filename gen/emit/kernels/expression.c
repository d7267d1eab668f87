/* Expressions in C. What is shared is found by printing once to count the uses of each part. */
#include "emit/kernels/code.h"
#include "expr/display.h"
#include "expr/stable.h"

#include <float.h>
#include <math.h>
#include <string.h>

typedef enum precedence { CONDITIONAL, ADDITIVE, MULTIPLICATIVE, PRIMARY } precedence;

typedef struct printer {
  code *code;
  bool is_counting;
  expr_list seen, repeated; /* the first with each part after its own parts */
} printer;

static const char *print(printer *p, expr e, precedence least);

/* A whole number is an int, unless it could meet another in a division. */
static const char *literal(const code *c, double value, bool as_real) {
  if (isinf(value))
    return value < 0 ? "-PG_INF" : "PG_INF";
  if (!as_real && fabs(value) < 1e6 && value == floor(value))
    return pool_format("%.0f", value);
  text digits = {0};
  text_add_number(&digits, value);
  text_add(&digits, strpbrk(digits.chars, ".e") ? "" : ".0");
  bool fits = value == 0 || (fabs(value) >= FLT_MIN && fabs(value) <= FLT_MAX);
  const char *format = !c->spec->is_float ? "%s" : fits ? "%sf" : "PG_REAL(%s)";
  return pool_format(format, pool_take(&digits));
}

const char *code_number(const code *c, double value) {
  return literal(c, value, false);
}

static const char *print_factors(printer *p, expr_list factors, precedence if_alone) {
  text out = {0};
  for (size_t k = 0; k < factors.count; k++) {
    expr f = factors.at[k];
    bool spreads = f->kind == EX_POWER && factors.count > 1;
    precedence least = factors.count == 1 ? if_alone : spreads ? MULTIPLICATIVE : PRIMARY;
    text_format(&out, "%s%s", k ? " * " : "", print(p, f, least));
  }
  return factors.count ? pool_take(&out) : "1";
}

static const char *print_sum(printer *p, expr e) {
  expr_list terms = display_terms(e);
  text out = {0};
  for (size_t k = 0; k < terms.count; k++) {
    fraction f = display_fraction(terms.at[k], 0);
    text_add(&out, f.negative ? (k ? " - " : "-") : (k ? " + " : ""));
    if (terms.at[k]->kind == EX_NUMBER)
      f = (fraction){.above = ex_factors(ex_abs(terms.at[k]))};
    text_add(&out, print_factors(p, f.above, MULTIPLICATIVE));
    if (f.below.count > 0)
      text_format(&out, f.below.count > 1 ? " / (%s)" : " / %s",
                  print_factors(p, f.below, PRIMARY));
  }
  return pool_take(&out);
}

static bool is_by_products(expr power) {
  expr twice = ex_scale(2, power->args[1]);
  return ex_is_integer(twice) && twice->number > 0 && twice->number <= 8;
}

static const char *print_power(printer *p, expr e) {
  expr base = e->args[0];
  if (!is_by_products(e))
    return pool_format("pg_pow(%s, %s)", print(p, base, CONDITIONAL),
                       print(p, e->args[1], CONDITIONAL));
  double exponent = e->args[1]->number;
  if (exponent == 0.5)
    return pool_format("pg_sqrt(%s)", print(p, base, CONDITIONAL));
  const char *rest = exponent == 2 ? print(p, base, PRIMARY)
                                   : print(p, ex_raise(base, exponent - 1), MULTIPLICATIVE);
  return pool_format("%s * %s", print(p, base, PRIMARY), rest);
}

static bool is_whole(expr e) {
  return e->kind == EX_SELECT ? is_whole(e->args[2]) && is_whole(e->args[3]) : ex_is_integer(e);
}

static const char *print_select(printer *p, expr e, bool is_operand) {
  bool flips = e->args[0]->kind == EX_NUMBER;
  const char *left = print(p, e->args[flips], ADDITIVE),
             *right = print(p, e->args[!flips], ADDITIVE);
  const char *first = is_operand && is_whole(e) && e->args[2]->kind == EX_NUMBER
                          ? literal(p->code, e->args[2]->number, true)
                          : print(p, e->args[2], ADDITIVE);
  return pool_format("%s %c %s ? %s : %s", left, flips ? '>' : '<', right, first,
                     print(p, e->args[3], CONDITIONAL));
}

static const char *print_call(printer *p, expr e) {
  static const char *const names[] = {
      [EX_ABS] = "abs",          [EX_MIN] = "min",          [EX_MAX] = "max",
      [EX_EXP] = "simd_exp",     [EX_LOG] = "simd_log",     [EX_EXPM1] = "simd_expm1",
      [EX_LOG1P] = "simd_log1p", [EX_HYPOT] = "simd_hypot", [EX_LOG_SUM] = "simd_log_sum"};
  const char *first = print(p, e->args[0], CONDITIONAL);
  if (e->count == 1)
    return pool_format("pg_%s(%s)", names[e->kind], first);
  return pool_format("pg_%s(%s, %s)", names[e->kind], first, print(p, e->args[1], CONDITIONAL));
}

static precedence precedence_of(expr e) {
  if (e->kind == EX_POWER && ex_coefficient(e->args[1]) > 0)
    return is_by_products(e) && !ex_is(e->args[1], 0.5) ? MULTIPLICATIVE : PRIMARY;
  if (e->kind == EX_POWER || e->kind == EX_PRODUCT)
    return MULTIPLICATIVE;
  return e->kind == EX_SELECT ? CONDITIONAL : e->kind == EX_SUM ? ADDITIVE : PRIMARY;
}

static const char *print_parts(printer *p, expr e, precedence least) {
  switch (e->kind) {
  case EX_GROUP:
    return print(p, e->args[0], least == CONDITIONAL ? CONDITIONAL : PRIMARY);
  case EX_SELECT:
    return print_select(p, e, least > CONDITIONAL);
  case EX_POWER:
    return ex_coefficient(e->args[1]) < 0 ? print_sum(p, e) : print_power(p, e);
  case EX_SUM:
  case EX_PRODUCT:
    return print_sum(p, e);
  default:
    return print_call(p, e);
  }
}

/* A multiple of something that has a name. */
static bool is_trivial(expr e) {
  return e->kind == EX_PRODUCT && *ex_monomial(e)->name;
}

static const char *print(printer *p, expr e, precedence least) {
  if (e->count == 0)
    return e->kind == EX_NUMBER ? code_number(p->code, e->number)
                                : pool_format(e->has_param ? "params.%s" : "%s", e->name);
  size_t place = list_find(p->code->named, e);
  if (place < p->code->named.count)
    return p->code->names[place];
  if (p->is_counting && list_find(p->seen, e) < p->seen.count && !is_trivial(e)) {
    list_add(&p->repeated, e);
    return "";
  }
  const char *chars = print_parts(p, e, least);
  if (p->is_counting)
    list_add(&p->seen, e);
  return precedence_of(e) < least ? pool_format("(%s)", chars) : chars;
}

static expr computable(const code *c, expr e) {
  return stabilise_constants((facts){.given = c->spec->premises}, e);
}

const char *code_expr(code *c, expr e) {
  return print(&(printer){.code = c}, computable(c, e), CONDITIONAL);
}

const char *code_operand(code *c, expr e) {
  return print(&(printer){.code = c}, computable(c, e), ADDITIVE);
}

static const char *stem_of(expr e) {
  if (*e->name)
    return e->name;
  if (e->kind == EX_HYPOT || (e->kind == EX_POWER && ex_is(e->args[1], 0.5)))
    return "root";
  if (e->kind == EX_LOG || e->kind == EX_LOG1P || e->kind == EX_LOG_SUM)
    return "logarithm";
  return e->kind == EX_EXP ? "e" : e->kind == EX_ABS ? "size" : "t";
}

static bool is_taken(const code *c, const char *name) {
  for (size_t k = 0; k < c->named.count; k++)
    if (strcmp(c->names[k], name) == 0)
      return true;
  return false;
}

static void declare(code *c, expr e) {
  const char *name = stem_of(e);
  for (int number = 2; is_taken(c, name); number++)
    name = pool_format("%s%d", stem_of(e), number);
  code_line(c, "const pg_real %s = %s;", name, print(&(printer){.code = c}, e, CONDITIONAL));
  c->names = pool_grow(c->names, c->named.count, sizeof name);
  c->names[c->named.count] = name;
  list_add(&c->named, e);
}

void code_declare(code *c, expr_list results) {
  printer p = {.code = c, .is_counting = true};
  for (size_t k = 0; k < results.count; k++)
    print(&p, computable(c, results.at[k]), CONDITIONAL);
  for (size_t k = 0; k < p.seen.count; k++)
    if (*p.seen.at[k]->name || list_find(p.repeated, p.seen.at[k]) < p.repeated.count)
      declare(c, p.seen.at[k]);
}
