#include "polargen/functions/curve.h"

enum {
  BALANCE_STEPS = 600,   /* far more than splitting takes to cross every exponent and digit */
  BALANCE_PATIENCE = 12, /* Newton's steps between splits, which a simple root never uses up */
  BATCH_STEPS = 20,      /* after these, the stragglers are quicker one by one */
  FIRST_REACH = 4,       /* also the ratio of the ends past which a split halves the exponent */
  FORESIGHT_MARGIN = 8   /* on the estimate of Newton's error, */
};
#define STEADY_RATE PG_REAL(1e-3) /* which holds once the rate changes by less than this */
#define LONGEST_REACH PG_BY_PRECISION(1e16, 1e4) /* the digits of one number */

/* A point between two others, either of which may be infinite. Across many orders of magnitude it
 * halves the exponent; toward zero or infinity it moves by `reach`, which then grows. */
static pg_real curve_split(pg_real lo, pg_real hi, pg_real *reach) {
  if (lo < 0 && hi > 0)
    return 0;
  pg_real sign = hi > 0 ? 1 : -1, inner = hi > 0 ? lo : -hi, outer = hi > 0 ? hi : -lo;
  if (inner > 0 && outer < PG_INF)
    return sign * (outer > FIRST_REACH * inner ? pg_sqrt(inner) * pg_sqrt(outer)
                                               : inner + (outer - inner) / 2);
  pg_real outward = inner > 0 ? inner * *reach : 1;
  pg_real point = outer < PG_INF ? outer / *reach : outward;
  *reach = pg_min(*reach * *reach, LONGEST_REACH);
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
  pg_real first = pg_slopes_at(q->h, q->curve, end, q->b).first;
  pg_real residual = balance_residual(q, end, first);
  *root = (pg_root){end, {first, PG_INF}};
  return pg_is_finite(residual) && (upper ? residual <= 0 : residual >= 0);
}

typedef struct balance_step {
  pg_real length, rate; /* the rate is NaN unless it was Newton's step */
} balance_step;

/* 1 if the step from t lands on the root, to the rounding of a residual with terms of this size,
 * and otherwise 0. Newton's error is about the step, times the relative change of the rate over it,
 * which the step before has measured. */
PG_INLINE pg_real balance_finality(pg_real t, pg_real terms, balance_step now,
                                   balance_step before) {
  pg_real length = pg_abs(now.length), ratio = length / pg_abs(before.length);
  pg_real change = pg_max(ratio, pg_abs(now.rate - before.rate) / now.rate);
  pg_real foreseen = change < STEADY_RATE ? FORESIGHT_MARGIN * change * ratio * length : length;
  pg_real size = pg_abs(t) * now.rate + terms,
          excess = foreseen * now.rate - PG_FEW_ROUNDINGS * size;
  pg_real is_finite = length * now.rate + size < PG_INF ? 1 : 0;
  return excess <= 0 ? is_finite : 0;
}

/* Newton's method, for as long as it stays in the bracket and its steps keep halving. At a
 * multiple root they do no more than that, so now and then the bracket is split in any case. */
pg_root pg_find_balance(const pg_balance *q, pg_real guess) {
  pg_real lo = q->lo, hi = q->hi, reach = FIRST_REACH, older = PG_INF;
  pg_real t = guess > lo && guess < hi ? guess : curve_split(lo, hi, &reach);
  balance_step before = {PG_INF, PG_NAN};
  for (int count = 0; count < BALANCE_STEPS; count++) {
    pg_root root = {t, pg_slopes_at(q->h, q->curve, t, q->b)}, end;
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
    pg_real terms = pg_abs(q->weight * (t - q->anchor)) +
                    q->gain * (pg_abs(root.slopes.first) + pg_abs(q->target) + q->noise);
    if (balance_finality(t, terms, now, before) > 0) {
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
      now = before = (balance_step){PG_INF, PG_NAN};
    }
    older = before.length;
    before = now;
    t = next;
  }
  return (pg_root){PG_NAN, {PG_NAN, PG_NAN}};
}

/* The searches of a batch. One that has ended has a rate of 0, and stays where it is. */
typedef struct batch_state {
  pg_real first[PG_BATCH], lo[PG_BATCH], hi[PG_BATCH], step[PG_BATCH], rate[PG_BATCH];
} batch_state;

/* Where Newton's step leaves the bracket, or swings back without shrinking, x goes halfway to
 * x - residual, which is beyond the root, or to 0 if that is on the way. Returns how many go on. */
static pg_real batch_advance(const pg_batch *batch, batch_state *s) {
  const pg_real *p = batch->p, *second = batch->second;
  pg_real *x = batch->x, going = 0;
  PG_SIMD_SUM(going)
  for (size_t i = 0; i < batch->n; i++) {
    pg_real t = x[i], theta = batch->theta[i], residual = t - p[i] + theta * s->first[i];
    pg_real rate = 1 + theta * second[i], step = -residual / rate, next = t + step;
    pg_real terms = pg_abs(t - p[i]) + theta * (pg_abs(s->first[i]) + batch->noise[i]);
    pg_real lo = residual < 0 ? t : s->lo[i], hi = residual > 0 ? t : s->hi[i];
    pg_real final = balance_finality(t, terms, (balance_step){step, rate},
                                     (balance_step){s->step[i], s->rate[i]});
    pg_real room = pg_min(next - lo, hi - next), swing = (2 * step + s->step[i]) * s->step[i];
    pg_real newton = s->rate[i] > 0 ? pg_min(swing, room) : room;
    pg_real beyond = pg_clamp(t - residual, lo, hi), split = t * beyond < 0 ? 0 : (t + beyond) / 2;
    pg_real last = room > 0 ? next : t, onward = newton > 0 ? next : split;
    pg_real moved = final > 0 ? last : onward, kept = newton > 0 ? rate : PG_NAN;
    kept = final > 0 ? 0 : kept;
    x[i] = s->rate[i] == 0 ? t : moved;
    s->rate[i] = s->rate[i] == 0 ? 0 : kept;
    s->step[i] = step;
    s->lo[i] = lo;
    s->hi[i] = hi;
    going += s->rate[i] == 0 ? 0 : 1;
  }
  return going;
}

void pg_settle_batch(const pg_function *h, const pg_curve *curve, const pg_batch *batch) {
  batch_state s;
  for (size_t i = 0; i < batch->n; i++) {
    s.lo[i] = curve->lo;
    s.hi[i] = curve->hi;
    s.step[i] = PG_INF;
    s.rate[i] = PG_NAN;
  }
  for (int count = 0; count < BATCH_STEPS; count++) {
    curve->slopes(h, batch->n, batch->x, batch->b, s.first, batch->second);
    if (batch_advance(batch, &s) == 0)
      break;
  }
  for (size_t i = 0; i < batch->n; i++) {
    bool reached = s.rate[i] == 0 && batch->x[i] > curve->lo && batch->x[i] < curve->hi;
    batch->second[i] = reached ? batch->second[i] : PG_NAN;
  }
}

pg_real pg_curve_rise(const pg_function *h, const pg_curve *curve, pg_real b, pg_real from,
                      pg_real to) {
  pg_real half = (to - from) / 2, middle = from + half;
  pg_real spread = half * PG_REAL(0.7745966692414834); /* the square root of 3/5 */
  pg_real before = pg_slopes_at(h, curve, middle - spread, b).first;
  pg_real after = pg_slopes_at(h, curve, middle + spread, b).first;
  return half * (5 * (before + after) + 8 * pg_slopes_at(h, curve, middle, b).first) / 9;
}
