/* Watches a method at work on a part of the problem. It counts steps, judges points, keeps the best
 * pair that the whole problem has certified, and alone decides the status. */
#ifndef PG_MONITOR_H
#define PG_MONITOR_H

#include "polargen/certificate.h"
#include "polargen/solver.h"

/* The minimisation of the misfit, for any goal but PG_MEET_SIGMA. */
typedef struct pg_fit {
  bool for_range;          /* only its value is wanted, not whether that meets sigma */
  pg_real ceiling;         /* then, the other end of the range */
  pg_real reached, proved; /* the least misfit seen, and the best bound under it */
} pg_fit;

typedef struct pg_monitor {
  pg_problem *whole, *part; /* the part has some of the whole's columns, and the current goal */
  pg_settings settings;
  pg_real f_factor, g_factor; /* the constants that multiply f and g in the user's problem */
  pg_real misfit_offset;      /* what the outliers have lost of the user's misfit */
  long iterations, newton_steps;

  pg_point best; /* its x and its y come from different steps; y and xi are multipliers */
  pg_primal primal;
  pg_dual dual;
  pg_real error;
  pg_point latest; /* the last point certified, from which the next method starts */
  pg_dual latest_dual;

  pg_primal seen;          /* at the last point of the part that was measured, */
  pg_real estimate, total; /* with the objective's error and the total error there */
  pg_real due, sure; /* an estimate, and a total error, that call for the whole problem's verdict */
  pg_real effort, wait; /* spent since that verdict, and the effort that calls for it anyway */
  pg_real shortfall;    /* the whole's bound over the part's, at the latest point */
  pg_fit fit;

  pg_status status;
  bool finished; /* the status stands */
  bool outgrown; /* the part lacks columns that matter */
  bool chasing;  /* the fit follows an outlier, which must go back out */
  bool fitted;   /* a fit has its answer */
  bool stalled;  /* the last method gave up */

  pg_point local;   /* room for a point of the part */
  pg_real *work;    /* for the certificate */
  pg_arena repairs; /* for pg_repair_dual */
} pg_monitor;

/* A method calls this before each step, and stops if it says false. */
PG_API bool pg_count_step(pg_monitor *monitor, bool second_order);

/* Measures a point of the part, and returns its error: NaN if it is not finite. */
PG_API pg_real pg_estimate(pg_monitor *monitor, const pg_point *point);

/* Acts on the point just measured. The method returns at once if this says false. */
PG_API bool pg_heed(pg_monitor *monitor, const pg_point *point);

PG_INLINE bool pg_check(pg_monitor *monitor, const pg_point *point) {
  pg_estimate(monitor, point);
  return pg_heed(monitor, point);
}

/* Takes the last point of a method that stops for any other reason. */
PG_API void pg_settle(pg_monitor *monitor, const pg_point *point);

/* The latest point, restricted to the part, in monitor->local. */
PG_API const pg_point *pg_resume(pg_monitor *monitor);

/* Judges monitor->latest on the whole problem. With `search`, y may have any scale, and is left in
 * that of a multiplier. */
PG_API void pg_certify(pg_monitor *monitor, bool search);

/* Whether the fit has pinned its end of the range down to tol of the range's width. */
PG_API bool pg_fit_is_proved(const pg_monitor *monitor, const pg_fit *fit, pg_real width);

/* Measures the best x afresh from the caller's matrix. */
PG_API void pg_remeasure_best(pg_monitor *monitor);

PG_INLINE void pg_finish(pg_monitor *monitor, pg_status status) {
  bool is_claim = status == PG_OPTIMAL || status == PG_INFEASIBLE;
  monitor->status = is_claim && monitor->whole->vague ? PG_NUMERICAL_ERROR : status;
  monitor->finished = true;
}

PG_INLINE bool pg_is_running(const pg_monitor *monitor) {
  return !monitor->finished && !monitor->outgrown && !monitor->fitted;
}

#endif
