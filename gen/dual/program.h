/* An optimisation problem as data: what every dual is built as, and what every printer reads. */
#ifndef GEN_DUAL_PROGRAM_H
#define GEN_DUAL_PROGRAM_H

#include "dual/operations.h"

/* lo <= subject <= hi, for each value of any free index. An end that is absent is NULL, and an
 * OP_CONE has neither. */
typedef struct constraint {
  expr lo, subject, hi;
  bool lo_open, hi_open;
} constraint;

typedef struct constraint_list {
  constraint *at;
  size_t count;
} constraint_list;

/* name = value. The name is a symbol, or a call of one. */
typedef struct definition {
  expr name, value;
  expr_matrix table;     /* in place of the value, for a given vector or matrix */
  expr supremum_over;    /* NULL, or the variable over which the value is to be the greatest */
  constraint_list where; /* on that variable, or else on the argument of the call */
  const curve *curve;    /* of a function whose value at an end of its domain is a limit */
} definition;

typedef struct definition_list {
  definition *at;
  size_t count;
} definition_list;

/* A definition that holds unknowns is affine, or else it is convex and a smaller value is never
 * the worse one. */
typedef struct program {
  bool maximizes;
  expr objective;
  expr_list variables;
  constraint_list constraints;
  definition_list definitions;
} program;

constraint at_most(expr subject, expr hi);
constraint at_least(expr subject, expr lo);
constraint equal_to(expr subject, expr value);
constraint constraint_of(inequality b);

/* Whether it bounds the magnitude of its subject. */
bool is_symmetric(constraint c);

void add_constraint(constraint_list *list, constraint c);
void add_constraints(constraint_list *list, constraint_list more);

/* Adds level * ends.lo <= e <= level * ends.hi, without the ends that are infinite. An end is open
 * if its `limits` is infinite; those may be unset. */
void add_bounds(constraint_list *list, expr e, range ends, range limits, expr level);

/* These do nothing if the program has it already. They return the variable, or the name. */
expr add_variable(program *p, expr variable);
expr add_definition(program *p, definition d);

/* The expressions in the objective, the constraints and the definitions. */
expr_list expressions_of(const program *p);

/* The facts, and the constraints of the program. */
facts within(facts known, const program *p);

#endif
