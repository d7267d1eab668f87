/* The duals of a list of terms. With a multiplier z for each cost f(D x), and y for each constraint
 * on M x, the perspective dual is
 *
 *     minimize lambda  subject to  sum D^T z = sum M^T y,   for each block of x,
 *                                  sum c(y) + alpha >= 1,
 *                                  sum lambda f*(z / lambda) + alpha <= 0,
 *
 * where c(y) is the least <y, M x> that its constraint allows. */
#ifndef GEN_DUAL_DUAL_H
#define GEN_DUAL_DUAL_H

#include "dual/model.h"

program perspective_dual(model *m);

/* maximize sum c(y) - sum f*(z), under the same equations. */
program lagrange_dual(model *m);

/* The perspective dual as the paper states it, with a name for each perspective-polar. */
program lifted_dual(model *m);

/* The multiplier of a term in those. For a cost on x itself, it is what the equation leaves. */
expr multiplier_of(const part *t);

/* <offset of the map, slope>. */
expr pairing_of(const part *t, expr slope);

/* Whether every function is a gauge, so that the perspective dual is the gauge dual. */
bool has_gauge_dual(const model *m);

#endif
