/* The form that every method solves: a list of terms, which share out the entries of x and the rows
 * of r = c - K x.
 *
 * At a solution each term's multiplier, which is its part of s = K' y or of y, lies in xi dh. For a
 * cost, xi is the weight. */
#ifndef PG_PROBLEM_H
#define PG_PROBLEM_H

#include "polargen/base/arena.h"
#include "polargen/base/vector.h"
#include "polargen/convex/outliers.h"
#include "polargen/linear/operator.h"
#include "polargen/problem/model.h"
#include "polargen/problem/term.h"

/* The list starts with these two, and the misfit has the first rows. Further constraints follow. */
enum { PG_MISFIT, PG_OBJECTIVE, PG_FURTHER };

typedef struct pg_problem {
  pg_term terms[PG_MOST_TERMS];
  size_t count;
  pg_operator K;
  size_t m, n;
  const pg_real *c;
  pg_real length;  /* how far c is from the terms' minimisers: the scale of K x */
  bool vague;      /* sigma's blur would change the answer, so no status can be trusted */
  bool centred;    /* an intercept of 0 is proved best for the empty model */
  pg_outliers far; /* the entries of the misfit's c that have been drawn in */
  const pg_watch *watch;
  pg_real *metric; /* of x: the reciprocals of the columns' squared norms, as far as f allows */
  pg_real *norms;  /* of the columns before centring, which set the rounding in K' y */
} pg_problem;

/* A primal and a dual point, with v = K x and s = K' y. */
typedef struct pg_point {
  pg_real *x, *v, *y, *s;
  pg_real xi[PG_MOST_TERMS];
} pg_point;

PG_API pg_point pg_take_point(pg_arena *arena, size_t m, size_t n);
PG_API void pg_copy_point(const pg_problem *p, const pg_point *from, pg_point *to);

/* The dual half of `to` := that of `from` times `scale`. */
PG_API void pg_scale_dual(const pg_problem *p, pg_real scale, const pg_point *from, pg_point *to);
PG_API void pg_clear_dual(const pg_problem *p, pg_point *point);

PG_INLINE pg_real *pg_multiplier_of(const pg_term *t, const pg_point *point) {
  return (t->on_x ? point->s : point->y) + t->at;
}

/* The term's entries of x, or its rows of r, which this writes in `room`. */
PG_API const pg_real *pg_argument_of(const pg_problem *p, const pg_term *t, const pg_point *point,
                                     pg_real *room);

/* The least that the costs can add up to. */
PG_API pg_real pg_least_cost(const pg_problem *p);

/* Whether the problem is the spec's own, with sigma: f is the only cost. */
PG_INLINE bool pg_minimizes_f(const pg_problem *p) {
  return p->terms[PG_OBJECTIVE].role == PG_COST && p->terms[PG_MISFIT].role != PG_COST;
}

/* Whether f is a function of x itself, whose values matter. */
PG_INLINE bool pg_has_direct_f(const pg_problem *p) {
  return p->terms[PG_OBJECTIVE].on_x && pg_is_weighed(&p->terms[PG_OBJECTIVE]);
}

/* The proxes of the terms on x, or of those on the rows, side by side. */
typedef struct pg_proxes {
  bool on_x;
  pg_real *from, *to, *slope, *border; /* `to` holds a guess */
  pg_real theta[PG_MOST_TERMS];
  bool rotated[PG_MOST_TERMS];
} pg_proxes;

/* Term k's part of them. On x it has the problem's metric. */
PG_API pg_projection pg_part_of_proxes(const pg_problem *p, size_t k, const pg_proxes *w);

/* pg_prox_of_term for term k, and for every term of that side. */
PG_API void pg_prox_one(const pg_problem *p, size_t k, pg_real step, pg_proxes *w);
PG_API void pg_prox_all(const pg_problem *p, pg_real step, pg_proxes *w);

/* Moves x into the sets on it. `work` has 2 n entries. Returns whether it moved. */
PG_API bool pg_enter_sets(const pg_problem *p, pg_real *x, pg_real *work);

/* The size of the `work` that the setup, the certificate and the scheduler share. */
PG_INLINE size_t pg_work_entries(const pg_problem *p) {
  return pg_size_product(4, pg_more(pg_more(p->m, p->K.a->rows), p->n));
}

/* Outliers hide the other rows once rounding reaches this share of their misfit. */
#define PG_HIDDEN_SHARE PG_BY_PRECISION(1e-5, 1e-3)

/* The length of x in the metric, which is of the order of |K x|. */
PG_API pg_real pg_length_of(const pg_problem *p, const pg_real *x);

#if PG_HAS_SYSTEM
/* The length of s in the dual metric, which is of the order of |y|. */
PG_API pg_real pg_dual_length_of(const pg_problem *p, const pg_real *s);
#endif

#if PG_HAS_WORKING_SET
/* The time of one prox of every term, and of one first-order step, as pg_product_cost counts it. */
PG_API pg_real pg_kernels_cost(const pg_problem *p);
PG_API pg_real pg_step_cost(const pg_problem *p);
#endif

#endif
