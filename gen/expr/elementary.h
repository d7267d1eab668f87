/* Functions that are written in exp and log, so that calculus, limits and proofs of sign need no
 * rules for them. `stabilise` finds expm1 and log1p again for the kernels, and `with_usual_names`
 * finds the hyperbolic functions for formulas. */
#ifndef GEN_EXPR_ELEMENTARY_H
#define GEN_EXPR_ELEMENTARY_H

#include "expr/expr.h"

expr ex_log1p(expr a);
expr ex_expm1(expr a);
expr ex_cosh(expr a);
expr ex_sinh(expr a);
expr ex_tanh(expr a);

/* a log y, which is 0 where a is, for an a and a y that hold no variable. With a variable the plain
 * product serves, since a formula stands for its limit at an end of the domain. */
expr ex_guarded_xlogy(expr a, expr y);

/* e with a log y in place of each of those. */
expr without_guards(expr e);

/* An equal expression that is only for printing. */
expr with_usual_names(expr e);

#endif
