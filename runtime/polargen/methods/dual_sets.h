/* Exact projections onto the two sets of the saddle-point form of the perspective dual,
 *
 *   min over (y, alpha) in Q,  max over (z, t) in P,  of <z, K' y> + t alpha,
 *
 * where Q = {c(y) + alpha >= 1}, c(y) = min {<y, c - r> : g(r) <= sigma}, and P = {t f(z/t) <= 1}.
 * Each costs a few passes over a vector. */
#ifndef PG_DUAL_SETS_H
#define PG_DUAL_SETS_H

#include "polargen/problem/problem.h"

/* A level-set projection inside a search for one more scalar, which carries over as a guess. */
typedef struct pg_nested {
  pg_projection inner;
  pg_real *from; /* inner.at.p */
  pg_real outer;
} pg_nested;

/* Projects (y, *alpha) onto Q in place, in the norm |y|^2 + alpha^2 / weight. A weight of 0 holds
 * alpha at 0, as for a gauge f. Returns the constraint's multiplier lambda, or 0 if the point was
 * in Q, and writes the xi that attains c(y). */
PG_API pg_real pg_project_dual_set(const pg_problem *p, pg_nested *work, pg_real weight, pg_real *y,
                                   pg_real *alpha, pg_real *xi);

/* Projects (z, *t) onto P in place, in the problem's metric and t^2 / weight. A weight of 0 is for
 * a gauge f, where P is its unit ball. */
PG_API void pg_project_polar_set(const pg_problem *p, pg_nested *work, pg_real weight, pg_real *z,
                                 pg_real *t);

#endif
