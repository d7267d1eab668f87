/* What a primal point achieves, and what a dual point proves. */
#ifndef PG_MEASURE_H
#define PG_MEASURE_H

#include "polargen/base/arena.h"
#include "polargen/problem/problem.h"

/* Rounding errors are estimated by their usual size. This many times that is safe. */
#define PG_WORST_OVER_USUAL 4

typedef struct pg_primal {
  pg_real objective, misfit;
  pg_real distance; /* of g's argument from its domain, or at level 0 from its minimisers */
  pg_real length;   /* of x, weighted by the columns' norms */
} pg_primal;

typedef struct pg_dual {
  pg_real bound;   /* on the goal's optimum, once `exact` */
  pg_real scale;   /* (y, xi) times this are the Lagrange multipliers that give the bound */
  pg_real xi;      /* in the scale of y */
  pg_real support; /* c(y), in the scale of y */
  pg_real length;  /* of the multiplier y */
  pg_real leak;    /* what K' y, where it should vanish, may hide from the bound */
  bool exact;      /* that part of K' y is no more than rounding */
} pg_dual;

/* What y = 0 proves: that the optimum is at least f's least value. */
PG_INLINE pg_dual pg_trivial_dual(const pg_problem *p) {
  return (pg_dual){.bound = p->least, .scale = 1, .exact = true};
}

/* Every `work` has 3 max(m, n) entries. */

PG_API pg_primal pg_measure_primal(const pg_problem *p, const pg_point *point, pg_real *work);

/* To tol: in g's domain, or at level 0 among its minimisers. */
PG_INLINE bool pg_is_in_domain(const pg_problem *p, const pg_primal *primal, pg_real tol) {
  return primal->distance <= tol * p->b_length;
}

/* Never -0, whose reciprocal has the wrong sign. */
PG_INLINE pg_real pg_polar_of(const pg_function *h, const pg_real *s) {
  return pg_abs(h->kernels.polar(h, s));
}

/* Writes the part of s that must vanish before y proves anything. For a fit, returns the support
 * of the other part. This `work` has 2 n entries. */
PG_API pg_real pg_find_violation(const pg_problem *p, const pg_point *point, pg_real *violation,
                                 pg_real *work);
PG_API bool pg_is_rounding(const pg_problem *p, const pg_real *violation, pg_real y_norm);

/* For an admitted y. Unless told to search, it trusts that (y, xi) are near the multipliers. */
PG_API pg_dual pg_measure_dual(const pg_problem *p, const pg_point *point, bool search,
                               pg_real *work);

/* To rounding, as a point must if y is not to account for what it gains by a miss. */
PG_API bool pg_meets_sigma(const pg_problem *p, const pg_primal *primal);

/* The bound, less what rounding may have added to it. */
PG_API pg_real pg_sure_bound(const pg_problem *p, const pg_primal *primal, const pg_dual *dual);

/* The relative error in the objective that the pair leaves open, and the least tol at which the
 * pair is optimal. Both are infinite rather than NaN. */
PG_API pg_real pg_objective_error(const pg_problem *p, const pg_primal *primal,
                                  const pg_dual *dual);
PG_API pg_real pg_total_error(const pg_problem *p, const pg_primal *primal, const pg_dual *dual);

/* c(y), for an admitted y, with the xi that attains it. *xi holds a guess. */
PG_API pg_real pg_dual_support(const pg_problem *p, const pg_point *point, bool search, pg_real *xi,
                               pg_real *work);

/* Whether y, with c(y) = support at xi, shows that no x meets sigma. */
PG_API bool pg_proves_infeasible(const pg_problem *p, const pg_point *point, pg_real support,
                                 pg_real xi, pg_real *work);

#endif
