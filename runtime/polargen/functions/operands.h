/* The kernels that every rule has, because they act on each operand by itself. */
#ifndef PG_OPERANDS_H
#define PG_OPERANDS_H

#include "polargen/convex/function.h"

/* For a rule whose operands are set. The last h->size numbers of its scratch space are these
 * kernels', so a rule adds that many to its own need. */
PG_API void pg_install_operand_kernels(pg_function *h);

/* An operand's part of x, in its own unit. It may be a copy in that space. */
PG_API const pg_real *pg_operand_argument(const pg_function *h, const pg_function *operand,
                                          const pg_real *x);

/* The operand's prox or minimiser on its part of `at`. Returns its value there, with the factor. */
PG_API pg_real pg_move_operand(const pg_function *h, const pg_function *operand, const pg_prox *at,
                               bool to_minimizer);

/* The polar of the operand with its factor and its unit, at its part of s. */
PG_INLINE pg_real pg_operand_polar(const pg_function *operand, const pg_real *s) {
  return operand->unit / operand->factor * pg_abs(operand->kernels.polar(operand, s + operand->at));
}

#endif
