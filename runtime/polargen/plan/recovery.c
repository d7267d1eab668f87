#include "polargen/plan/recovery.h"

#include "polargen/plan/fit.h"
#include "polargen/plan/strategy.h"
#include "polargen/schedule/start.h"

/* Newton's first step is the least-squares problem of the paper on the aligned columns. */
void pg_run_recovery(pg_stages *st) {
  pg_scheduler *s = &st->scheduler;
  pg_try_empty_model(st);
  if (pg_has_ended(s))
    return;
  pg_align_with_dual(s);
  pg_choose_columns(&st->set, &s->latest, pg_most_of(s->whole->K.a->cols), false, 1, st->scratch);
  pg_run_newton(st, true, PG_EAGER_STEPS);
  pg_finish_surely(st);
}
