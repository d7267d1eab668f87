/* A convex program rewritten in standard cones. */
#ifndef GEN_DUAL_CONIC_H
#define GEN_DUAL_CONIC_H

#include "dual/model.h"

/* For a perspective dual: a program with the same value, whose objective is linear, and each of
 * whose constraints is linear or is an OP_CONE. A sum for which no standard cones are found is an
 * OP_CONE with no pattern for CVXPY. */
program conic_form(model *m, const program *dual);

#endif
