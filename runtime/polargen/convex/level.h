/* Projection onto a level set {h <= level}, and the two sets at its ends. */
#ifndef PG_LEVEL_H
#define PG_LEVEL_H

#include "polargen/convex/function.h"

/* The projection is prox of theta h, for the theta >= 0 that meets the level. With no metric its
 * derivative is T' (diag(slope) - border border') T. */
typedef struct pg_projection {
  pg_prox at;      /* theta carries over as the next guess; infinite at the lowest level */
  pg_real *border; /* with at.slope, in the coordinates of T */
  bool rotated;    /* T is that of h's kernel `rotate`, not the identity */
} pg_projection;

/* A level of zero stands for the lowest one, whatever h's least value is. */
PG_API void pg_project(const pg_function *h, pg_real level, pg_projection *onto);

typedef enum pg_extreme { PG_DOMAIN, PG_MINIMIZERS } pg_extreme;

/* Whether that set is a product of intervals. */
PG_API bool pg_is_box(const pg_function *h, pg_extreme set);

/* Projects onto the set, as a prox would. at->theta is a step of ordinary size. */
PG_API void pg_project_extreme(const pg_function *h, pg_extreme set, const pg_prox *at);

/* The corner of a box that lies farthest along s, with infinite entries where it is unbounded.
 * `s` is destroyed. */
PG_API void pg_farthest_corner(const pg_function *h, pg_extreme set, pg_real *s, pg_real *corner,
                               pg_real *work);

/* Splits s into `rest` and a part along which the set is bounded, and returns the largest inner
 * product of that part with a point of the set. `near` is a point that nearly attains it, and
 * `length` a length of ordinary size there, or infinity to count every wall of a box. `work` has 2
 * h->size entries. */
PG_API pg_real pg_support(const pg_function *h, pg_extreme set, const pg_real *near, pg_real length,
                          const pg_real *s, pg_real *rest, pg_real *work);

#endif
