/* Scalar searches over the positive numbers, at any scale. */
#ifndef PG_SEARCH_H
#define PG_SEARCH_H

#include "polargen/base/real.h"

/* The root of a monotone function lies between `below` and `above`. */
typedef struct pg_search {
  pg_real at, below, above;
  pg_real stride, last_move;
  int steps;
} pg_search;

PG_API pg_search pg_start_search(pg_real guess);

/* Records which side of `at` the root is on, and moves `at` to the proposal, such as a Newton step,
 * or to a safe point if that is of no use. False, with `at` unmoved, once nothing more can be
 * gained or the search has reached its cap. */
PG_API bool pg_search_on(pg_search *search, bool root_is_above, pg_real proposal);

/* A t >= least at which a concave function is nearly largest. It may be -infinity on the side of
 * its maximum that `least` is on. */
PG_API pg_real pg_maximize(pg_real (*function)(const void *context, pg_real t), const void *context,
                           pg_real least, pg_real guess);

#endif
