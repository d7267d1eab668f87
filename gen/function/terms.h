/* A problem as a list of terms, each a function or a set, an affine map of x, and a role:
 *
 *     minimize the sum of the costs,  subject to  each level <= its sigma,  and each set. */
#ifndef GEN_FUNCTION_TERMS_H
#define GEN_FUNCTION_TERMS_H

#include "function/function.h"

/* The blocks of the unknown. One that no cost reaches is free. */
typedef enum x_block { BLOCK_X, BLOCK_INTERCEPT, BLOCK_COUNT } x_block;

typedef enum linear_kind {
  LINEAR_ZERO,
  LINEAR_IDENTITY,
  LINEAR_DATA, /* A */
  LINEAR_ONES  /* a number, repeated for each row of A */
} linear_kind;

typedef struct linear_map {
  linear_kind kind;
} linear_map;

/* offset + sign * (the sum of the images of the blocks, and of a known vector), entry by entry. The
 * offset and the sign are expressions in DATUM, and each entry of the sign is 1 or -1. */
typedef struct affine_map {
  expr offset, sign;
  linear_map of[BLOCK_COUNT];
  const char *known; /* the name of that vector, or NULL */
} affine_map;

affine_map identity_map(void); /* x */
affine_map fit_map(void);      /* A x */
affine_map residual_map(void); /* b - A x */
affine_map margin_map(void);   /* 1 - b A x */

/* These compare what the maps do to BLOCK_X, and to every block. */
bool maps_x_alike(affine_map a, affine_map b);
bool is_same_map(affine_map a, affine_map b);

typedef enum term_role { ROLE_COST, ROLE_LEVEL, ROLE_SET } term_role;

typedef struct term {
  term_role role;
  affine_map map;
  function h;   /* of a cost or a level */
  expr sigma;   /* of a level: SIGMA for the main constraint */
  range bounds; /* of a set, on each entry */
} term;

typedef struct term_list {
  term *at;
  size_t count;
} term_list;

void add_term(term_list *terms, term t);

/* The first term in this role, or NULL. The first level is the main constraint. */
const term *first_term(term_list terms, term_role role);

/* The set that keeps the argument of t from being negative, or NULL. */
const term *sign_set_of(term_list terms, const term *t);

/* The call that makes a cost or a level, in short: "2 * nonnegative(huber(delta))". */
const char *term_in_lua(term_list terms, const term *t);

#endif
