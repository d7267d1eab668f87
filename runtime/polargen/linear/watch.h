/* What ends a call from outside the mathematics: the clock, and a fault in a callback. */
#ifndef PG_WATCH_H
#define PG_WATCH_H

#include "polargen/base/clock.h"
#include "polargen/linear/matrix.h"

typedef struct pg_watch {
  uint64_t start;
  pg_real time_limit;
  /* The matrix whose callback has answered an ordinary vector with one that is not finite. */
  const char *spoiled;
} pg_watch;

/* A matrix of the caller's, which must not move once it is watched. */
typedef struct pg_watched {
  pg_watch *watch;
  const char *name;
  pg_matrix given;
} pg_watched;

/* That matrix, with any callbacks passed through the watch. */
PG_API pg_matrix pg_watch_matrix(pg_watched *watched);

/* Any loop that may run for longer than a few products asks this. */
PG_INLINE bool pg_must_stop(const pg_watch *watch) {
  return watch->spoiled ||
         (watch->time_limit < PG_INF && pg_seconds_since(watch->start) >= watch->time_limit);
}

#endif
