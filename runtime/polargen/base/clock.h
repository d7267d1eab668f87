/* Elapsed time. A target with no known clock reads zero, unless POLARGEN_CLOCK() is defined to
 * give its count of nanoseconds. */
#ifndef PG_CLOCK_H
#define PG_CLOCK_H

#include "polargen/base/real.h"

PG_API uint64_t pg_clock(void);
PG_API pg_real pg_seconds_since(uint64_t start);

#endif
