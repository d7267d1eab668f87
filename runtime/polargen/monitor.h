/* Watches a method at work on a part of the problem. It counts steps, judges points, keeps the best
 * pair that the whole problem has certified, and alone decides the status. */
#ifndef PG_MONITOR_H
#define PG_MONITOR_H

#include "polargen/certificate.h"
#include "polargen/solver.h"

typedef struct pg_monitor {
  pg_problem *whole, *part; /* the part has some of the whole's columns, and the current goal */
  pg_settings settings;
  pg_real f_factor, g_factor; /* the constants that multiply f and g in the user's problem */
  uint64_t start;
  long iterations, newton_steps;

  pg_point best; /* its x and its y come from different steps; y and xi are multipliers */
  pg_primal primal;
  pg_dual dual;
  pg_real error;
  pg_point latest; /* the last point certified, from which the next method starts */
  pg_real latest_bound;

  pg_real estimate;  /* the objective's error on the part, at the last check */
  pg_real due, sure; /* an estimate, and a total error, that call for the whole problem's verdict */
  pg_real ceiling;   /* a bound on the part that does so too */
  pg_real shortfall; /* the whole's bound over the part's, at the latest point */
  pg_real fit;       /* the least misfit that a fit has reached */

  pg_status status;
  bool finished; /* the status stands */
  bool outgrown; /* the part lacks columns that matter */
  bool fitted;   /* a fit has its answer */
  bool stalled;  /* the last method gave up */

  pg_point local;   /* room for a point of the part */
  pg_real *work;    /* for the certificate */
  pg_arena repairs; /* for pg_repair_dual */
} pg_monitor;

/* A method calls these and returns when one says false: the first before each step, the second
 * with a point of the part. Its last point goes to pg_settle, unless a check has stopped it. */
PG_API bool pg_count_step(pg_monitor *monitor, bool second_order);
PG_API bool pg_check(pg_monitor *monitor, const pg_point *point);
PG_API void pg_settle(pg_monitor *monitor, const pg_point *point);

/* The latest point, restricted to the part, in monitor->local. */
PG_API const pg_point *pg_resume(pg_monitor *monitor);

/* Judges monitor->latest on the whole problem. `search` is as for pg_measure_dual. Its s is
 * computed here, unless `has_s`. */
PG_API void pg_certify(pg_monitor *monitor, bool search, bool has_s);

/* Measures the best x afresh from the caller's matrix. */
PG_API void pg_remeasure_best(pg_monitor *monitor);

PG_INLINE void pg_finish(pg_monitor *monitor, pg_status status) {
  monitor->status = status;
  monitor->finished = true;
}

PG_INLINE bool pg_is_running(const pg_monitor *monitor) {
  return !monitor->finished && !monitor->outgrown && !monitor->fitted;
}

#endif
