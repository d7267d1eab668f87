/* The runtime computes with infinities and NaN, so each call masks its host's floating-point traps.
 * It then puts back the traps and the flags as they were. */
#ifndef PG_TRAPS_H
#define PG_TRAPS_H

#include "polargen/base/real.h"

#if defined(__unix__) || defined(__APPLE__) || defined(_WIN32)
#include <fenv.h>

typedef fenv_t pg_traps;

PG_INLINE void pg_mask_traps(pg_traps *saved) {
  (void)feholdexcept(saved);
}

PG_INLINE void pg_restore_traps(const pg_traps *saved) {
  (void)fesetenv(saved);
}
#else /* a microcontroller's library may have no <fenv.h>, and its processor no traps */
typedef int pg_traps;

PG_INLINE void pg_mask_traps(pg_traps *saved) {
  *saved = 0;
}

PG_INLINE void pg_restore_traps(const pg_traps *saved) {
  (void)saved;
}
#endif

#endif
