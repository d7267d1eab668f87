/* All that a method sees of the solve around it. The scheduler counts steps, decides when a point
 * is worth the certificate's time, and says when to stop. */
#ifndef PG_SCHEDULER_H
#define PG_SCHEDULER_H

#include "polargen/problem/outcome.h"
#include "polargen/problem/problem.h"

typedef struct pg_scheduler pg_scheduler;

/* What a method's early points say about which columns matter. */
typedef enum pg_pace {
  PG_STEADY,     /* something, so they are judged on the whole problem now and then */
  PG_GUESSING,   /* nothing, as they may be wrong guesses */
  PG_FROM_INSIDE /* nothing, until they come close */
} pg_pace;

/* What a method is to solve, and from where. */
typedef struct pg_task {
  const pg_problem *p;
  const pg_settings *settings;
  const pg_point *start; /* good until the first estimate */
  const pg_point *room;  /* for a point to offer, which may be where the start is */
  pg_real *work;         /* of the size that pg_work_entries gives; good until the next estimate */
  pg_real bound;         /* the best guess at the optimum that any y has given */
  pg_real support;       /* c(y) at the start */
} pg_task;

PG_API pg_task pg_resume(pg_scheduler *s, pg_pace pace);

/* A method calls this before each step, and stops if it says false. */
PG_API bool pg_count_step(pg_scheduler *s, bool second_order);

#if PG_HAS_SWEEPS
/* v := K x, in a way that may spare the verdict on x its own product. */
PG_API void pg_find_fit(pg_scheduler *s, const pg_real *x, pg_real *v);
#endif

typedef struct pg_reading {
  pg_real error; /* relative; NaN if the point is not finite */
  pg_real objective;
  pg_real excess; /* the least tol to which it meets the constraints */
} pg_reading;

PG_API pg_reading pg_estimate(pg_scheduler *s, const pg_point *point);

/* Acts on the point just estimated. The method returns at once if this says false. */
PG_API bool pg_heed(pg_scheduler *s, const pg_point *point);

/* Takes the last point of a method that stops for any other reason. */
PG_API void pg_settle(pg_scheduler *s, const pg_point *point);

#endif
