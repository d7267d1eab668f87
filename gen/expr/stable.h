/* Forms of an expression that floating point computes well. */
#ifndef GEN_EXPR_STABLE_H
#define GEN_EXPR_STABLE_H

#include "expr/facts.h"

/* An equal expression in which exponentials do not overflow before the result does, constants
 * cancel before they meet the variable, and log1p, expm1 and hypot stand where they help. */
expr stabilise(facts known, expr e, expr variable);

/* The same for the parts of e that hold params alone. */
expr stabilise_constants(facts known, expr e);

/* The same value, with both cases of a select on the sign of u calling their functions on |u|, so
 * that a loop with no branches computes each once. */
expr share_cases(expr e);

/* The size of what is added up to give e: its rounding error is a few units in the last place of
 * this. */
expr magnitude(expr e);

#endif
