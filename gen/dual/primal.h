/* The functions themselves, and the problem as the spec states it. */
#ifndef GEN_DUAL_PRIMAL_H
#define GEN_DUAL_PRIMAL_H

#include "dual/model.h"

program primal_problem(model *m);

/* One term alone: an objective, or constraints. */
program primal_term(model *m, const term *t);

/* What the derivation needs of the params. */
constraint_list conditions_on_params(const model *m);

/* h at a vector, which must be a symbol unless h is a gauge of the registry. Its domain, and the
 * definitions of what the formula names, go into the program. */
expr add_value(program *p, const part *t, expr argument);

/* The constraint of an equation, or of the bounds. */
void add_set(program *p, const part *t);

/* A PLQ function of one block, as a supremum. */
definition plq_supremum(const part *t);

/* The conjugate of the curve that the spec gives, as a supremum. */
definition conjugate_supremum(const part *t);

bool has_cases(expr e);

/* Whether h is a divergence whose phi is a quadratic. */
bool is_quadratic_divergence(const function *h);

#endif
