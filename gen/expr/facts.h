/* What is known of the params and the variables, and the signs that follow from it. */
#ifndef GEN_EXPR_FACTS_H
#define GEN_EXPR_FACTS_H

#include "expr/expr.h"

/* `subject` lies between lo and hi. */
typedef struct inequality {
  expr subject;
  double lo, hi;
  bool lo_open, hi_open;
  const struct inequality *next;
} inequality;

/* The conditions on the params, which generated code checks, and a typical value for each. */
typedef struct premises {
  inequality *conditions;
  size_t condition_count;
  const binding *defaults;
  const binding *guesses; /* for params with no default */
} premises;

/* Premises, and what else holds at one place in a derivation. Passed by value. */
typedef struct facts {
  premises *given;
  const inequality *local;
  const binding *typical; /* of variables */
} facts;

/* Premises that can gain conditions apart from these, and whether they have gained none. */
premises *copy_premises(const premises *given);
bool same_conditions(const premises *a, const premises *b);

void add_condition(premises *given, inequality more);

/* Gives a param its default, or NaN for none. */
void introduce_param(premises *given, expr param, double fallback);

/* The same facts, and e > 0 if `strictly`, or else e >= 0. */
facts assuming(facts known, expr e, bool strictly);

/* The same facts, and lo < variable < hi. */
facts assuming_between(facts known, expr variable, expr lo, expr hi);

/* The value of e at the typical point, and with one symbol moved from there. */
double typical_value(facts known, expr e);
double value_at(facts known, expr e, expr symbol, double value);

/* True only with a proof. */
bool is_positive(facts known, expr e);
bool is_nonnegative(facts known, expr e);

/* Makes e > 0, or e >= 0, a condition on the params. False if it cannot hold, or fails at their
 * defaults. */
bool require(facts known, expr e, bool strictly);

/* The sign of an expression of params. Where there is no proof it is the sign at the defaults,
 * which becomes a condition. Zero if e is zero there. */
int decide_sign(facts known, expr e);

/* e without the cases of abs, min, max and select that the facts rule out. */
expr refine(facts known, expr e);

#endif
