#include "polargen/base/search.h"

enum {
  MOST_SEARCH_STEPS =
      120,                /* enough to stride across the whole range, and then bisect to rounding */
  TRUSTED_STEPS = 6,      /* after these, a proposal inside a bracket must halve the last move */
  UNBRACKETED_STEPS = 30, /* after these, proposals that have found no bracket are ignored */
  STRIDE_GROWTH = 4       /* the first stride, and the factor by which each exceeds the last */
};
#define LONGEST_STRIDE PG_REAL(1e6)               /* a longer one would leave too wide a bracket */
#define SEARCH_RANGE PG_BY_PRECISION(1e100, 1e30) /* and its reciprocal: short of overflow */

/* A difference over this share stands clear of rounding, and its square is under tol. */
#define NUDGE PG_BY_PRECISION(1e-5, 1e-2)

pg_search pg_start_search(pg_real guess) {
  return (pg_search){.at = guess > 0 && guess < PG_INF ? guess : 1,
                     .above = PG_INF,
                     .stride = STRIDE_GROWTH,
                     .last_move = PG_INF};
}

bool pg_search_on(pg_search *search, bool root_is_above, pg_real proposal) {
  const pg_real far = SEARCH_RANGE, close = PG_FEW_ROUNDINGS;
  pg_real at = search->at, move = pg_max(proposal / at, at / proposal) - 1;
  *(root_is_above ? &search->below : &search->above) = at;
  pg_real below = search->below, above = search->above;
  bool bracketed = below > 0 && above < PG_INF;
  if (++search->steps > MOST_SEARCH_STEPS || (proposal > 0 && move <= close) ||
      above <= below * (1 + close))
    return false;
  if (bracketed) {
    bool inside = proposal > below && proposal < above;
    if (!inside || (search->steps > TRUSTED_STEPS && 2 * move > search->last_move))
      proposal = pg_sqrt(below) * pg_sqrt(above);
  } else if (!(proposal > below && proposal < above && move < search->stride * search->stride) ||
             search->steps > UNBRACKETED_STEPS) {
    proposal = root_is_above ? at * search->stride : at / search->stride;
    search->stride = pg_min(STRIDE_GROWTH * search->stride, LONGEST_STRIDE);
  }
  if (proposal > far || proposal < 1 / far)
    return false;
  search->last_move = pg_max(proposal / at, at / proposal) - 1;
  search->at = proposal;
  return true;
}

/* Bisects on the sign of a difference. */
pg_real pg_maximize(pg_real (*function)(const void *context, pg_real t), const void *context,
                    pg_real least, pg_real guess) {
  const pg_real nudge = 1 + NUDGE;
  pg_search search = pg_start_search(guess);
  bool rising;
  do {
    pg_real t = least + search.at, value = function(context, t);
    rising = !(value > -PG_INF) || function(context, t * nudge) > value;
  } while (pg_search_on(&search, rising, PG_NAN) &&
           least + search.above > (least + search.below) * nudge);
  if (least > 0 && function(context, least) >= function(context, least + search.at))
    return least;
  return least + search.at;
}
