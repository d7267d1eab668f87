/* A piecewise linear-quadratic function of one entry, in closed form. */
#ifndef GEN_FUNCTION_PIECES_H
#define GEN_FUNCTION_PIECES_H

#include "expr/facts.h"
#include "function/symbols.h"

/* sup over lo <= u <= hi of u (gain r + offset) - curvature u^2 / 2, as pg_piece. */
typedef struct piece {
  expr lo, hi, gain, offset, curvature;
} piece;

/* A straight part of the graph of the subdifferential, which rises from left to right. */
typedef struct zone {
  expr end_r, end_s; /* where the next zone begins; unset in the last */
  expr run, rise;    /* its direction: a kink has no run, and a linear part no rise */
  expr r, s;         /* a point on its line */
  expr value;        /* h on this zone, in ENTRY */
} zone;

typedef struct range {
  expr lo, hi;
} range;

typedef struct piecewise {
  piece *pieces;
  size_t piece_count;
  zone *zones;
  size_t zone_count;

  bool even;
  bool sparse;               /* there is a kink at 0, which is a minimiser with value 0 */
  range domain, dual_domain; /* of h and h* */
  range minimizers;
  expr value;     /* in ENTRY, on the domain */
  expr conjugate; /* in SLOPE, on the dual domain; guarded where params make a denominator 0 */
  expr prox, prox_slope; /* in POINT and STEP */
} piecewise;

/* Finds the zones of a sum of pieces. False if their order depends on the params. */
bool find_zones(facts known, piecewise *h);

/* Fills in the rest from the zones. */
void derive_from_zones(facts known, piecewise *h);

#endif
