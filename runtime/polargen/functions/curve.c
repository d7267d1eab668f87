#include "polargen/functions/curve.h"

enum { BALANCE_STEPS = 600, BALANCE_PATIENCE = 12 };

/* A point between two others, either of which may be infinite. Across many orders of magnitude it
 * halves the exponent; toward zero or infinity it moves by `reach`, which then grows. */
static pg_real curve_split(pg_real lo, pg_real hi, pg_real *reach) {
  if (lo < 0 && hi > 0)
    return 0;
  pg_real sign = hi > 0 ? 1 : -1, inner = hi > 0 ? lo : -hi, outer = hi > 0 ? hi : -lo;
  if (inner > 0 && outer < PG_INF)
    return sign *
           (outer > 4 * inner ? pg_sqrt(inner) * pg_sqrt(outer) : inner + (outer - inner) / 2);
  pg_real point = outer < PG_INF ? outer / *reach : inner > 0 ? inner * *reach : 1;
  *reach = pg_min(*reach * *reach, PG_BY_PRECISION(1e16, 1e4));
  return sign * point;
}

static pg_real balance_residual(const pg_balance *q, pg_real t, pg_real first) {
  return q->weight * (t - q->anchor) + q->gain * (first - q->target);
}

/* Whether the root is held at an end of the domain, at which the curve's slope is finite. */
static bool balance_rests_at(const pg_balance *q, bool upper, pg_root *root) {
  pg_real end = upper ? q->hi : q->lo;
  if (!pg_is_finite(end) || !pg_is_finite(upper ? q->curve->at_hi : q->curve->at_lo))
    return false;
  pg_real first = q->curve->slopes(q->h, end, q->b).first;
  pg_real residual = balance_residual(q, end, first);
  *root = (pg_root){end, {first, PG_INF}};
  return pg_is_finite(residual) && (upper ? residual <= 0 : residual >= 0);
}

typedef struct balance_step {
  pg_real length, rate; /* the rate is NaN unless it was Newton's step */
} balance_step;

/* Whether the step from t lands on the root, to rounding. Newton's error is about the step, times
 * the relative change of the rate over it, which the step before has measured. */
static bool balance_is_final(const pg_balance *q, pg_real t, pg_real first, balance_step now,
                             balance_step before) {
  pg_real terms = pg_abs(q->weight * (t - q->anchor)) +
                  q->gain * (pg_abs(first) + pg_abs(q->target) + q->noise);
  if (now.length <= 2 * PG_EPSILON * (pg_abs(t) + terms / now.rate))
    return now.rate > 0 && now.rate < PG_INF && now.length < PG_INF;
  pg_real change = pg_abs(now.rate - before.rate) / now.rate, ratio = now.length / before.length;
  return change < PG_REAL(1e-3) && ratio < PG_REAL(1e-3) &&
         pg_max(change, ratio) * ratio * now.length <= PG_EPSILON * pg_abs(t);
}

/* Newton's method, for as long as it stays in the bracket and its steps keep halving. At a
 * multiple root they do no more than that, so now and then the bracket is split in any case. */
pg_root pg_find_balance(const pg_balance *q, pg_real guess) {
  pg_real lo = q->lo, hi = q->hi, reach = 4, older = PG_INF;
  pg_real t = guess > lo && guess < hi ? guess : curve_split(lo, hi, &reach);
  balance_step before = {PG_INF, PG_NAN};
  for (int count = 0; count < BALANCE_STEPS; count++) {
    pg_root root = {t, q->curve->slopes(q->h, t, q->b)}, end;
    pg_real residual = balance_residual(q, t, root.slopes.first);
    pg_real rate = q->weight + q->gain * root.slopes.second, step = -residual / rate;
    if (residual == 0)
      return root;
    if (!(residual < 0 || residual > 0))
      break;
    *(residual < 0 ? &lo : &hi) = t;
    balance_step now = {pg_abs(step), rate};
    pg_real next = t + step;
    bool inside = next > lo && next < hi;
    if (balance_is_final(q, t, root.slopes.first, now, before)) {
      root.slopes.first += inside ? root.slopes.second * step : 0;
      root.at = inside ? next : t;
      return root;
    }
    if (!inside || 2 * now.length > older || count % BALANCE_PATIENCE == BALANCE_PATIENCE - 1) {
      if ((residual < 0 ? hi == q->hi : lo == q->lo) && balance_rests_at(q, residual < 0, &end))
        return end;
      next = curve_split(lo, hi, &reach);
      if (!(next > lo && next < hi))
        return root;
      now = (balance_step){PG_INF, PG_NAN};
      before = now;
    }
    older = before.length;
    before = now;
    t = next;
  }
  return (pg_root){PG_NAN, {PG_NAN, PG_NAN}};
}

pg_real pg_curve_rise(const pg_function *h, const pg_curve *curve, pg_real b, pg_real from,
                      pg_real to) {
  pg_real half = (to - from) / 2, middle = from + half;
  pg_real spread = half * PG_REAL(0.7745966692414834); /* the square root of 3/5 */
  pg_real sides =
      curve->slopes(h, middle - spread, b).first + curve->slopes(h, middle + spread, b).first;
  return half * (5 * sides + 8 * curve->slopes(h, middle, b).first) / 9;
}
