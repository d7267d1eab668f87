/* How an expression is laid out for reading, in formulas and in C alike. */
#ifndef GEN_EXPR_DISPLAY_H
#define GEN_EXPR_DISPLAY_H

#include "expr/expr.h"

/* The terms of e: those added before those subtracted, and a number other than 1 last. */
expr_list display_terms(expr e);

/* The same, with the shorter first among terms of a kind. */
expr_list display_terms_by_size(expr e);

/* A term as its sign, and the factors above and below the line. Neither list holds a 1. */
typedef struct fraction {
  bool negative;
  expr_list above, below;
} fraction;

/* The coefficient may move by this relative tolerance, to become a simple fraction. */
fraction display_fraction(expr term, double tolerance);

/* The least whole number up to 32 that makes `value` whole as its multiplier, or 0. */
int small_denominator(double value, double tolerance);

#endif
