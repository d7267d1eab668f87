#include "polargen/convex/shift.h"

#include "polargen/base/search.h"
#include "polargen/base/vector.h"
#include "polargen/convex/slopes.h"

/* The misfit's fall as t grows, and the fall of that. Values play no part, since one huge entry of
 * c would hide the others in their sum. */
typedef struct shift_descent {
  pg_real fall, rate;
} shift_descent;

static shift_descent descent_at(const pg_function *g, const pg_real *c, const pg_real *e, pg_real t,
                                pg_real *work) {
  size_t m = g->size;
  pg_real *r = work, *first = work + m, *second = work + 2 * m;
  pg_add(m, c, -t, e, r);
  if (g->kernels.derivatives)
    g->kernels.derivatives(g, r, first, second);
  else
    pg_differentiate_pieces(g, r, first, second);
  if (PG_HAS_WIDTH && g->width > 1)
    for (size_t i = 0; i < m; i++)
      second[i] = e[i] == 0 ? 0 : second[i];
  return (shift_descent){pg_dot(m, e, first), pg_sum(m, second)};
}

/* Whether Newton's step is lost in the rounding of t. A step of 0 means an infinite rate. This must
 * take in every step at which the search itself stops, so that one which ends without a bracket has
 * run to 0 or to infinity. */
static bool has_settled(pg_real t, pg_real step) {
  return step != 0 && pg_abs(step) <= 2 * PG_FEW_ROUNDINGS * t;
}

pg_real pg_best_shift(const pg_function *g, const pg_real *c, const pg_real *e, pg_real size,
                      pg_real *work) {
  if (g->kernels.clip || !pg_has_slopes(g))
    return PG_NAN;
  pg_real fall = descent_at(g, c, e, 0, work).fall;
  if (fall == 0)
    return 0;
  pg_real sign = pg_copysign(1, fall), step;
  pg_search search = pg_start_search(size);
  do {
    shift_descent here = descent_at(g, c, e, sign * search.at, work);
    fall = sign * here.fall;
    step = fall / here.rate;
    if (fall == 0 && here.rate == 0 && g->kernels.derivatives)
      return PG_NAN; /* the slope may only have underflowed, on its way to an infinite t */
    if (fall == 0 || has_settled(search.at, step))
      return sign * search.at;
  } while (pg_abs(fall) > 0 &&
           pg_search_on(&search, fall > 0, step == 0 ? PG_NAN : search.at + step));
  if (!(pg_abs(fall) > 0) || search.above == PG_INF)
    return PG_NAN;
  return search.below > 0 ? sign * search.at : 0;
}
