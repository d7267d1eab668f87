/* Rewriting an expression into an equal one. */
#ifndef GEN_EXPR_ALGEBRA_H
#define GEN_EXPR_ALGEBRA_H

#include "expr/facts.h"

/* Multiplies out products and whole powers of sums, unless that takes very many terms. */
expr expand(expr e);

/* Brings a sum over one denominator, and takes out what its terms share. */
expr factor(facts known, expr e);

/* The shortest form that expanding, factoring and splitting logarithms lead to. */
expr simplify(facts known, expr e);

/* Whether e(-variable) has the form of e. */
bool is_even_in(expr e, expr variable);

/* The power of `base` among the factors of a term. */
expr exponent_in(expr term, expr base);

/* sum / divisor, term by term. */
expr divide_terms(expr sum, expr divisor);

/* A sum of weights[k] * keys[k], with distinct keys. */
typedef struct collection {
  expr_list keys, weights;
} collection;

void collection_add(collection *c, expr key, expr weight);

/* The terms of e, grouped by their factors that contain `part`. */
collection collect(expr e, expr part);

/* e with each logarithm of a variable once, times its weight. Cases are left as they are. */
expr collect_logs(facts known, expr e);

/* scale * e(variable / scale), for a positive scale, with the fractions cleared. */
expr perspective(expr e, expr variable, expr scale);

#endif
