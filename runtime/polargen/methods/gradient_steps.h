/* Accelerated proximal gradient steps on misfit + weight f, for a misfit without kinks.
 *
 * Each step takes two products. It chooses the weight at which the step's own quadratic model meets
 * the level, as in Auslender's method of moving balls, so the points stay close to that level. */
#ifndef PG_GRADIENT_STEPS_H
#define PG_GRADIENT_STEPS_H

#include "polargen/base/traits.h"

#if PG_HAS_GRADIENT_STEPS

#include "polargen/schedule/scheduler.h"

enum { PG_MOST_DESCENTS = 50 }; /* by the full stride, which take the weight down 1e11 times */

PG_API size_t pg_gradient_steps_needs(const pg_problem *p);

/* It stops when it would need more than `patience` further steps, or when the weight has fallen by
 * `descents` full strides and has further to go. It returns whether that was the reason. */
PG_API bool pg_gradient_steps(pg_scheduler *s, pg_real patience, int descents, pg_arena scratch);

#endif
#endif
