/* Proximal Newton steps on misfit + weight f, for a misfit without kinks and a sparse f. Each
 * minimises a quadratic model by sweeps, and moves the weight until that model meets the level. */
#ifndef PG_COORDINATES_H
#define PG_COORDINATES_H

#include "polargen/base/traits.h"

#if PG_HAS_SWEEPS

#include "polargen/methods/sweeps.h"
#include "polargen/schedule/scheduler.h"

/* What one run leaves to the next, and one solve to the next. */
typedef struct pg_descent {
  pg_gram gram;
  pg_coupling coupling;
  pg_real weight;    /* 0 for the one at which the first column enters */
  pg_real rate;      /* at which f rises as the weight falls; 0 if unknown */
  pg_real damping;   /* the least curvature of a row, as a share of the usual one */
  bool is_quadratic; /* the last step left the curvatures as they were */
  int setbacks;      /* steps so poor that they took the damping to its greatest */
  pg_real effort;    /* so far, as pg_product_cost counts it */
} pg_descent;

/* Takes the Gram matrix, within `limit` numbers, and returns the scratch space that a run needs. */
PG_API size_t pg_take_descent(pg_descent *d, const pg_problem *whole, size_t limit,
                              pg_arena *arena);

typedef struct pg_stint {
  bool by_gram;
  bool is_partial; /* then the weight falls only so far that the columns may still do */
  bool is_trial;   /* the columns are likely to prove too few */
  pg_real effort;  /* after which the run ends with the step that it is taking */
} pg_stint;

typedef enum pg_stint_end { PG_DESCENDING, PG_CONVERGING, PG_STUCK } pg_stint_end;

/* The part must have what pg_hessian asks for. Its last point is always judged on the whole. */
PG_API pg_stint_end pg_coordinates(pg_scheduler *s, pg_descent *d, pg_stint stint,
                                   pg_arena scratch);

#endif
#endif
