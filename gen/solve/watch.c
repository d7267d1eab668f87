#include "solve/watch.h"

#include <stdio.h>
#include <sys/ioctl.h>
#include <time.h>
#include <unistd.h>

static const double first_display_seconds = 0.5, display_seconds = 0.1;

static volatile sig_atomic_t interrupted;

static void note_interruption(int signal_number) {
  (void)signal_number;
  interrupted = 1;
}

bool was_interrupted(void) {
  return interrupted;
}

static double clock_seconds(void) {
  struct timespec now;
  (void)clock_gettime(CLOCK_MONOTONIC, &now);
  return (double)now.tv_sec + 1e-9 * (double)now.tv_nsec;
}

double seconds_watched(const watch *w) {
  return clock_seconds() - w->start;
}

static void remember(history *h, const pg_progress *now) {
  if (h->seen++ % h->stride != 0)
    return;
  h->checks[h->count++] = (check){now->iterations, now->objective, now->lower_bound, now->misfit};
  if (h->count < HISTORY_LENGTH)
    return;
  h->count /= 2;
  h->stride *= 2;
  for (size_t k = 1; k < h->count; k++)
    h->checks[k] = h->checks[2 * k];
}

/* The line is cut to the terminal's width, because one that wraps cannot be written over. */
static void display(watch *w, const pg_progress *now) {
  char line[200];
  (void)snprintf(
      line, sizeof line, "%.1f s  %siteration %ld  objective %.6g  bound %.6g  misfit %.6g",
      seconds_watched(w), w->stage, now->iterations, now->objective, now->lower_bound, now->misfit);
  struct winsize size;
  bool knows_width = ioctl(STDERR_FILENO, TIOCGWINSZ, &size) == 0 && size.ws_col > 3;
  (void)fprintf(stderr, "\r%.*s\033[K", (knows_width ? size.ws_col : 80) - 3, line);
  w->has_displayed = true;
  w->next_display = clock_seconds() + display_seconds;
}

static bool observe(void *context, const pg_progress *now) {
  watch *w = context;
  remember(&w->history, now);
  if (w->on_terminal && clock_seconds() >= w->next_display)
    display(w, now);
  return !interrupted;
}

void start_watching(watch *w, pg_settings *settings) {
  w->on_terminal = isatty(STDERR_FILENO) && tcgetpgrp(STDERR_FILENO) == getpgrp();
  w->has_displayed = false;
  start_stage(w, "");
  settings->progress = observe;
  settings->context = w;
  /* A shell has its background jobs ignore Ctrl-C, and that must stand. */
  struct sigaction action = {.sa_handler = note_interruption,
                             .sa_flags = SA_RESETHAND | SA_RESTART};
  if (sigaction(SIGINT, NULL, &w->old_action) == 0 && w->old_action.sa_handler != SIG_IGN)
    (void)sigaction(SIGINT, &action, NULL);
  w->start = clock_seconds();
  w->next_display = w->start + first_display_seconds;
}

void stop_watching(watch *w) {
  (void)sigaction(SIGINT, &w->old_action, NULL);
  if (w->has_displayed)
    (void)fputs("\r\033[K", stderr);
}

void start_stage(watch *w, const char *stage) {
  (void)snprintf(w->stage, sizeof w->stage, *stage ? "%s  " : "%s", stage);
  w->history.count = w->history.seen = 0;
  w->history.stride = 1;
}
