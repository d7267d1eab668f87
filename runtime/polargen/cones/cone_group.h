/* The cones of one term, or of one operand of a rule, acting together. */
#ifndef PG_CONE_GROUP_H
#define PG_CONE_GROUP_H

#include "polargen/base/traits.h"

#if PG_HAS_INTERIOR

#include "polargen/base/arena.h"
#include "polargen/cones/cone.h"
#include "polargen/convex/level.h"

typedef struct pg_cone_arrays {
  pg_real *p, *dp, *curvature, *base, *border;
} pg_cone_arrays;

/* Bounds on the entries, the function itself, or both, in that order. */
typedef struct pg_cone_group {
  pg_cone cones[2];
  size_t count, size;
  bool on_rows;
  pg_cone *main; /* the function's own, or NULL */
  pg_cone_arrays at;
} pg_cone_group;

/* False if the set is not a box. */
PG_API bool pg_add_bounds(pg_cone_group *group, const pg_function *h, pg_extreme set);

#if PG_HAS_STACK
/* The same for the minimisers, with equations where they are one point. */
PG_API bool pg_add_equations(pg_cone_group *group, const pg_function *h);
#endif

/* False if h has no cone. */
PG_API bool pg_add_function(pg_cone_group *group, const pg_function *h, pg_real radius);

PG_API pg_cone_arrays pg_take_cone_arrays(size_t size, pg_arena *arena);

/* Takes the cones' own space. They see the arrays from entry `from` on. */
PG_API void pg_place_group(pg_cone_group *group, pg_cone_arrays arrays, size_t from,
                           pg_arena *arena);

PG_API pg_real pg_group_gap(const pg_cone_group *group, pg_real step);

/* An entry that no cone bends gets the curvature `slight`, which stands in its dp. */
PG_API void pg_linearize_group(pg_cone_group *group);

PG_API pg_real pg_aim_group(pg_cone_group *group, pg_real target, pg_real correction);

PG_API pg_real pg_follow_group(pg_cone_group *group);

/* Shortens a step until a curved cone's level rises over its model by no more than the allowance,
 * or, where that will do, than Newton's quadratic says it should. */
PG_API pg_real pg_respect_curve(const pg_cone_group *group, pg_real step, pg_real allowance,
                                pg_real quadratic);

PG_API pg_real pg_model_curvature(const pg_cone_group *group);

PG_API void pg_move_group(pg_cone_group *group, pg_real step);

PG_API pg_real pg_start_group(pg_cone_group *group, pg_real mu);

#endif
#endif
