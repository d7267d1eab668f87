/* The duals of a list of terms. With a multiplier z for each atom f(D x) of the cost, and y for
 * each of a constraint on M x, the perspective dual is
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

/* The Lagrange duals of minimising g + weight f, and of minimising g subject to f <= budget. */
program penalty_dual(model *m, expr weight);
program budget_dual(model *m, expr budget);

/* The perspective dual as the paper states it, with a name for each perspective-polar. */
program lifted_dual(model *m);

/* sum M^T y. */
expr pull_of_constraints(const model *m);

/* The multiplier of a part in those, and the slope that it makes. For a cost on x itself, the
 * multiplier is what the equation leaves. */
expr multiplier_of(const part *t);
expr slope_of(const part *t);

/* The c(y) of the bounds. An end that is infinite gives y a sign, in the program. */
expr least_on_bounds(program *p, const part *t);

/* <offset of the map, slope>. */
expr pairing_of(const part *t, expr slope);

/* Whether every function is a gauge, so that the perspective dual is the gauge dual. */
bool has_gauge_dual(const model *m);

#endif
