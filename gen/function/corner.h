/* A function of one entry with a corner at 0, where it is least, as max(lo r, hi r) plus a smooth
 * function whose slope at 0 is 0. */
#ifndef GEN_FUNCTION_CORNER_H
#define GEN_FUNCTION_CORNER_H

#include "function/smooth.h"

typedef struct corner {
  expr value;   /* of the whole, in ENTRY */
  range slopes; /* lo <= 0 <= hi */
  expr rest;    /* the smooth part */
  bool sparse;  /* the prox holds entries at 0, and they cost nothing there */
} corner;

/* NULL unless the value has such a corner, and something curved beside it. */
const corner *find_corner(facts known, expr value);

/* max(lo r, hi r). */
expr corner_at(const corner *c, expr r);

#endif
