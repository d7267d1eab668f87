/* The scheduler's state, for the plan that runs the methods. Other folders only read its fields. */
#ifndef PG_STATE_H
#define PG_STATE_H

#include "polargen/certificate/bracket.h"
#include "polargen/certificate/certificate.h"
#include "polargen/schedule/scheduler.h"

/* When a point of the part next earns a verdict on the whole problem. */
typedef struct pg_timing {
  pg_real due, sure;    /* an estimate, and a total error, that call for one */
  pg_real runaway;      /* a bound that calls for one; 0 until an objective has set it */
  pg_real effort, wait; /* spent since the last, and the effort that calls for one anyway */
} pg_timing;

/* The last point that was estimated. */
typedef struct pg_sighting {
  pg_primal primal;
  pg_real estimate, total; /* the error in the objective, and the total error */
  pg_real bound;           /* that its y would prove, if it met the equations as it stands */
} pg_sighting;

#if PG_HAS_FITS
/* The minimisation of one constraint's function, over the part with other roles. */
typedef struct pg_fit {
  size_t target;
  bool is_empty;   /* f must be least, and not merely finite */
  pg_real enough;  /* a value that is low enough to stop at; 0 for the function's minimisers */
  bool for_range;  /* only its value is wanted, not whether that meets sigma */
  pg_real ceiling; /* then, the other end of the range */
  pg_bracket bracket;
} pg_fit;
#endif

/* Why the last method returned, if the solve goes on. */
typedef struct pg_ending {
  bool outgrown; /* the part lacks columns that matter */
  bool fitted;   /* a fit has its answer */
  bool stalled;  /* it gave up */
} pg_ending;

/* From the problem's units to the caller's, for reports of progress. */
typedef struct pg_units {
  pg_real f_factor, g_factor, misfit_offset;
} pg_units;

/* The bound that y proves, in the caller's units. */
PG_INLINE pg_real pg_callers_bound(const pg_problem *p, pg_units units, pg_real bound,
                                   pg_real pinned) {
  if (pg_minimizes_f(p))
    return units.f_factor * bound;
  return units.g_factor * bound + pinned * units.misfit_offset;
}

struct pg_scheduler {
  pg_problem *whole, *part; /* the part has some of the whole's columns, and a fit's roles */
  pg_certificate certificate;
  pg_settings settings;
  pg_units units;
  long iterations, newton_steps;
  bool stopped; /* without a proof, for this reason: */
  pg_status reason;
  bool chasing; /* the fit follows an outlier, which must go back out */

  pg_point latest; /* the last point judged on the whole, from which the next method starts */
  pg_dual latest_dual;
  pg_real shortfall; /* the whole's bound over the part's, there */
  pg_sighting seen;
  pg_timing timing;
  pg_ending ending;
  bool is_fitting;
#if PG_HAS_FITS
  pg_fit fit;
#endif

  pg_point local;   /* room for a point of the part; the latest, if the part is always the whole */
  pg_real *work;    /* of the size that pg_work_entries gives */
  pg_arena repairs; /* for pg_repair_dual */
};

PG_API void pg_take_scheduler(pg_scheduler *s, pg_problem *whole, pg_problem *part, bool repairs,
                              pg_arena *arena);

/* A call begins with fresh counts, and each of its attempts with no status. */
PG_API void pg_begin_counting(pg_scheduler *s, const pg_settings *settings);
PG_API void pg_begin_judging(pg_scheduler *s, pg_units units);

/* Ends the solve, unless it has ended. The reason cannot be one that needs a proof. */
PG_API void pg_stop(pg_scheduler *s, pg_status reason);

PG_INLINE bool pg_has_ended(const pg_scheduler *s) {
  return s->certificate.closed || s->stopped;
}

PG_INLINE pg_status pg_status_of(const pg_scheduler *s) {
  return s->certificate.closed ? s->certificate.status : s->reason;
}

/* Writes a part's x as one of the whole. */
PG_API void pg_spread_x(const pg_scheduler *s, const pg_real *x, pg_real *whole_x);

/* Makes a point of the part the latest, and measures its y on the part. If it is `close`, y is
 * first made to meet the equations of the part's free columns, and x is given its zeros. */
PG_API pg_dual pg_adopt_point(pg_scheduler *s, const pg_point *point, bool close);

/* Offers the latest point to the certificate. */
PG_API void pg_certify_latest(pg_scheduler *s, bool search);

#endif
