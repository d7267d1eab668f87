/* The liftings that the method multiplies by. For many probes in double, they take quick products.
 * Otherwise each is the exact one. */
#ifndef PG_SHORTCUT_H
#define PG_SHORTCUT_H

#include "polargen/linear/lifting.h"

typedef struct pg_shortcut {
  pg_lifting close; /* exact at the first W after a reset, or of another rank */
  pg_lifting rough; /* in single precision throughout */
  pg_singles singles;
  pg_anchor anchors[2];
} pg_shortcut;

PG_API void pg_take_shortcut(pg_shortcut *s, const pg_lifting *l, size_t rank, pg_arena *arena);

/* Once the measurements have been checked. */
PG_API void pg_prepare_shortcut(pg_shortcut *s);

PG_INLINE void pg_reset_shortcut(pg_shortcut *s) {
  s->anchors[0].size = s->anchors[1].size = 0;
}

/* How wrong the last product of `close` may be, as a change in W. */
PG_INLINE pg_real pg_blur_of_shortcut(const pg_shortcut *s) {
  return PG_REAL(FLT_EPSILON) * s->anchors[0].distance;
}

#endif
