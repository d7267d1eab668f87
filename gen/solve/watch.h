/* Watches a running solver: shows its progress on a terminal, keeps a history of it for the report,
 * and stops it at Ctrl-C. */
#ifndef GEN_SOLVE_WATCH_H
#define GEN_SOLVE_WATCH_H

#include "polargen/solver.h"

#include <signal.h>

enum { HISTORY_LENGTH = 400 };

typedef struct check {
  long iterations;
  double objective, lower_bound, misfit;
} check;

/* The checks of one solve, thinned evenly so that they fit. */
typedef struct history {
  check checks[HISTORY_LENGTH];
  size_t count, seen, stride;
} history;

typedef struct watch {
  history history;
  char stage[72];
  double start, next_display; /* by the clock */
  bool on_terminal, has_displayed;
  struct sigaction old_action;
} watch;

/* Until `stop_watching`, a first Ctrl-C stops the solver and a second ends the program. */
void start_watching(watch *w, pg_settings *settings);
void stop_watching(watch *w);

/* Starts a new history. `stage` says on the terminal what is being solved, and may be empty. */
void start_stage(watch *w, const char *stage);

double seconds_watched(const watch *w);
bool was_interrupted(void);

#endif
