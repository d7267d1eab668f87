/* A number held as the sum of two, which has twice the digits. */
#ifndef PG_WIDE_H
#define PG_WIDE_H

#include "polargen/base/real.h"

typedef struct pg_wide {
  pg_real head, tail;
} pg_wide;

/* Knuth's two-sum: the tail collects what the head loses to rounding. */
PG_INLINE pg_wide pg_wide_sum(pg_wide a, pg_real b) {
  pg_real head = a.head + b, taken = head - a.head;
  return (pg_wide){head, a.tail + ((a.head - (head - taken)) + (b - taken))};
}

/* a + b c. */
PG_INLINE pg_wide pg_wide_add_product(pg_wide a, pg_real b, pg_real c) {
  pg_real product = b * c;
  a.tail += PG_MATH(fma)(b, c, -product);
  return pg_wide_sum(a, product);
}

#endif
