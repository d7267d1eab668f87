/* The certificate's best pair, restated in the user's terms. */
#ifndef PG_RESULT_H
#define PG_RESULT_H

#include "polargen/problem/setup.h"
#include "polargen/schedule/state.h"

/* A result with this status, no arrays, and NaN for every measure. */
PG_API pg_result pg_blank_result(pg_status status);

/* Writes x. The result's arrays take the place of the scheduler's latest and local points. */
PG_API pg_result pg_make_result(const pg_setup *setup, const pg_scheduler *s, pg_real *x);

#endif
