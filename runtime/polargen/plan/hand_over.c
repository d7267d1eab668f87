#include "polargen/plan/hand_over.h"

#include "polargen/schedule/restart.h"
#include "polargen/schedule/start.h"

/* The other methods make good use of a point with less error than this. */
#define USEFUL_ERROR PG_REAL(0.01)

/* The interior method's usual steps, and the first-order ones that each costs beside its factor. */
enum { FACTORS_IN_FINISH = 15, STEPS_WITH_FACTOR = 8 };

pg_real pg_time_to_finish(const pg_stages *st, pg_real factor) {
  return FACTORS_IN_FINISH * (factor + STEPS_WITH_FACTOR * pg_step_cost(&st->set.part));
}

bool pg_hand_over(pg_stages *st) {
  pg_scheduler *s = &st->scheduler;
  if (pg_has_ended(s))
    return false;
  if (s->certificate.error < USEFUL_ERROR)
    return pg_start_at_best(s);
  pg_reset_stages(st, false);
  pg_start_at_origin(s);
  pg_start_cold(s);
  return false;
}
