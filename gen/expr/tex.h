/* Expressions as formulas. A variable's name is its TeX. */
#ifndef GEN_EXPR_TEX_H
#define GEN_EXPR_TEX_H

#include "expr/expr.h"

const char *expr_in_tex(expr e);

/* The same, in brackets if it is a sum. */
const char *factor_in_tex(expr e);

/* A name from the spec, set so that it cannot be taken for a symbol of the derivation. */
const char *name_in_tex(const char *name);

/* For messages and comments. */
const char *expr_in_ascii(expr e);

/* "name = e", for a name in TeX. Its cases stand under one another. */
const char *equation_in_ascii(const char *name, expr e);

/* What is asked of a number: "must be positive", "must lie in [0, 1]". */
const char *range_in_words(expr lo, bool lo_open, expr hi, bool hi_open);

#endif
