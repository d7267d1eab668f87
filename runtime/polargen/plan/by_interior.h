/* The interior-point method as a stage. */
#ifndef PG_BY_INTERIOR_H
#define PG_BY_INTERIOR_H

#include "polargen/base/traits.h"

#if PG_HAS_INTERIOR

#include "polargen/methods/interior.h"
#include "polargen/plan/columns.h"

/* The scratch space that it gets. */
PG_API size_t pg_interior_room(const pg_problem *whole, size_t limit, bool folds);

/* Whether the part has cones, and they and its factor fit. */
PG_API bool pg_interior_can_run(const pg_stages *st);

/* One run on the part, as it stands. */
PG_API void pg_run_interior(pg_stages *st, pg_overestimate start);

#if PG_HAS_FOLDS
/* Whether a few of its steps will be all that take every row, so that no others should come first.
 */
PG_API bool pg_interior_will_fold(const pg_stages *st);
#endif

#if PG_HAS_SPARSE_FACTOR
/* Whether nothing is worth trying before it, on a part with every column. */
PG_API bool pg_interior_goes_first(const pg_stages *st);
#endif

/* Raises the xi of each constraint to what the objective calls for, at the latest point. */
PG_API void pg_cover_levels(const pg_stages *st, const pg_primal *latest, pg_overestimate *start);

/* What its start is made from. */
typedef enum pg_footing {
  PG_AFTER_METHOD, /* the latest point, which has a xi of its own */
  PG_AFTER_FIT,    /* the latest point, which has none, but may meet sigma */
  PG_AFTER_FAILURE /* the best point, which has already misled it */
} pg_footing;

/* It runs again, on a larger set, for as long as it outgrows the one that it has. */
PG_API void pg_finish_by_interior(pg_stages *st, pg_footing footing);

#endif
#endif
