/* How a symbol or an operation is written. */
#ifndef GEN_EXPR_NOTATION_H
#define GEN_EXPR_NOTATION_H

#include "expr/expr.h"

/* How tightly a formula holds together, which is all that brackets are decided by. */
typedef enum strength {
  BINDS_AS_SUM,    /* or has a minus sign in front */
  BINDS_AS_SERIES, /* takes in every factor to its right, as a sum over an index does */
  BINDS_AS_PRODUCT,
  BINDS_AS_POWER,
  BINDS_AS_ONE
} strength;

/* What decides its place among terms and among factors. */
typedef enum species {
  SPECIES_OTHER,
  SPECIES_DATUM,  /* a number that is given */
  SPECIES_NUMBER, /* any other */
  SPECIES_VECTOR, /* or an entry of one */
  SPECIES_PAIRING /* an inner product */
} species;

/* A pattern names the arguments of an operation by the letters in `slots`. For the letter x:
 *
 *     #x    the argument as it is         #[x]  in brackets if it is a sum
 *     #(x)  in brackets                   #X    in brackets unless it binds as one */
typedef struct notation {
  const char *tex, *slots;
  strength strength;
  species species;
  bool is_word;      /* it needs a space between itself and another factor */
  const char *gloss; /* a pattern of prose that explains it, or NULL if it needs none */
} notation;

/* Writes an argument, in brackets if `always` or if it binds less tightly than `least`. */
typedef const char *argument_writer(expr argument, strength least, bool always);

const char *fill_pattern(const char *pattern, expr operation, argument_writer *write);

/* The argument of an operation that has this letter. */
expr slot_of(expr operation, char letter);

#endif
