/* The perspective of a conjugate, which is all that a dual needs of a function. */
#ifndef GEN_DUAL_CONJUGATES_H
#define GEN_DUAL_CONJUGATES_H

#include "dual/model.h"

/* level * h*(slope / level) is the least value of what this returns, under the constraints and over
 * the variables that it adds to the program. */
expr add_conjugate(program *p, const part *t, expr slope, expr level);

/* The polar of a function that is a gauge of the registry. */
expr gauge_polar(const part *t, expr slope);

#endif
