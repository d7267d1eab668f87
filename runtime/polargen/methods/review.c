#include "polargen/methods/review.h"

enum {
  FIRST_REVIEW = 8, /* which only notes the error, since the first steps say little of the rate */
  PATIENCE_OVER_TRIAL = 32, /* the error may rest for a while, so it has this long to move */
  IDLE_REVIEWS = 4          /* in a row, at which the error has not halved */
};

pg_review pg_start_review(void) {
  return (pg_review){0, FIRST_REVIEW, PG_INF, PG_INF, 0};
}

bool pg_is_on_course(pg_review *r, pg_real error, pg_real goal, pg_real patience) {
  r->least = pg_min(error, r->least);
  if (r->time < r->due)
    return true;
  pg_real rate = pg_log(r->before / r->least) / (r->time / 2);
  r->idle = 2 * r->least < r->before ? 0 : r->idle + 1;
  r->before = r->least;
  r->due *= 2;
  bool is_late = pg_log(r->least / goal) > rate * patience;
  return r->idle < IDLE_REVIEWS && !(is_late && PATIENCE_OVER_TRIAL * r->time > patience);
}
