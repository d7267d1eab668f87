/* A small dense quadratic program, solved exactly by a primal active-set method:
 *
 *   maximize <g, u> - <u, Q u> / 2   subject to   W u <= w   and   E u unchanged.
 *
 * Q is positive semidefinite and may be singular or zero. Matrices are stored by rows. */
#ifndef PG_QP_H
#define PG_QP_H

#include "polargen/base/real.h"

typedef struct pg_qp {
  size_t n, faces, equations;
  const pg_real *Q, *g; /* Q may be NULL */
  const pg_real *W, *w; /* the rows of W have length 1 or 0; an infinite w_i frees its face */
  const pg_real *E;
  pg_real *u; /* a feasible point, and then the answer */
  pg_real *reals;
  int *ints;                 /* n of them */
  size_t rank, active_count; /* of the constraints that hold the answer */
} pg_qp;

PG_API size_t pg_qp_reals(size_t n);

/* The maximum: infinite if there is none, and NaN at the cap on steps. */
PG_API pg_real pg_solve_qp(pg_qp *qp);

/* After a solve: factors Q on the final face, and then turns changes of g into those of u. */
PG_API bool pg_factor_qp_face(const pg_qp *qp);
PG_API void pg_qp_response(const pg_qp *qp, pg_real *v);

#endif
