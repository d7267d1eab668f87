/* The form that every method solves:  minimize f(x)  subject to  g(c - K x) <= sigma.
 *
 * With its multipliers y and xi, a solution has K' y in df(x), and y in xi dg(c - K x). */
#ifndef PG_PROBLEM_H
#define PG_PROBLEM_H

#include "polargen/base/arena.h"
#include "polargen/base/vector.h"
#include "polargen/convex/level.h"
#include "polargen/convex/outliers.h"
#include "polargen/linear/operator.h"
#include "polargen/linear/watch.h"

/* The last two minimise the misfit, with xi = 1, over f's domain or over f's minimisers. */
typedef enum pg_goal { PG_MEET_SIGMA, PG_FIT_DOMAIN, PG_FIT_MINIMIZERS } pg_goal;

typedef struct pg_problem {
  pg_goal goal;
  pg_operator K;
  size_t m, n;
  size_t first; /* f ignores this many leading entries of x: 1 with an intercept, or 0 */
  pg_function *f, *g;
  const pg_real *c;
  pg_real sigma;
  pg_real level;    /* what the methods aim for: sigma, a little less, or 0 for g's minimisers */
  pg_real length;   /* how far c is from g's minimisers: the scale of K x */
  pg_real b_length; /* what a distance from g's domain or minimisers is relative to */
  pg_real b_norm;   /* which sets the rounding in c */
  pg_real least;    /* f's least value */
  pg_real least_misfit; /* g's infimum, or NaN if the level asks for one that g never attains */
  pg_real blur;         /* how much of sigma is the rounding of the caller's own number */
  bool vague;           /* that much would change the answer, so no status can be trusted */
  bool centred;         /* an intercept of 0 is proved best for the empty model */
  pg_outliers far;      /* the entries of c that have been drawn in */
  const pg_watch *watch;
  pg_real *metric; /* of x: the reciprocals of the columns' squared norms, as far as f allows */
  pg_real *norms;  /* of the columns before centring, which set the rounding in K' y */
} pg_problem;

/* A primal and a dual point, with v = K x and s = K' y. */
typedef struct pg_point {
  pg_real *x, *v, *y, *s;
  pg_real xi;
} pg_point;

PG_INLINE pg_point pg_take_point(pg_arena *arena, size_t m, size_t n) {
  pg_point point;
  point.x = pg_take(arena, n);
  point.v = pg_take(arena, m);
  point.y = pg_take(arena, m);
  point.s = pg_take(arena, n);
  point.xi = 0;
  return point;
}

PG_INLINE void pg_copy_point(const pg_problem *p, const pg_point *from, pg_point *to) {
  pg_copy(p->n, from->x, to->x);
  pg_copy(p->m, from->v, to->v);
  pg_copy(p->m, from->y, to->y);
  pg_copy(p->n, from->s, to->s);
  to->xi = from->xi;
}

/* Where entry j of a part's x lies in the whole problem's. */
PG_INLINE size_t pg_index_in_whole(const pg_problem *part, size_t j) {
  return j < part->first || !part->K.columns
             ? j
             : part->first + (size_t)part->K.columns[j - part->first];
}

PG_INLINE pg_extreme pg_set_to_fit(const pg_problem *p) {
  return p->goal == PG_FIT_MINIMIZERS ? PG_MINIMIZERS : PG_DOMAIN;
}

/* x := prox of theta f at `from`, in the problem's metric, or the projection that the goal puts in
 * its place. */
PG_INLINE void pg_objective_prox(const pg_problem *p, pg_real theta, const pg_real *from,
                                 pg_real *x, pg_real *slope) {
  size_t k = p->first;
  pg_prox at = {theta, p->metric + k, from + k, x + k, slope + k};
  if (k > 0) {
    x[0] = from[0];
    slope[0] = 1;
  }
  if (p->goal == PG_MEET_SIGMA)
    p->f->kernels.prox(p->f, &at);
  else
    pg_project_extreme(p->f, pg_set_to_fit(p), &at);
}

/* A sum's rounding grows as the root of its length. This factor is two standard deviations. */
#define PG_DRIFT_OF_SUM PG_REAL(0.25)

/* In double, there is room for a caller who has summed the same misfit in another way. */
#define PG_ROUNDINGS_IN_SIGMA PG_BY_PRECISION(16, 2)

/* The rounding of a misfit, as a share of it. */
PG_INLINE pg_real pg_misfit_rounding(const pg_problem *p) {
  return PG_EPSILON * (1 + pg_sqrt((pg_real)p->m) * PG_DRIFT_OF_SUM);
}

/* The largest misfit that meets sigma to rounding. */
PG_INLINE pg_real pg_sigma_to_rounding(const pg_problem *p) {
  return p->sigma * (1 + PG_ROUNDINGS_IN_SIGMA * pg_misfit_rounding(p)) + p->blur;
}

/* Outliers hide the other rows once rounding reaches this share of their misfit. */
#define PG_HIDDEN_SHARE PG_BY_PRECISION(1e-5, 1e-3)

/* Beside its products, a first-order step has searches, passes over its vectors, and calls. */
enum { PG_PROXES_IN_STEP = 3, PG_PASSES_IN_STEP = 10, PG_COST_OF_CALLS = 2000 };

/* The time of one first-order step, as pg_product_cost counts it. */
PG_INLINE pg_real pg_step_cost(const pg_problem *p) {
  pg_real passes =
      PG_PROXES_IN_STEP * (pg_kernel_cost(p->f) + (p->g->radial ? 0 : pg_kernel_cost(p->g)));
  return 2 * pg_product_cost(&p->K) + passes + PG_PASSES_IN_STEP * (pg_real)(p->m + p->n) +
         PG_COST_OF_CALLS;
}

/* The length of x in the metric, which is of the order of |K x|. */
PG_INLINE pg_real pg_length_of(const pg_problem *p, const pg_real *x) {
  pg_real sum = 0;
  PG_SIMD_SUM(sum)
  for (size_t j = 0; j < p->n; j++)
    sum += x[j] * x[j] / p->metric[j];
  return pg_sqrt(sum);
}

/* The length of s in the dual metric, which is of the order of |y|. */
PG_INLINE pg_real pg_dual_length_of(const pg_problem *p, const pg_real *s) {
  pg_real sum = 0;
  for (size_t j = 0; j < p->n; j++)
    sum += p->metric[j] * s[j] * s[j];
  return pg_sqrt(sum);
}

#endif
