/* When a run of the interior method is given up. */
#ifndef PG_HEADWAY_H
#define PG_HEADWAY_H

#include "polargen/methods/barrier.h"
#include "polargen/methods/interior.h"

typedef struct pg_headway {
  pg_real least_mu; /* below which rounding rules */
  pg_real best_mu, best_misfit, best_excess;
  int idle, total;
} pg_headway;

PG_API pg_headway pg_first_headway(const pg_barrier *b);

/* After a step of this length, to a point that reads as `now`. */
PG_API bool pg_is_worth_more_steps(pg_headway *so_far, const pg_barrier *b,
                                   const pg_overestimate *start, pg_real step, pg_reading now);

#endif
