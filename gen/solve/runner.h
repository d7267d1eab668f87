/* A solver at work on a request: what run.c and ends.c share. */
#ifndef GEN_SOLVE_RUNNER_H
#define GEN_SOLVE_RUNNER_H

#include "solve/run.h"

typedef struct runner {
  outcome *found;
  pg_solver *solver;
  pg_low_rank_solver *on_factors; /* or this */
  pg_settings settings;
  watch watch;
  text *notes;
  failure *why;
} runner;

/* With the time that is left. */
static inline pg_settings settings_now(const runner *r) {
  pg_settings settings = r->settings;
  settings.time_limit = fmax(settings.time_limit - seconds_watched(&r->watch), DBL_MIN);
  return settings;
}

static inline bool is_stopped(pg_status status) {
  return status == PG_TIME_LIMIT || status == PG_INTERRUPTED;
}

#endif
