/* The work of conic.c: each convex term is replaced by an affine bound on it, and a cone keeps the
 * bound above the term. Every function here that returns an expression returns that bound, or NULL
 * if it finds none. */
#ifndef GEN_DUAL_CONES_H
#define GEN_DUAL_CONES_H

#include "dual/model.h"

typedef struct rewriting {
  alphabet *letters;
  facts known;
  program out;
} rewriting;

/* ---- conic.c ---- */

expr bound_of(rewriting *r, expr e);

/* A new variable of the shape of e. */
expr new_bound(rewriting *r, expr e);

/* ---- cones.c: the cones, for affine a and b ---- */

/* The sum over the index of |a|^2 / b, for a number b. */
expr bound_of_squares(rewriting *r, expr a, expr b, expr index);

/* |a|^p / b^(p - 1), for p > 1. */
expr bound_of_power(rewriting *r, expr a, expr b, expr p);

/* -a^p b^(1 - p), for 0 < p < 1. */
expr bound_of_mean(rewriting *r, expr a, expr b, expr p);

/* sqrt(a^2 + b^2), and -sqrt(b^2 - a^2). */
expr bound_of_length(rewriting *r, expr a, expr b);
expr bound_of_side(rewriting *r, expr a, expr b);

/* b exp(a / b), and a log(a / b). */
expr bound_of_exponential(rewriting *r, expr a, expr b);
expr bound_of_entropy(rewriting *r, expr a, expr b);

/* A bound from below on an OP_BOX, which is concave. */
expr bound_below_box(rewriting *r, expr box);

/* A number, in a cone of its own. */
expr bound_of_anything(rewriting *r, expr e);

/* ---- homogeneous.c: which of those a term is. Each is of degree 1 in an entry and a level. ----
 */

/* A term with powers or an exponential. */
expr bound_of_product(rewriting *r, expr summand);

/* The sum over the index of a term that is a square over a number. */
expr bound_of_quadratic(rewriting *r, expr summand, expr index);

/* The entries and the numbers that e depends on. */
expr_list unknowns_in(expr e);

/* The level among those, or NULL. */
expr level_in(expr e);

/* ---- logarithms.c ---- */

bool is_unknown_log(expr e);

/* A sum of terms, each an affine weight times a logarithm. */
expr bound_of_logs(rewriting *r, expr sum);

/* Adds e <= t, for the modulus e of something affine. */
void keep_modulus_below(rewriting *r, expr e, expr t);

#endif
