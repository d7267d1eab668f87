#ifndef _POSIX_C_SOURCE
#define _POSIX_C_SOURCE 199309L /* NOLINT: the name is POSIX's */
#endif
#include "polargen/base/clock.h"

#if defined(__unix__) || defined(__APPLE__) || defined(_WIN32)
#include <time.h>
#endif

uint64_t pg_clock(void) {
#if defined(POLARGEN_CLOCK)
  return POLARGEN_CLOCK();
#elif defined(_WIN32)
  return (uint64_t)clock() * (1000000000U / CLOCKS_PER_SEC); /* wall time, on Windows */
#elif (defined(__unix__) || defined(__APPLE__)) && defined(CLOCK_MONOTONIC)
  struct timespec now = {0, 0};
  (void)clock_gettime(CLOCK_MONOTONIC, &now);
  return (uint64_t)now.tv_sec * 1000000000U + (uint64_t)now.tv_nsec;
#elif defined(__unix__)
  return (uint64_t)clock() * (1000000000U / CLOCKS_PER_SEC); /* processor time is all there is */
#else
  return 0;
#endif
}

/* In two halves, because converting 64 bits at once would link double arithmetic on some targets.
 */
pg_real pg_seconds_since(uint64_t start) {
  uint64_t ticks = pg_clock() - start;
  pg_real high = (pg_real)(uint32_t)(ticks >> 32), low = (pg_real)(uint32_t)ticks;
  return (high * PG_REAL(0x1p32) + low) * PG_REAL(1e-9);
}
