/* Perspective-polars in closed form. By the level-set theorem, h#(slope, offset) is the least level
 * at which level h*(slope / level) <= -offset. */
#ifndef GEN_DUAL_POLARS_H
#define GEN_DUAL_POLARS_H

#include "dual/model.h"

/* minimize the level subject to that, in the letters of the term. For a gauge the offset has no
 * part in it, and the least level is the polar. */
program level_set_of(const part *t);

/* Solves that. The result is the objective where the constraints hold, and is infinite elsewhere.
 * False if no closed form is found. */
bool find_least_level(const part *t, program *result);

#endif
