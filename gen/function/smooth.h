/* A sum over entries of a smooth convex function, given either itself or by its conjugate phi. */
#ifndef GEN_FUNCTION_SMOOTH_H
#define GEN_FUNCTION_SMOOTH_H

#include "base/failure.h"
#include "function/pieces.h"

/* A convex function of one variable. */
typedef struct curve {
  expr variable;
  expr value; /* NULL if there is no closed form */
  expr cases; /* the value, split so that it can be differentiated */
  expr first, second;
  range domain;
  range limits; /* of the value at those ends of the domain that are finite */
  facts inside; /* that the variable is inside the domain */
} curve;

typedef struct smooth {
  bool is_bregman;
  curve primal; /* in ENTRY: the loss, or phi* */
  curve dual;   /* in SLOPE: its conjugate, or phi */
  bool even;
  bool may_be_flat;                     /* a loss that is constant on an interval */
  bool convexity_sampled, sign_sampled; /* for want of a proof */
} smooth;

/* The curve that the spec gives. */
const curve *given_curve(const smooth *h);

/* What is asked of a point of the curve's domain: "must lie in [0, 1]". */
const char *domain_in_words(const curve *c);

/* Checks a value, in ENTRY or for a Bregman divergence in SLOPE, and derives the rest. */
const smooth *analyse_smooth(facts known, bool is_bregman, expr value, range domain, failure *why);

/* The same for a loss in one case of its data, where it may be affine. */
const smooth *analyse_row(facts known, expr value, range domain, failure *why);

/* The same for a function that may be negative. */
smooth *analyse_convex(facts known, bool is_bregman, expr value, range domain, failure *why);

typedef struct curve_list {
  curve *at;
  size_t count;
} curve_list;

/* In summands.c. For a loss that is a sum of convex terms, the conjugate of each. Empty unless they
 * all have closed forms under the present conditions on the params. */
curve_list conjugates_of_summands(facts known, const smooth *h);

/* Rising points inside the domain at the typical params: close together at moderate sizes, and
 * approaching each end geometrically. */
typedef struct samples {
  double *at;
  size_t count;
} samples;

samples sample_domain(facts known, range domain);

/* Fills in the cases and the derivatives. False if there are too many cases. */
bool differentiate(curve *c);

/* In legendre.c. Gives the conjugate a closed form, if c' can be inverted over its `slopes`. */
void find_conjugate(const curve *c, curve *conjugate, range slopes, bool even);

/* The checks, in convexity.c. `name` is what messages call the function. */
bool check_defined(const curve *c, const char *name, failure *why);
bool check_convex(const curve *c, const char *name, bool *sampled, failure *why);
bool check_nonnegative(const smooth *h, bool *sampled, failure *why);

#endif
