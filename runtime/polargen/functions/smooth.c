#include "polargen/functions/smooth.h"

#include "polargen/cones/smooth_cone.h"

/* The term of one entry: h_i(x) = F(x) - b x + constant, and h_i*(s) = F*(b + s) - constant.
 * The scratch space holds the constant and a minimiser for each entry of a divergence, and
 * otherwise the last three fields. */
typedef struct smooth_term {
  const pg_function *h;
  const pg_smooth_form *form;
  pg_real b, constant;
  pg_real lowest_from, lowest_to, lowest; /* the minimisers, and the infimum */
} smooth_term;

static pg_smooth_form smooth_form(const pg_function *h) {
  pg_smooth_form form = {0};
  h->smooth(h, &form);
  return form;
}

PG_INLINE smooth_term smooth_term_at(const pg_function *h, const pg_smooth_form *form, size_t i) {
  if (!form->b_message)
    return (smooth_term){h, form, 0, 0, h->reals[0], h->reals[1], h->reals[2]};
  pg_real b = h->b[i], best = h->reals[2 * i + 1];
  pg_real from = b > form->dual.lo ? best : -PG_INF, to = b < form->dual.hi ? best : PG_INF;
  return (smooth_term){h, form, b, h->reals[2 * i], from, to, 0};
}

/* curve'(t) = target, to which a caller may add the pull of an anchor. */
PG_INLINE pg_balance smooth_balance(const smooth_term *e, const pg_curve *curve, pg_real target) {
  bool is_dual = curve == &e->form->dual;
  pg_real shift = is_dual ? e->b : 0;
  pg_real noise = !is_dual && pg_is_finite(e->lowest_to - e->lowest_from) ? pg_abs(e->b) : 0;
  return (pg_balance){e->h, curve,  e->b, curve->lo - shift, curve->hi - shift, 0, 0,
                      1,    target, noise};
}

/* curve(t) + shift. Where that cancels, t is near a point whose value is known, and the integral
 * of the slope from there is better, provided that it agrees to within the rounding. */
PG_INLINE pg_real smooth_height(const smooth_term *e, const pg_curve *curve, pg_real t,
                                pg_real shift, pg_real from, pg_real at_from) {
  pg_height height = curve->height(e->h, t, e->b);
  pg_real direct = height.value + shift, size = height.magnitude + pg_abs(shift);
  if (!(pg_abs(direct) < PG_BY_PRECISION(1e-5, 4e-3) * size) || !pg_is_finite(from))
    return direct;
  pg_real integral = at_from + pg_curve_rise(e->h, curve, e->b, from, t);
  return pg_abs(integral - direct) <= 4 * PG_EPSILON * size ? integral : direct;
}

static pg_real smooth_term_value(const smooth_term *e, pg_real x);

static pg_real smooth_term_conjugate(const smooth_term *e, pg_real s) {
  const pg_curve *dual = &e->form->dual;
  if (s == 0)
    return -e->lowest;
  if (s <= dual->lo - e->b || s >= dual->hi - e->b)
    return (s < 0 ? dual->at_lo : dual->at_hi) - e->constant;
  if (dual->height)
    return smooth_height(e, dual, s, -e->constant, 0, -e->lowest);
  pg_balance q = smooth_balance(e, &e->form->primal, s);
  pg_real x = pg_find_balance(&q, s < 0 ? e->lowest_from : e->lowest_to).at;
  return s * x + 2 * PG_EPSILON * pg_abs(s * x) - smooth_term_value(e, x);
}

/* The slope of the term at x, from its conjugate. */
static pg_root smooth_dual_root(const smooth_term *e, pg_real x) {
  pg_balance q = smooth_balance(e, &e->form->dual, x);
  return pg_find_balance(&q, 0);
}

static pg_real smooth_value_from_slope(const smooth_term *e, pg_real x, pg_real s) {
  return pg_max(e->lowest, s * x - smooth_term_conjugate(e, s));
}

static pg_real smooth_term_value(const smooth_term *e, pg_real x) {
  const pg_curve *primal = &e->form->primal;
  pg_real nearest = pg_clamp(x, e->lowest_from, e->lowest_to);
  if (x == nearest)
    return e->lowest;
  if (x <= primal->lo || x >= primal->hi) {
    pg_real limit = x <= primal->lo ? primal->at_lo : primal->at_hi;
    return limit < PG_INF ? limit - e->b * x + e->constant : PG_INF;
  }
  if (!primal->height)
    return smooth_value_from_slope(e, x, smooth_dual_root(e, x).at);
  return pg_max(e->lowest, smooth_height(e, primal, x, e->constant, nearest, e->lowest));
}

static pg_real smooth_value(const pg_function *h, const pg_real *x) {
  const pg_smooth_form form = smooth_form(h);
  pg_real total = 0;
  for (size_t i = 0; i < h->size; i++) {
    smooth_term e = smooth_term_at(h, &form, i);
    total += smooth_term_value(&e, x[i]);
  }
  return total;
}

static pg_real smooth_conjugate(const pg_function *h, const pg_real *s) {
  const pg_smooth_form form = smooth_form(h);
  pg_real total = 0;
  for (size_t i = 0; i < h->size; i++) {
    smooth_term e = smooth_term_at(h, &form, i);
    total += smooth_term_conjugate(&e, s[i]);
  }
  return total;
}

/* x - p + theta h_i'(x) = 0. The root lies between p and the nearest minimiser. */
static pg_real smooth_primal_prox(const smooth_term *e, pg_real theta, pg_real p, pg_real *x,
                                  pg_real *slope) {
  pg_balance q = smooth_balance(e, &e->form->primal, 0);
  q.weight = 1;
  q.anchor = p;
  q.gain = theta;
  pg_real nearest = pg_clamp(p, e->lowest_from, e->lowest_to), guess = *x;
  if (!(guess >= pg_min(p, nearest) && guess <= pg_max(p, nearest) && guess > q.lo && guess < q.hi))
    guess = pg_is_finite(nearest) && (theta > 1 || p <= q.lo || p >= q.hi) ? nearest : p;
  pg_root root = pg_find_balance(&q, guess);
  *x = root.at;
  *slope = 1 / (1 + theta * pg_max(0, root.slopes.second));
  return smooth_term_value(e, *x);
}

/* The same in the slope s, where x = h_i*'(s) = p - theta s. The flatter of those gives x. */
static pg_real smooth_dual_prox(const smooth_term *e, pg_real theta, pg_real p, pg_real *x,
                                pg_real *slope) {
  pg_balance q = smooth_balance(e, &e->form->dual, p);
  q.weight = theta;
  pg_real guess = (p - *x) / theta;
  pg_root root = pg_find_balance(&q, guess > q.lo && guess < q.hi ? guess : 0);
  *x = root.slopes.second > theta ? p - theta * root.at : root.slopes.first;
  *slope = 1 / (1 + theta / pg_max(0, root.slopes.second));
  return smooth_value_from_slope(e, *x, root.at);
}

static pg_real smooth_prox(const pg_function *h, const pg_prox *at) {
  const pg_smooth_form form = smooth_form(h);
  pg_real total = 0;
  for (size_t i = 0; i < h->size; i++) {
    smooth_term e = smooth_term_at(h, &form, i);
    pg_real theta = at->metric ? at->theta * at->metric[i] : at->theta;
    total += form.primal.slopes ? smooth_primal_prox(&e, theta, at->p[i], at->x + i, at->slope + i)
                                : smooth_dual_prox(&e, theta, at->p[i], at->x + i, at->slope + i);
  }
  return total;
}

static pg_real smooth_minimizer(const pg_function *h, const pg_prox *at) {
  const pg_smooth_form form = smooth_form(h);
  pg_real total = 0;
  for (size_t i = 0; i < h->size; i++) {
    smooth_term e = smooth_term_at(h, &form, i);
    at->x[i] = pg_clamp(at->p[i], e.lowest_from, e.lowest_to);
    at->slope[i] = at->p[i] > e.lowest_from && at->p[i] < e.lowest_to ? 1 : 0;
    total += e.lowest;
  }
  return total;
}

static pg_real smooth_slopes(const pg_function *h, const pg_real *x, pg_real *first,
                             pg_real *second) {
  const pg_smooth_form form = smooth_form(h);
  pg_real total = 0;
  for (size_t i = 0; i < h->size; i++) {
    smooth_term e = smooth_term_at(h, &form, i);
    if (form.primal.slopes) {
      pg_slopes slopes = form.primal.slopes(h, x[i], e.b);
      first[i] = slopes.first;
      second[i] = pg_max(0, slopes.second);
    } else {
      pg_root root = smooth_dual_root(&e, x[i]);
      first[i] = root.at;
      second[i] = 1 / pg_max(0, root.slopes.second);
    }
    bool inside = x[i] > form.primal.lo && x[i] < form.primal.hi;
    total += form.primal.slopes || !inside ? smooth_term_value(&e, x[i])
                                           : smooth_value_from_slope(&e, x[i], first[i]);
  }
  return total;
}

static void smooth_clip(const pg_function *h, pg_real *x) {
  const pg_curve primal = smooth_form(h).primal;
  pg_real lo = primal.at_lo < PG_INF ? primal.lo : -PG_INF;
  pg_real hi = primal.at_hi < PG_INF ? primal.hi : PG_INF;
  for (size_t i = 0; i < h->size; i++)
    x[i] = pg_clamp(x[i], lo, hi);
}

static void smooth_clip_dual(const pg_function *h, pg_real *s) {
  const pg_smooth_form form = smooth_form(h);
  for (size_t i = 0; i < h->size; i++) {
    pg_real b = form.b_message ? h->b[i] : 0;
    s[i] = pg_clamp(s[i], b > form.dual.lo ? -PG_INF : 0, b < form.dual.hi ? PG_INF : 0);
  }
}

static pg_real smooth_polar(const pg_function *h, const pg_real *s) {
  const pg_smooth_form form = smooth_form(h);
  pg_real largest = 0;
  for (size_t i = 0; i < h->size; i++) {
    pg_real room = (s[i] < 0 ? form.dual.lo : form.dual.hi) - (form.b_message ? h->b[i] : 0);
    largest = pg_max(s[i] == 0 ? 0 : pg_abs(s[i] / room), largest);
  }
  return largest;
}

/* The divergence of entry i is least at F*'(b_i), which at an end of the domain is a limit. */
static bool smooth_prepare_data(pg_function *h, const pg_smooth_form *form, pg_error *error) {
  const pg_curve *dual = &form->dual;
  for (size_t i = 0; i < h->size; i++) {
    pg_real b = h->b[i], constant = b == dual->lo ? dual->at_lo : dual->at_hi;
    bool inside = b > dual->lo && b < dual->hi;
    if (inside)
      constant = dual->height(h, 0, b).value;
    else if (!(b == dual->lo || b == dual->hi) || !pg_is_finite(constant))
      return pg_refuse(error, "b", form->b_message, i);
    if (!pg_is_finite(constant))
      return pg_refuse(error, "b", "must be small enough for phi(b) to be finite", i);
    pg_real best = dual->slopes(h, 0, b).first;
    h->reals[2 * i] = constant;
    h->reals[2 * i + 1] = inside || pg_is_finite(best) ? best : b == dual->lo ? -PG_INF : PG_INF;
  }
  return true;
}

/* The last minimiser on one side. Where F may be flat it is where the slope stops being zero. */
static pg_real smooth_last_minimizer(const smooth_term *e, pg_real side) {
  const pg_curve *dual = &e->form->dual;
  if ((side < 0 ? dual->lo : dual->hi) == 0)
    return side * PG_INF;
  if (!e->form->may_be_flat && (dual->lo == 0 || dual->hi == 0))
    return -side * PG_INF;
  pg_real least_slope = e->form->may_be_flat ? PG_BY_PRECISION(1e-300, 1e-36) : 0;
  pg_balance q = smooth_balance(e, &e->form->primal, side * least_slope);
  pg_real x = pg_find_balance(&q, 0).at;
  return e->form->may_be_flat && pg_abs(x) < PG_BY_PRECISION(1e-40, 1e-12) ? 0 : x;
}

static bool smooth_prepare_loss(pg_function *h, const pg_smooth_form *form, pg_error *error) {
  const smooth_term e = {h, form, 0, 0, 0, 0, 0};
  const pg_curve *primal = &form->primal;
  pg_real from = smooth_last_minimizer(&e, -1), to = smooth_last_minimizer(&e, 1);
  pg_real best = pg_clamp(0, from, to);
  pg_height lowest = {best == primal->lo ? primal->at_lo : primal->at_hi, 0};
  if (!pg_is_finite(best))
    lowest.value = -(best < 0 ? form->dual.at_lo : form->dual.at_hi);
  else if (best > primal->lo && best < primal->hi)
    lowest = primal->height(h, best, 0);
  pg_real rounding = 4 * PG_EPSILON * lowest.magnitude;
  if (!(lowest.value >= -rounding && from <= to && form->dual.lo <= 0 && form->dual.hi >= 0))
    return pg_refuse(error, "params", "must not make the loss negative", PG_NO_INDEX);
  h->reals[0] = from;
  h->reals[1] = to;
  h->reals[2] = lowest.value > rounding ? lowest.value : 0;
  return true;
}

/* Samples the second derivative, at distances from each end, or from 0, that double. */
static bool smooth_seems_convex(const pg_function *h, const pg_curve *curve) {
  pg_real least = 0, most = 0, distance = PG_REAL(0x1p-20);
  for (int count = 0; count < 80; count++, distance *= count % 2 ? 1 : 2) {
    pg_real end = count % 2 ? curve->hi : curve->lo, inward = count % 2 ? -distance : distance;
    pg_real t = pg_is_finite(end) ? end + inward : -inward;
    pg_real second = t > curve->lo && t < curve->hi ? curve->slopes(h, t, 0).second : 0;
    least = pg_min(second, least);
    most = pg_is_finite(second) && pg_abs(t) < 16 ? pg_max(second, most) : most;
  }
  return least >= -64 * PG_EPSILON * most;
}

static bool smooth_prepare(pg_function *h, pg_error *error) {
  const pg_smooth_form form = smooth_form(h);
  if (form.needs_sampling && !smooth_seems_convex(h, form.b_message ? &form.dual : &form.primal))
    return pg_refuse(error, "params", "must keep the function convex", PG_NO_INDEX);
  return (form.b_message ? smooth_prepare_data : smooth_prepare_loss)(h, &form, error);
}

static bool smooth_has_closed_end(const pg_curve *curve) {
  return curve->at_lo < PG_INF || curve->at_hi < PG_INF;
}

void pg_smooth(pg_function *h, void (*describe)(const pg_function *h, pg_smooth_form *form)) {
  h->smooth = describe;
  const pg_smooth_form form = smooth_form(h);
  h->real_count = form.b_message ? 2 * h->size : 3;
  h->cone = pg_smooth_cone;
  h->kernels.prepare = smooth_prepare;
  h->kernels.value = smooth_value;
  h->kernels.prox = smooth_prox;
  h->kernels.minimizer = smooth_minimizer;
  h->kernels.polar = smooth_polar;
  h->kernels.conjugate = smooth_conjugate;
  h->kernels.derivatives = smooth_slopes;
  if (smooth_has_closed_end(&form.primal))
    h->kernels.clip = smooth_clip;
  if (form.b_message ? smooth_has_closed_end(&form.dual) : form.dual.lo == 0 || form.dual.hi == 0)
    h->kernels.clip_dual = smooth_clip_dual;
}
