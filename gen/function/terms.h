/* A problem as a list of terms, each in a role:
 *
 *     minimize the cost  subject to  each level <= its sigma, each equation, and the bounds.
 *
 * The cost comes first, and then the level that is the main constraint. */
#ifndef GEN_FUNCTION_TERMS_H
#define GEN_FUNCTION_TERMS_H

#include "function/composite.h"

typedef enum term_role {
  ROLE_COST,
  ROLE_LEVEL,
  ROLE_EQUATION, /* its argument is 0. As a level it is the 2-norm, at a sigma of 0. */
  ROLE_BOUNDS    /* on each entry of x */
} term_role;

typedef struct term {
  term_role role;
  composite *f;         /* NULL for bounds */
  expr sigma;           /* of a level or an equation: SIGMA for the main constraint */
  given_entries lo, hi; /* of bounds */
} term;

typedef struct term_list {
  term *at;
  size_t count;
} term_list;

void add_term(term_list *terms, term t);

const term *objective_of(term_list terms);
const term *misfit_of(term_list terms);

bool has_subject_to(term_list terms);

/* NULL if there are none. */
const term *bounds_of(term_list terms);

/* The atoms of every term, in order. */
composite_list all_atoms(term_list terms);

/* The runtime rescales every argument but the misfit's and x itself, which an atom that is not a
 * gauge allows only as a sum of one. */
bool needs_sum_of_one(term_list terms, const term *t);

/* How many of each the runtime holds for a problem, as polargen/problem/model.h limits them. */
typedef struct statement_size {
  size_t terms, functions, maps;
} statement_size;

statement_size size_of_statement(term_list terms, bool intercept);

#endif
