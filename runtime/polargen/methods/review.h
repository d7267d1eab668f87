/* Whether a method that converges at its own rate should go on. */
#ifndef PG_REVIEW_H
#define PG_REVIEW_H

#include "polargen/base/real.h"

/* Time is counted in the method's own full steps. Each review is twice as late as the last. */
typedef struct pg_review {
  pg_real time, due;
  pg_real least, before; /* error: so far, and at the last review */
  int idle;
} pg_review;

PG_API pg_review pg_start_review(void);

/* False if the error has long stood still, or if, falling as it has since the last review, it would
 * not reach the goal within the patience. */
PG_API bool pg_is_on_course(pg_review *r, pg_real error, pg_real goal, pg_real patience);

#endif
