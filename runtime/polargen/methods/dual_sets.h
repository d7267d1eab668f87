/* Exact projections onto the two sets of the saddle-point form of the perspective dual,
 *
 *   min over (y, alpha) in Q,  max over (z, t) in P,  of <z, K' y> + t alpha,
 *
 * where Q = {c(y) + alpha >= 1}, c(y) is the least <y, c - r> over the r that meet the
 * constraints, and P = {t f(z/t) <= 1}.
 * Each costs a few passes over a vector. */
#ifndef PG_DUAL_SETS_H
#define PG_DUAL_SETS_H

#include "polargen/problem/problem.h"

/* The terms' projections inside a search for one more scalar, which carries over as a guess. */
typedef struct pg_nested {
  pg_proxes inner;
  pg_real outer;
} pg_nested;

/* Projects the constraints' rows of y, with *alpha, onto Q in place, in the norm
 * |y|^2 + alpha^2 / weight. A weight of 0 holds alpha at 0. Returns the multiplier lambda of Q's
 * constraint, or 0 if the point was in Q, and writes the xi of each that attains c(y). */
PG_API pg_real pg_project_dual_set(const pg_problem *p, pg_nested *work, pg_real weight, pg_real *y,
                                   pg_real *alpha, pg_real *xi);

/* Projects term k's entries of z, with *t, onto its P in place, in the metric of its side and
 * t^2 / weight. A weight of 0 is for a gauge, where P is its unit ball. For a set, P holds the
 * points whose z / t is in it. */
PG_API void pg_project_polar_set(const pg_problem *p, size_t k, pg_nested *work, pg_real weight,
                                 pg_real *z, pg_real *t);

#endif
