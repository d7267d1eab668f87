/* What the dual takes of one entry of a sum over entries. The printed dual and the kernels that
 * evaluate it for the certificate are both made from these nodes. */
#ifndef GEN_DUAL_ENTRIES_H
#define GEN_DUAL_ENTRIES_H

#include "dual/program.h"

/* At a level t, an entry with the slope s has the place p = s + t shift. It needs
 * t ends.lo <= p <= t ends.hi, and adds t term(p / t) to the dual's sum.
 *
 * The ends and the term may have guards, for the params that make a denominator zero. */
typedef struct entry_dual {
  expr shift; /* DATUM or 0 */
  range ends;
  range limits; /* of the term at those ends, if it may be infinite there; or unset */
  expr term;    /* in SLOPE; NULL if it has no closed form */
} entry_dual;

entry_dual dual_of_piecewise(const piecewise *h);
entry_dual dual_of_smooth(const smooth *h);

/* The place of a slope. `datum` is the entry of b, or all of it. */
expr place_of_slope(entry_dual d, expr slope, expr level, expr datum);

/* For print, without the guards: the convention on quotients covers those params. */
entry_dual as_printed(entry_dual d);

/* ---- The bounds, solved for the level ---- */

/* How far p may go from 0 at the level 1, above if `side` is positive and otherwise below. */
expr room_of(entry_dual d, int side);

/* The least level at which that room holds a distance. It is 0 for no room, which is a wall. */
expr level_for(facts known, expr distance, expr room);

/* The places that some level allows: each end is a wall at 0, or infinite. */
range cone_of(facts known, entry_dual d);

#endif
