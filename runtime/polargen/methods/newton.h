/* Semismooth Newton steps on the dual, inside the proximal method of multipliers. It needs only the
 * terms' proxes with their derivatives, and its x has exact zeros. */
#ifndef PG_NEWTON_H
#define PG_NEWTON_H

#include "polargen/base/traits.h"

#if PG_HAS_NEWTON

#include "polargen/methods/system.h"
#include "polargen/schedule/scheduler.h"

/* Both work on the scheduler's part for up to `budget` steps. The first searches along each step,
 * and converges from any start. The second guesses the active pieces afresh and takes full steps:
 * it needs few from a good start, and gives up when they stop gaining. */
PG_API void pg_newton(pg_scheduler *scheduler, pg_system *system, long budget, pg_arena scratch);
PG_API void pg_eager_newton(pg_scheduler *scheduler, pg_system *system, long budget,
                            pg_arena scratch);

PG_API size_t pg_newton_needs(const pg_problem *p);

#endif
#endif
