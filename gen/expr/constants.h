/* Expressions hold their numbers in floating point. This finds what a number came from, so that a
 * formula can show it exactly. */
#ifndef GEN_EXPR_CONSTANTS_H
#define GEN_EXPR_CONSTANTS_H

#include "expr/display.h"

/* The relative error that a few operations leave in a number. */
#define CONSTANT_ROUNDING 2e-14

/* Whether a number is a decimal of a few digits, but for rounding. */
bool is_short_decimal(double value);

/* As `display_fraction`, with a coefficient such as 0.7071... as the factors that make it. Those
 * factors are for printing only: they are not simplified. */
fraction exact_fraction(expr term);

/* Finds whole numbers of a few digits with value = *above / *below, for a positive value. */
bool find_ratio(double value, double *above, double *below);
bool is_ratio(double value);

#endif
