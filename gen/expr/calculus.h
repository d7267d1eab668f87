/* Derivatives, limits and inverses in one variable. */
#ifndef GEN_EXPR_CALCULUS_H
#define GEN_EXPR_CALCULUS_H

#include "expr/facts.h"

/* e as selects on the outside, over branches in which no abs, min or max holds a variable.
 * NULL if there are too many branches. */
expr split_cases(facts known, expr e, expr variable);

/* For an e that `split_cases` has seen. */
expr derivative(expr e, expr variable);

/* The limit as the variable tends to `end`, which may be infinite, from below if side < 0 and from
 * above otherwise. NULL if it is not found. Signs that it rests on become conditions. */
expr limit(facts known, expr e, expr variable, expr end, int side);

/* A candidate for the variable at which e = target, or NULL. An even root takes the sign of
 * `branch`, so the caller must check the result. */
expr solve_for(facts known, expr e, expr variable, expr target, int branch);

#endif
