/* The system's solution from a sparse factor, which is only near the truth: it has lost digits, and
 * it leaves out the centring and the reflections of large groups. So it preconditions generalised
 * conjugate residuals, with products by K itself. */
#ifndef PG_SPARSE_SOLVE_H
#define PG_SPARSE_SOLVE_H

#include "polargen/methods/sparse_factor.h"

/* As pg_solve_factored. Returns the estimated error, relative to the solution. May ask for the next
 * factor to be careful. */
PG_API pg_real pg_solve_sparse_form(const pg_sparse_form *form, pg_system *system, const pg_real *p,
                                    const pg_real *q, pg_real *u, pg_real *w);

#endif
