#include "expr/constants.h"

#include <math.h>
#include <stdlib.h>

/* Up to this product of its two parts, a ratio fits 14 digits by chance once in a million. */
static const double largest_ratio = 1e7;

/* Beyond these, the exact form is harder to read than the digits. */
enum { SHORT_DIGITS = 10, HIGHEST_ROOT = 6, MOST_QUARTERS = 16 };

static bool is_near(double a, double b) {
  return fabs(a - b) <= CONSTANT_ROUNDING * fabs(b);
}

bool is_short_decimal(double value) {
  return isinf(value) || is_near(strtod(pool_format("%.*g", SHORT_DIGITS, value), NULL), value);
}

/* By the convergents of the continued fraction. */
bool find_ratio(double value, double *above, double *below) {
  double p[] = {1, floor(value)}, q[] = {0, 1}, rest = value;
  while (p[1] * q[1] <= largest_ratio && q[1] <= largest_ratio) {
    if (p[1] > 0 && is_near(p[1] / q[1], value)) {
      *above = p[1];
      *below = q[1];
      return true;
    }
    rest = 1 / (rest - floor(rest));
    double next[] = {floor(rest) * p[1] + p[0], floor(rest) * q[1] + q[0]};
    p[0] = p[1];
    q[0] = q[1];
    p[1] = next[0];
    q[1] = next[1];
  }
  return false;
}

static void add_unless_one(expr_list *factors, double value) {
  if (value != 1)
    list_add(factors, ex_number(value));
}

static bool add_ratio(fraction *f, double value) {
  double above = 0, below = 0;
  if (!find_ratio(value, &above, &below))
    return false;
  add_unless_one(&f->above, above);
  add_unless_one(&f->below, below);
  return true;
}

/* The n-th root of a whole number, as a whole number times a root that is as small as can be. */
static void add_root_of(expr_list *factors, double radicand, int n) {
  double outside = 1;
  for (int k = 2; pow(k, n) <= radicand; k++)
    while (fmod(radicand, pow(k, n)) == 0) {
      radicand /= pow(k, n);
      outside *= k;
    }
  add_unless_one(factors, outside);
  if (radicand != 1)
    list_add(factors, ex_node(EX_POWER, "", 2, (expr[]){ex_number(radicand), ex_number(1.0 / n)}));
}

static bool add_root(fraction *f, double size) {
  for (int n = 2; n <= HIGHEST_ROOT; n++) {
    double above = 0, below = 0;
    if (!find_ratio(pow(size, n), &above, &below))
      continue;
    add_root_of(&f->above, above, n);
    add_root_of(&f->below, below, n);
    return true;
  }
  return false;
}

static expr unevaluated(expr_kind kind, double argument) {
  return ex_node(kind, "", 1, (expr[]){ex_number(argument)});
}

bool is_ratio(double value) {
  double above = 0, below = 0;
  return find_ratio(value, &above, &below);
}

/* A ratio times a well-known constant or its reciprocal. */
static bool add_multiple(fraction *f, double size) {
  const expr constants[] = {unevaluated(EX_LOG, 2),  unevaluated(EX_LOG, 3), unevaluated(EX_LOG, 5),
                            unevaluated(EX_LOG, 10), unevaluated(EX_EXP, 1), ex_param("pi")};
  const binding pi = {ex_param("pi"), acos(-1), NULL};
  for (size_t k = 0; k < sizeof constants / sizeof(expr); k++) {
    double value = (double)ex_evaluate(constants[k], &pi);
    bool is_above = add_ratio(f, size / value);
    if (is_above || add_ratio(f, size * value)) {
      list_add(is_above ? &f->above : &f->below, constants[k]);
      return true;
    }
  }
  return false;
}

static bool add_function_of_ratio(fraction *f, double size) {
  if (is_ratio(exp(size)))
    list_add(&f->above, unevaluated(EX_LOG, exp(size)));
  else if (is_ratio(fabs(log(size))))
    list_add(&f->above, unevaluated(EX_EXP, log(size)));
  return f->above.count > 0;
}

/* A number of quarters, plus or minus the logarithm or the square root of a ratio. */
static bool add_sum(fraction *f, double size) {
  for (int step = 1; step <= 2 * MOST_QUARTERS; step++) {
    int quarters = step % 2 ? (step + 1) / 2 : -step / 2;
    double whole = quarters / 4.0, rest = fabs(size - whole);
    expr part = unevaluated(EX_LOG, exp(rest));
    if (!is_ratio(exp(rest)))
      part = ex_node(EX_POWER, "", 2, (expr[]){ex_number(rest * rest), ex_number(0.5)});
    if (!is_ratio(part->args[0]->number))
      continue;
    list_add(&f->above, ex_add(ex_number(whole), ex_scale(copysign(1, size - whole), part)));
    return true;
  }
  return false;
}

/* The conjugate of a power is (k u)^q / (k q), for a ratio k, whose coefficient k^(q - 1) / q is
 * seldom a simple number. Puts that form in place of u^q among the factors. */
static bool add_scaled_power(fraction *f, double size, expr_list factors) {
  for (size_t j = 0; j < factors.count; j++) {
    expr base = ex_base(factors.at[j]), exponent = ex_exponent(factors.at[j]);
    if (factors.at[j]->kind != EX_POWER || ex_is_integer(exponent) || !(exponent->number > 1))
      continue;
    double q = exponent->number, k = pow(q * size, 1 / (q - 1));
    double rounded = strtod(pool_format("%.*g", SHORT_DIGITS + 3, 1 / k), NULL);
    k = is_short_decimal(rounded) ? 1 / rounded : k;
    if (!is_ratio(k) || !is_ratio(1 / (k * q)))
      continue;
    if (is_short_decimal(1 / (k * q)))
      add_unless_one(&f->above, strtod(pool_format("%.*g", SHORT_DIGITS, 1 / (k * q)), NULL));
    else
      add_ratio(f, 1 / (k * q));
    factors.at[j] = ex_node(EX_POWER, "", 2, (expr[]){ex_scale(k, base), exponent});
    return true;
  }
  return false;
}

static void add_all(expr_list *list, expr_list more) {
  for (size_t k = 0; k < more.count; k++)
    list_add(list, more.at[k]);
}

fraction exact_fraction(expr term) {
  fraction plain = display_fraction(term, CONSTANT_ROUNDING);
  if (plain.above.count == 0 || is_short_decimal(plain.above.at[0]->number))
    return plain;
  double size = plain.above.at[0]->number;
  expr_list rest = {plain.above.at + 1, plain.above.count - 1};
  fraction f = {.negative = plain.negative};
  if (!add_ratio(&f, size) && !add_scaled_power(&f, size, rest) && !add_root(&f, size) &&
      !add_multiple(&f, size) && !add_function_of_ratio(&f, size) && !add_sum(&f, size))
    return plain;
  add_all(&f.above, rest);
  add_all(&f.below, plain.below);
  return f;
}
