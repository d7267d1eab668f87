/* What a primal point achieves, and what a dual point proves.
 *
 * The dual has one rule for each role. With u for a term's multiplier, y proves the bound
 *
 *   t c(y) - the sum over the costs of weight h*(t u / weight),   for any t >= 0,
 *
 * where c(y) is <c, y> less the greatest <u, a> over the arguments a that each level and each set
 * allows. For a level that is the least sigma xi + xi h*(u / xi). Where x is free, u must vanish.
 */
#ifndef PG_MEASURE_H
#define PG_MEASURE_H

#include "polargen/problem/problem.h"

/* What one term makes of a point. */
typedef struct pg_standing {
  pg_real value;
  pg_real distance; /* of its rows from the set that they must lie in */
  pg_real span;     /* what that is relative to */
  pg_real noise;    /* and how much of it is rounding */
} pg_standing;

typedef struct pg_primal {
  pg_real objective; /* the sum of the costs. One that is least to rounding counts as least. */
  pg_real length;    /* of x, weighted by the columns' norms */
  pg_standing of[PG_MOST_TERMS];
} pg_primal;

typedef struct pg_dual {
  pg_real bound;                 /* on the optimum, once `exact` */
  pg_real scale;                 /* the t that gives the bound: t y is the Lagrange multiplier */
  pg_real support, of_rows;      /* c(y), and that without the terms on x, in the scale of y */
  pg_real xi[PG_MOST_TERMS];     /* in the scale of y */
  pg_real length[PG_MOST_TERMS]; /* of each term's rows of t y */
  pg_real leak;                  /* what K' y, where it should vanish, may hide from the bound */
  pg_real pinned; /* the share of their slopes at which outliers in a cost are held */
  bool exact;     /* that part of K' y is no more than rounding */
} pg_dual;

/* What y = 0 proves: that no cost is under its least value. */
PG_INLINE pg_dual pg_trivial_dual(const pg_problem *p) {
  return (pg_dual){.bound = pg_least_cost(p), .scale = 1, .pinned = 1, .exact = true};
}

/* Every `work` has the size that pg_work_entries gives. */

PG_API pg_primal pg_measure_primal(const pg_problem *p, const pg_point *point, pg_real *work);

/* Never -0, whose reciprocal has the wrong sign. */
PG_INLINE pg_real pg_polar_of(const pg_function *h, const pg_real *s) {
  return pg_abs(h->kernels.polar(h, s));
}

/* The greatest <u, a> over one of the term's two sets, apart from `rest`, along which there is
 * none. This `work` has 3 t->size entries, or 2 for a term on x. */
PG_API pg_real pg_support_of_set(const pg_problem *p, const pg_term *t, pg_extreme set,
                                 const pg_point *point, pg_real *rest, pg_real *work);

/* The greatest <u, a> over a level, for an admitted u. *xi holds a guess, and becomes the best one
 * if told to search. This `work` has 3 t->size entries, or 1 for a term on x. */
PG_API pg_real pg_support_of_level(const pg_term *t, const pg_real *u, bool search, pg_real *xi,
                                   pg_real *work);

/* Writes the part of s that must vanish before y proves anything, and returns the support of the
 * sets on x at the other part. This `work` has 2 n entries. */
PG_API pg_real pg_find_violation(const pg_problem *p, const pg_point *point, pg_real *violation,
                                 pg_real *work);
PG_API bool pg_is_rounding(const pg_problem *p, const pg_real *violation, pg_real y_norm);

#if PG_HAS_OUTLIERS
/* The xi at which the outliers' entries of y are to be pinned. */
PG_API pg_real pg_xi_to_pin(const pg_problem *p, const pg_point *point);
#endif

/* For an admitted y. Unless told to search, it trusts that (y, xi) are near the multipliers. */
PG_API pg_dual pg_measure_dual(const pg_problem *p, const pg_point *point, bool search,
                               pg_real *work);

#endif
