/* From the certificate's best pair to the caller's answer. */
#ifndef PG_RESULT_H
#define PG_RESULT_H

#include "polargen/problem/setup.h"
#include "polargen/schedule/state.h"

/* The arrays that a result points to. */
typedef struct pg_answers {
  pg_real *fit, *y, *b_sensitivity; /* one entry a row of A */
  pg_real *multipliers, *levels, *level_sensitivity;
  pg_real *intercept; /* which the next solve starts from */
} pg_answers;

/* Most are the scheduler's own, which hold nothing between calls. */
PG_API pg_answers pg_take_answers(const pg_setup *setup, const pg_scheduler *s, pg_arena *arena);

/* One whose numbers are NaN. */
PG_API pg_result pg_blank_result(pg_status status);

PG_API pg_result pg_make_result(const pg_setup *setup, const pg_scheduler *s,
                                const pg_answers *answers, pg_real *x);

#endif
