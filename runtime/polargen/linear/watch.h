/* What ends a call from outside the mathematics: the clock, and a fault in A's callbacks. */
#ifndef PG_WATCH_H
#define PG_WATCH_H

#include "polargen/base/clock.h"
#include "polargen/linear/matrix.h"

typedef struct pg_watch {
  uint64_t start;
  pg_real time_limit;
  pg_matrix given; /* the caller's A */
  bool spoiled;    /* a callback has answered an ordinary vector with one that is not finite */
} pg_watch;

/* A, with any callbacks passed through the watch, which must not move afterwards. */
PG_API pg_matrix pg_watch_matrix(pg_watch *watch, const pg_matrix *a);

/* Any loop that may run for longer than a few products asks this. */
PG_INLINE bool pg_must_stop(const pg_watch *watch) {
  return watch->spoiled ||
         (watch->time_limit < PG_INF && pg_seconds_since(watch->start) >= watch->time_limit);
}

#endif
