/* Threads that the program around the runtime may lend it. The runtime starts none. */
#ifndef PG_TEAM_H
#define PG_TEAM_H

#include "polargen/base/real.h"

#if PG_HAS_TEAM

typedef struct pg_shared {
  /* Does the items from `first` up to `last`. It may add to `sum`, and write an item's own. */
  void (*job)(const void *context, size_t first, size_t last, pg_real *sum);
  const void *context;
  size_t count;
  pg_real *sum; /* each thread adds to zeros of its own, which are added to this at the end */
  size_t length;
} pg_shared;

typedef struct pg_team {
  void (*share)(struct pg_team *team, const pg_shared *work);
} pg_team;

/* A job that takes less, as pg_product_cost counts time, is over before a thread has woken. */
#define PG_LEAST_SHARED_COST PG_REAL(1e6)

#endif
#endif
