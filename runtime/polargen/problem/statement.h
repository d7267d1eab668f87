/* How generated code states its problem: in postfix, as a list of calls.
 *
 * An argument starts from x or from the fit, and passes through maps. `pg_apply` makes a function
 * of it, a rule combines the latest functions into one, and a role makes that a term. The objective
 * |x|_1 + 5 |D x|_1 is
 *
 *   pg_take_x(s);  pg_apply(s, define_sparsity);
 *   pg_take_x(s);  pg_map_by_difference(s, 1);  pg_apply(s, define_steps);
 *   pg_add_up(s, 2);
 *   pg_minimize(s);
 *
 * The calls run again at each solve, and when the workspace is measured, so they read no array.
 * Sizes that do not fit are recorded, and refused later. */
#ifndef PG_STATEMENT_H
#define PG_STATEMENT_H

#include "polargen/convex/function.h"
#include "polargen/linear/matrix.h"

typedef struct pg_statement pg_statement;

/* What is made of the fit v = A x + intercept + offset. */
typedef enum pg_argument {
  PG_OF_RESIDUAL, /* b - v */
  PG_OF_FIT,      /* v, with b a parameter of the function */
  PG_OF_MARGIN    /* 1 - b_i v_i, for labels b_i of -1 and 1 */
} pg_argument;

/* The vector that the spec calls `name`, or `number` in every entry if there is no name. */
typedef struct pg_entries {
  const char *name;
  const pg_real *array;
  pg_real number;
} pg_entries;

/* ---- Arguments ---- */

PG_API void pg_take_x(pg_statement *s);
PG_API void pg_take_fit(pg_statement *s, pg_argument argument);

#if PG_HAS_STACK
/* The argument becomes b less itself. At most once, in one that starts from x. */
PG_API void pg_subtract_from(pg_statement *s, pg_entries b);

PG_API void pg_map_by_matrix(pg_statement *s, pg_matrix matrix, const char *name);

/* The maps that need no data, and the rules, each have a module of their own:
 *
 *   problem/difference.h   pg_map_by_difference
 *   problem/gradient.h     pg_map_by_gradient
 *   problem/rules.h        pg_add_up, pg_take_larger */
#endif

/* ---- Functions ---- */

/* `define` constructs the function, and returns the positive constant that multiplies it. */
PG_API void pg_apply(pg_statement *s, pg_real (*define)(pg_function *h));

/* ---- Roles: first the misfit, then the objective, then the further constraints ----
 *
 * The solver rescales each argument but the misfit's. A gauge and a rule allow that. So any other
 * function must be made a sum of one, unless it is the misfit or an objective of x itself. */

PG_API void pg_meet_sigma(pg_statement *s);
PG_API void pg_minimize(pg_statement *s);

/* At a sigma of 0, the argument must be one of the function's minimisers. */
PG_API void pg_keep_within(pg_statement *s, pg_real sigma);

/* Adds a known vector to the fit. */
PG_API void pg_add_to_fit(pg_statement *s, pg_entries offset);

/* problem/bounds.h has pg_keep_between, for bounds on x. */

#endif
