/* Gradient steps, for an A whose columns cannot be read. */
#ifndef PG_BY_GRADIENT_STEPS_H
#define PG_BY_GRADIENT_STEPS_H

#include "polargen/base/traits.h"

#if PG_HAS_GRADIENT_STEPS

#include "polargen/plan/stages.h"

/* Goes on until the solve ends, or other methods would do better. Returns whether those have a warm
 * start; if not, it leaves a cold one. */
PG_API bool pg_run_gradient_steps(pg_stages *st, bool warm);

#endif
#endif
