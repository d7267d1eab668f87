/* When coordinate or gradient steps should leave a solve to the second-order methods, and how. */
#ifndef PG_HAND_OVER_H
#define PG_HAND_OVER_H

#include "polargen/base/traits.h"

#if PG_HAS_DESCENT

#include "polargen/plan/stages.h"

/* About what the interior method would take on the part, given the time of its factor. */
PG_API pg_real pg_time_to_finish(const pg_stages *st, pg_real factor);

/* Returns whether the next stage has a warm start. If not, it leaves a cold one. */
PG_API bool pg_hand_over(pg_stages *st);

#endif
#endif
