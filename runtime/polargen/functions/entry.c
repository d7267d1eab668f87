#include "polargen/functions/entry.h"

/* curve'(t) = target, to which a caller may add the pull of an anchor. */
static pg_balance term_balance(const pg_entry *e, const pg_curve *curve, pg_real target) {
  bool is_dual = curve == &e->form->dual;
  pg_real shift = is_dual ? e->b : 0;
  pg_real noise = is_dual ? 0 : pg_entry_noise(e->b, e->lowest_from, e->lowest_to);
  return (pg_balance){.h = e->h,
                      .curve = curve,
                      .b = e->b,
                      .lo = curve->lo - shift,
                      .hi = curve->hi - shift,
                      .gain = 1,
                      .target = target,
                      .noise = noise};
}

/* curve(t) + shift. Where that cancels, t is near a point whose value is known, and the integral
 * of the slope from there is better, provided that it agrees to within the rounding. */
static pg_real term_height(const pg_entry *e, const pg_curve *curve, pg_real t, pg_real shift,
                           pg_real from, pg_real at_from) {
  pg_height height = pg_height_at(e->h, curve, t, e->b);
  pg_real direct = height.value + shift, size = height.magnitude + pg_abs(shift);
  if (!(pg_abs(direct) < PG_CANCELLED * size) || !pg_is_finite(from))
    return direct;
  pg_real integral = at_from + pg_curve_rise(e->h, curve, e->b, from, t);
  return pg_abs(integral - direct) <= PG_FEW_ROUNDINGS * size ? integral : direct;
}

/* These two need no search. Each is NaN where it would need a closed form that is missing. */
static pg_real term_direct_value(const pg_entry *e, pg_real x) {
  const pg_curve *primal = &e->form->primal;
  pg_real nearest = pg_clamp(x, e->lowest_from, e->lowest_to);
  if (x == nearest)
    return e->lowest;
  if (x <= primal->lo || x >= primal->hi) {
    pg_real limit = x <= primal->lo ? primal->at_lo : primal->at_hi;
    return limit < PG_INF ? limit - e->b * x + e->constant : PG_INF;
  }
  return primal->heights
             ? pg_max(e->lowest, term_height(e, primal, x, e->constant, nearest, e->lowest))
             : PG_NAN;
}

static pg_real term_direct_conjugate(const pg_entry *e, pg_real s) {
  const pg_curve *dual = &e->form->dual;
  if (s == 0)
    return -e->lowest;
  if (s <= dual->lo - e->b || s >= dual->hi - e->b)
    return (s < 0 ? dual->at_lo : dual->at_hi) - e->constant;
  return dual->heights ? term_height(e, dual, s, -e->constant, 0, -e->lowest) : PG_NAN;
}

pg_real pg_entry_point(const pg_entry *e, pg_real slope, pg_real guess) {
  pg_balance q = term_balance(e, &e->form->primal, slope);
  return pg_find_balance(&q, guess).at;
}

pg_slopes pg_entry_slopes(const pg_entry *e, pg_real x) {
  pg_balance q = term_balance(e, &e->form->dual, x);
  pg_root root = pg_find_balance(&q, 0);
  return (pg_slopes){root.at, 1 / pg_max(0, root.slopes.second)};
}

pg_real pg_entry_value(const pg_entry *e, pg_real x) {
  pg_real value = term_direct_value(e, x);
  if (value >= 0 || e->form->primal.heights)
    return value;
  pg_real s = pg_entry_slopes(e, x).first;
  return pg_max(e->lowest, s * x - term_direct_conjugate(e, s));
}

/* It is rounded up, because a bound on the optimum rests on it. */
pg_real pg_entry_conjugate(const pg_entry *e, pg_real s) {
  pg_real value = term_direct_conjugate(e, s);
  if (value >= -PG_INF || e->form->dual.heights)
    return value;
  pg_real x = pg_entry_point(e, s, s < 0 ? e->lowest_from : e->lowest_to);
  return s * x + 2 * PG_EPSILON * pg_abs(s * x) - term_direct_value(e, x);
}

/* x - p + theta h_i'(x) = 0. */
static pg_real term_primal_prox(const pg_entry *e, pg_real theta, pg_real p, pg_real *x) {
  pg_balance q = term_balance(e, &e->form->primal, 0);
  q.weight = 1;
  q.anchor = p;
  q.gain = theta;
  pg_root root = pg_find_balance(&q, *x);
  *x = root.at;
  return 1 / (1 + theta * pg_max(0, root.slopes.second));
}

/* The same in the slope s, where x = h_i*'(s) = p - theta s. The flatter of those gives x. */
static pg_real term_dual_prox(const pg_entry *e, pg_real theta, pg_real p, pg_real *x) {
  pg_balance q = term_balance(e, &e->form->dual, p);
  q.weight = theta;
  pg_real guess = (p - *x) / theta;
  pg_root root = pg_find_balance(&q, guess > q.lo && guess < q.hi ? guess : 0);
  *x = root.slopes.second > theta ? p - theta * root.at : root.slopes.first;
  return 1 / (1 + theta / pg_max(0, root.slopes.second));
}

pg_real pg_entry_prox(const pg_entry *e, pg_real theta, pg_real p, pg_real *x) {
  return (e->form->primal.slopes ? term_primal_prox : term_dual_prox)(e, theta, p, x);
}
