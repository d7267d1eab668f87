/* A term of a problem: a function, the entries of x or the rows of c - K x that it takes, and a
 * role. The same functions in other roles make every problem that the solver poses to itself. */
#ifndef PG_TERM_H
#define PG_TERM_H

#include "polargen/convex/level.h"

typedef enum pg_role {
  PG_FREE,         /* there is no function, as for an intercept */
  PG_COST,         /* weight h is minimised */
  PG_LEVEL,        /* h <= sigma */
  PG_IN_DOMAIN,    /* h is finite */
  PG_IN_MINIMIZERS /* h is least */
} pg_role;

typedef struct pg_term {
  pg_role role;
  bool on_x;
  size_t at, size;
  pg_function *h;
  pg_real least;  /* h's infimum, or NaN if the role asks for one that h never attains */
  pg_real weight; /* of a cost */
  pg_real sigma;
  pg_real aim;  /* of the methods, for a level: sigma, or a little less */
  pg_real blur; /* how much of sigma is the rounding of the caller's own number */
  /* On the rows, a distance from h's domain or minimisers is relative to b_length, together with
   * the lengths |x_j| norms_j if there are any. b_norm sets the rounding in c. */
  pg_real b_length, b_norm;
  const pg_real *norms;
} pg_term;

/* Whether h's values matter, and not only a set. */
PG_INLINE bool pg_is_weighed(const pg_term *t) {
  return t->role == PG_COST || t->role == PG_LEVEL;
}

PG_INLINE bool pg_is_set(const pg_term *t) {
  return t->role == PG_IN_DOMAIN || t->role == PG_IN_MINIMIZERS;
}

/* Whether the term has a sigma to meet. */
PG_INLINE bool pg_is_constraint(const pg_term *t) {
  return t->role == PG_LEVEL || t->role == PG_IN_MINIMIZERS;
}

/* The set that the argument must lie in. */
PG_INLINE pg_extreme pg_set_of(const pg_term *t) {
  return t->role == PG_IN_MINIMIZERS ? PG_MINIMIZERS : PG_DOMAIN;
}

PG_INLINE void pg_make_cost(pg_term *t, pg_real weight) {
  t->role = weight > 0 ? PG_COST : PG_IN_DOMAIN;
  t->weight = weight;
  t->sigma = t->aim = t->blur = 0;
}

PG_INLINE void pg_make_level(pg_term *t, pg_real sigma) {
  t->role = sigma > t->least ? PG_LEVEL : PG_IN_MINIMIZERS;
  t->sigma = t->aim = sigma;
}

/* The term's own prox: that of `step` times a cost, or else a projection. onto->at.theta comes back
 * as `step` times the term's multiplier xi, and is the guess for a level. */
PG_API void pg_prox_of_term(const pg_term *t, pg_real step, pg_projection *onto);

/* Rounding errors are estimated by their usual size. This many times that is safe. */
#define PG_WORST_OVER_USUAL 4

/* <a_j, y> counts as zero below this share of |a_j| |y|. */
#define PG_ROUNDING_IN_PRODUCT (PG_BY_PRECISION(200, 20) * PG_EPSILON)

/* A sum's rounding grows as the root of its length. This factor is two standard deviations. */
#define PG_DRIFT_OF_SUM PG_REAL(0.25)

/* In double, there is room for a caller who has summed the same misfit in another way. */
#define PG_ROUNDINGS_IN_SIGMA PG_BY_PRECISION(16, 2)

/* The rounding of h's value, as a share of it. */
PG_INLINE pg_real pg_value_rounding(const pg_term *t) {
  return PG_EPSILON * (1 + pg_sqrt((pg_real)t->size) * PG_DRIFT_OF_SUM);
}

/* The largest value that meets sigma to rounding. */
PG_INLINE pg_real pg_sigma_to_rounding(const pg_term *t) {
  return t->sigma * (1 + PG_ROUNDINGS_IN_SIGMA * pg_value_rounding(t)) + t->blur;
}

#endif
