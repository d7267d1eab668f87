/* Expressions as formulas. */
#ifndef GEN_EXPR_TEX_H
#define GEN_EXPR_TEX_H

#include "expr/notation.h"

const char *expr_in_tex(expr e);

/* Any pattern, filled with the arguments of an operation. */
const char *pattern_in_tex(const char *pattern, expr operation);

/* A Latin or a Greek letter as itself, and any other name as a word. */
const char *name_in_tex(const char *name);
bool is_one_letter(const char *name);

/* What an input is called where its own name means something else: "params.b", as in C. */
const char *name_apart(const char *name);

/* e with that name for each param among the letters, which end with NULL. */
expr with_params_apart(expr e, const char *const *letters);

/* For messages and comments. */
const char *expr_in_ascii(expr e);

/* "name = e", for the comment on a kernel. The name is in TeX, and cases stand under one another.
 */
const char *equation_in_ascii(const char *name, expr e);

/* What is asked of a number: "must be positive", "must lie in [0, 1]". */
const char *range_in_words(expr lo, bool lo_open, expr hi, bool hi_open);

#endif
