#include "polargen/functions/smooth.h"

#include "polargen/base/vector.h"
#include "polargen/cones/smooth_cone.h"

/* A guess beyond this is junk, and would overflow if squared. */
#define LARGEST_GUESS PG_BY_PRECISION(1e150, 1e30)

/* A flat stretch ends where the slope reaches the first figure, which is just short of underflow.
 * An end within the second of 0 comes from a power that has no flat stretch. */
#define FAINTEST_SLOPE PG_BY_PRECISION(1e-300, 1e-36)
#define NARROWEST_FLAT PG_BY_PRECISION(1e-40, 1e-12)

/* Convexity is sampled at distances from 2^-20 to 2^20 on each side. Only points near 0 set the
 * scale of its rounding, since an exponential would swamp it. */
#define NEAREST_SAMPLE PG_REAL(0x1p-20)
enum { CONVEXITY_SAMPLES = 80, ORDINARY_POINT = 16 };

static pg_smooth_form smooth_form(const pg_function *h) {
  pg_smooth_form form = {0};
  h->smooth(h, &form);
  return form;
}

/* The scratch space holds these arrays: with a number for each entry of a divergence, and otherwise
 * with a batch of equal numbers. */
enum { SMOOTH_CONSTANT, SMOOTH_LOWEST_FROM, SMOOTH_LOWEST_TO, SMOOTH_PARTS };

/* The terms of a batch of entries. */
typedef struct smooth_run {
  const pg_function *h;
  const pg_smooth_form *form;
  size_t n;
  const pg_real *b;
  pg_real *constant, *from, *to, lowest;
} smooth_run;

/* For a loss the constants are zeros, and serve as b too. Its infimum follows the arrays. */
static smooth_run smooth_run_at(const pg_function *h, const pg_smooth_form *form, size_t first) {
  size_t length = form->b_message ? h->size : pg_fewer(h->size, PG_BATCH);
  pg_real *start = h->reals + (form->b_message ? first : 0);
  return (smooth_run){h,
                      form,
                      pg_fewer(h->size - first, PG_BATCH),
                      form->b_message ? h->b + first : start,
                      start + SMOOTH_CONSTANT * length,
                      start + SMOOTH_LOWEST_FROM * length,
                      start + SMOOTH_LOWEST_TO * length,
                      form->b_message ? 0 : h->reals[SMOOTH_PARTS * length]};
}

static pg_entry smooth_term(const smooth_run *r, size_t i) {
  return (pg_entry){r->h, r->form, r->b[i], r->constant[i], r->from[i], r->to[i], r->lowest};
}

static pg_real smooth_term_at(const smooth_run *r, bool dual, const pg_real *t, size_t i) {
  pg_entry e = smooth_term(r, i);
  return dual ? pg_entry_conjugate(&e, t[i]) : pg_entry_value(&e, t[i]);
}

/* The sum of the terms, or of their conjugates. The closed form serves for the points inside the
 * domain, unless their sum cancels. */
PG_HOT
static pg_real smooth_run_total(const smooth_run *r, bool dual, const pg_real *t) {
  const pg_curve *curve = dual ? &r->form->dual : &r->form->primal;
  pg_real value[PG_BATCH], room[PG_BATCH], shift = dual ? 1 : 0, total = 0, size = 0, left = 0;
  if (curve->heights) {
    curve->heights(r->h, r->n, t, r->b, value, room);
    PG_SIMD_SUM(total, size, left)
    for (size_t i = 0; i < r->n; i++) {
      pg_real magnitude = room[i] + pg_abs(r->constant[i]), b = shift * r->b[i];
      room[i] = pg_min(t[i] - (curve->lo - b), (curve->hi - b) - t[i]);
      total += room[i] > 0 ? value[i] + (1 - 2 * shift) * r->constant[i] : 0;
      size += room[i] > 0 ? magnitude : 0;
      left += room[i] > 0 ? 0 : 1;
    }
  }
  bool serves = curve->heights && pg_abs(total) > PG_CANCELLED * size;
  total = serves ? total : 0;
  for (size_t i = 0; i < r->n && (!serves || left > 0); i++)
    total += serves && room[i] > 0 ? 0 : smooth_term_at(r, dual, t, i);
  return total;
}

static pg_real smooth_total(const pg_function *h, bool dual, const pg_real *t) {
  const pg_smooth_form form = smooth_form(h);
  pg_tally total = {0, 0};
  for (size_t first = 0; first < h->size; first += PG_BATCH) {
    smooth_run r = smooth_run_at(h, &form, first);
    pg_add_to_tally(&total, smooth_run_total(&r, dual, t + first));
  }
  return pg_total_of(total);
}

static pg_real smooth_value(const pg_function *h, const pg_real *x) {
  return smooth_total(h, false, x);
}

static pg_real smooth_conjugate(const pg_function *h, const pg_real *s) {
  return smooth_total(h, true, s);
}

/* The prox lies between p and the nearest minimiser. A guess that does not gives way to the end
 * that theta favours, or to 0 in place of an infinite one. */
static void smooth_start(const smooth_run *r, pg_batch *batch) {
  const pg_real *p = batch->p, largest = LARGEST_GUESS;
  pg_real *x = batch->x;
  PG_SIMD
  for (size_t i = 0; i < r->n; i++) {
    pg_real nearest = pg_clamp(p[i], r->from[i], r->to[i]);
    pg_real lo = pg_min(p[i], nearest), hi = pg_max(p[i], nearest), guess = x[i];
    pg_real end = pg_abs(nearest) < PG_INF ? nearest : pg_clamp(0, lo, hi);
    pg_real fresh = batch->theta[i] > 1 ? end : p[i];
    x[i] = pg_clamp(guess, pg_max(lo, -largest), pg_min(hi, largest)) == guess ? guess : fresh;
    batch->noise[i] = pg_entry_noise(r->b[i], r->from[i], r->to[i]);
  }
}

static void smooth_run_prox(const smooth_run *r, const pg_prox *at, size_t first) {
  pg_batch batch;
  pg_real *slope = at->slope + first;
  batch.n = r->n;
  batch.b = r->b;
  batch.p = at->p + first;
  batch.x = at->x + first;
  batch.second = slope;
  for (size_t i = 0; i < r->n; i++) {
    batch.theta[i] = at->metric ? at->theta * at->metric[first + i] : at->theta;
    slope[i] = PG_NAN;
  }
  smooth_start(r, &batch);
  if (r->form->primal.slopes)
    pg_settle_batch(r->h, &r->form->primal, &batch);
  PG_SIMD
  for (size_t i = 0; i < r->n; i++)
    slope[i] = 1 / (1 + batch.theta[i] * pg_max(0, slope[i]));
  for (size_t i = 0; i < r->n; i++)
    if (!(slope[i] >= 0)) {
      pg_entry e = smooth_term(r, i);
      slope[i] = pg_entry_prox(&e, batch.theta[i], batch.p[i], batch.x + i);
    }
}

static pg_real smooth_prox(const pg_function *h, const pg_prox *at) {
  const pg_smooth_form form = smooth_form(h);
  for (size_t first = 0; first < h->size; first += PG_BATCH) {
    smooth_run r = smooth_run_at(h, &form, first);
    smooth_run_prox(&r, at, first);
  }
  return smooth_value(h, at->x);
}

static pg_real smooth_minimizer(const pg_function *h, const pg_prox *at) {
  const pg_smooth_form form = smooth_form(h);
  pg_real total = 0;
  for (size_t first = 0; first < h->size; first += PG_BATCH) {
    const smooth_run r = smooth_run_at(h, &form, first);
    for (size_t k = 0, i = first; k < r.n; k++, i++) {
      at->x[i] = pg_clamp(at->p[i], r.from[k], r.to[k]);
      at->slope[i] = pg_min(at->p[i] - r.from[k], r.to[k] - at->p[i]) > 0 ? 1 : 0;
      total += r.lowest;
    }
  }
  return total;
}

static pg_real smooth_slopes(const pg_function *h, const pg_real *x, pg_real *first,
                             pg_real *second) {
  const pg_smooth_form form = smooth_form(h);
  pg_real open_lo = form.primal.at_lo < PG_INF ? -PG_INF : form.primal.lo;
  pg_real open_hi = form.primal.at_hi < PG_INF ? PG_INF : form.primal.hi;
  for (size_t at = 0; at < h->size; at += form.primal.slopes ? PG_BATCH : 1) {
    smooth_run r = smooth_run_at(h, &form, at);
    if (form.primal.slopes) {
      form.primal.slopes(h, r.n, x + at, r.b, first + at, second + at);
    } else {
      pg_entry e = smooth_term(&r, 0);
      pg_slopes slopes = pg_entry_slopes(&e, x[at]);
      first[at] = slopes.first;
      second[at] = slopes.second;
    }
  }
  for (size_t i = 0; i < h->size; i++) {
    first[i] = x[i] <= open_lo ? -PG_INF : first[i];
    first[i] = x[i] >= open_hi ? PG_INF : first[i];
    second[i] = pg_max(0, second[i]);
  }
  return smooth_value(h, x);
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
  const pg_real lo = form.dual.lo, hi = form.dual.hi;
  for (size_t first = 0; first < h->size; first += PG_BATCH) {
    const smooth_run r = smooth_run_at(h, &form, first);
    pg_real *own = s + first;
    PG_SIMD
    for (size_t i = 0; i < r.n; i++)
      own[i] = pg_clamp(own[i], r.b[i] > lo ? -PG_INF : 0, r.b[i] < hi ? PG_INF : 0);
  }
}

PG_HOT
static pg_real smooth_polar(const pg_function *h, const pg_real *s) {
  const pg_smooth_form form = smooth_form(h);
  const pg_real *b = form.b_message ? h->b : s, of_b = form.b_message ? 1 : 0;
  const pg_real lo = form.dual.lo, hi = form.dual.hi;
  pg_real largest = 0, sum = 0;
  PG_PRAGMA(omp simd reduction(max : largest) reduction(+ : sum))
  for (size_t i = 0; i < h->size; i++) {
    pg_real ratio = pg_abs(s[i] / ((s[i] < 0 ? lo : hi) - of_b * b[i]));
    largest = pg_max(s[i] == 0 ? 0 : ratio, largest);
    sum += pg_abs(s[i]);
  }
  return sum < PG_INF ? largest : PG_NAN;
}

/* The divergence of entry i is least at F*'(b_i). At an end of the domain that is a limit, and
 * every point beyond it is a minimiser too. */
static bool smooth_prepare_data(pg_function *h, const pg_smooth_form *form, pg_error *error) {
  const pg_curve *dual = &form->dual;
  const smooth_run all = smooth_run_at(h, form, 0);
  pg_real zeros[PG_BATCH] = {0}, unused[PG_BATCH];
  for (size_t first = 0; first < h->size; first += PG_BATCH) {
    smooth_run r = smooth_run_at(h, form, first);
    dual->heights(h, r.n, zeros, r.b, r.constant, unused);
    dual->slopes(h, r.n, zeros, r.b, r.from, unused);
  }
  for (size_t i = 0; i < h->size; i++) {
    pg_real b = h->b[i], best = all.from[i];
    if (b == dual->lo || b == dual->hi) {
      all.constant[i] = b == dual->lo ? dual->at_lo : dual->at_hi;
      if (!pg_is_finite(best))
        best = b == dual->lo ? -PG_INF : PG_INF;
    }
    bool inside = b > dual->lo && b < dual->hi;
    if (!(b >= dual->lo && b <= dual->hi && pg_is_finite(all.constant[i])))
      return pg_refuse(error, "b", inside ? "must not make phi overflow" : form->b_message, i);
    all.from[i] = b > dual->lo ? best : -PG_INF;
    all.to[i] = b < dual->hi ? best : PG_INF;
  }
  return true;
}

/* The last minimiser on one side. Where F may be flat it is where the slope stops being zero. */
static pg_real smooth_last_minimizer(const pg_entry *e, pg_real side) {
  const pg_curve *dual = &e->form->dual;
  if ((side < 0 ? dual->lo : dual->hi) == 0)
    return side * PG_INF;
  if (!e->form->may_be_flat && (dual->lo == 0 || dual->hi == 0))
    return -side * PG_INF;
  if (!e->form->may_be_flat)
    return pg_entry_point(e, 0, dual->slopes ? pg_slopes_at(e->h, dual, 0, 0).first : 0);
  pg_real x = pg_entry_point(e, side * FAINTEST_SLOPE, 0);
  return pg_abs(x) < NARROWEST_FLAT ? 0 : x;
}

/* False if the loss is negative somewhere. */
static bool smooth_find_lowest(pg_function *h, const pg_smooth_form *form) {
  const pg_entry e = {h, form, 0, 0, 0, 0, 0};
  const pg_curve *primal = &form->primal;
  pg_real from = smooth_last_minimizer(&e, -1);
  bool is_single = !form->may_be_flat && form->dual.lo != 0 && form->dual.hi != 0;
  pg_real to = is_single ? from : smooth_last_minimizer(&e, 1);
  pg_real best = pg_clamp(0, from, to);
  pg_height lowest = {best == primal->lo ? primal->at_lo : primal->at_hi, 0};
  if (!pg_is_finite(best))
    lowest.value = -(best < 0 ? form->dual.at_lo : form->dual.at_hi);
  else if (best > primal->lo && best < primal->hi)
    lowest = pg_height_at(h, primal, best, 0);
  pg_real rounding = PG_FEW_ROUNDINGS * lowest.magnitude;
  if (!(lowest.value >= -rounding && from <= to && form->dual.lo <= 0 && form->dual.hi >= 0))
    return false;
  const smooth_run r = smooth_run_at(h, form, 0);
  pg_fill(r.n, 0, r.constant);
  pg_fill(r.n, from, r.from);
  pg_fill(r.n, to, r.to);
  r.to[r.n] = lowest.value > rounding ? lowest.value : 0;
  return true;
}

/* Samples the second derivative, at distances from each end, or from 0, that double. */
static bool smooth_seems_convex(const pg_function *h, const pg_curve *curve) {
  pg_real least = 0, most = 0, distance = NEAREST_SAMPLE;
  for (int count = 0; count < CONVEXITY_SAMPLES; count++, distance *= count % 2 ? 1 : 2) {
    pg_real end = count % 2 ? curve->hi : curve->lo, inward = count % 2 ? -distance : distance;
    pg_real t = pg_is_finite(end) ? end + inward : -inward;
    pg_real second = t > curve->lo && t < curve->hi ? pg_slopes_at(h, curve, t, 0).second : 0;
    least = pg_min(second, least);
    most = pg_is_finite(second) && pg_abs(t) < ORDINARY_POINT ? pg_max(second, most) : most;
  }
  return least >= -PG_MANY_ROUNDINGS * most;
}

static bool smooth_prepare(pg_function *h, pg_error *error) {
  const pg_smooth_form form = smooth_form(h);
  if (form.needs_sampling && !smooth_seems_convex(h, form.b_message ? &form.dual : &form.primal))
    return pg_refuse(error, "params", "must keep the function convex", PG_NO_INDEX);
  if (form.b_message)
    return smooth_prepare_data(h, &form, error);
  return smooth_find_lowest(h, &form) ||
         pg_refuse(error, "params", "must not make the loss negative", PG_NO_INDEX);
}

/* A minimiser that depends on the data is found only to rounding, which alone may lift its value
 * above an infimum of 0. */
static void smooth_round_lowest(const pg_function *h, const pg_smooth_form *form) {
  const smooth_run r = smooth_run_at(h, form, 0);
  pg_real best = pg_clamp(0, *r.from, *r.to);
  if (!(best > form->primal.lo && best < form->primal.hi))
    return;
  pg_real slope = pg_slopes_at(h, &form->primal, best, 0).first;
  if (r.lowest <= PG_MANY_ROUNDINGS * pg_abs(best * slope))
    r.to[r.n] = 0;
}

bool pg_prepare_loss(pg_function *h, pg_error *error) {
  const pg_smooth_form form = smooth_form(h);
  if (form.needs_sampling && !smooth_seems_convex(h, &form.primal))
    return pg_refuse(error, "b", "must keep the loss convex", h->row);
  if (!smooth_find_lowest(h, &form))
    return pg_refuse(error, "b", "must not make the loss negative", h->row);
  smooth_round_lowest(h, &form);
  return true;
}

/* phi'(b) - x, where phi'(b) is the minimiser. */
static void divergence_b_slopes(const pg_function *h, const pg_real *x, pg_real *slopes) {
  const pg_smooth_form form = smooth_form(h);
  const smooth_run all = smooth_run_at(h, &form, 0);
  for (size_t i = 0; i < h->size; i++)
    slopes[i] = pg_clamp(x[i], all.from[i], all.to[i]) - x[i];
}

static bool smooth_has_closed_end(const pg_curve *curve) {
  return curve->at_lo < PG_INF || curve->at_hi < PG_INF;
}

static void smooth_install(pg_function *h) {
  h->real_count = SMOOTH_PARTS * pg_fewer(h->size, PG_BATCH) + 1;
  if (PG_HAS_INTERIOR)
    h->cone = pg_smooth_cone;
  h->kernels.value = smooth_value;
  h->kernels.prox = smooth_prox;
  h->kernels.minimizer = smooth_minimizer;
  h->kernels.polar = smooth_polar;
  h->kernels.conjugate = smooth_conjugate;
  h->kernels.derivatives = smooth_slopes;
}

void pg_smooth(pg_function *h, void (*describe)(const pg_function *h, pg_smooth_form *form)) {
  h->smooth = describe;
  const pg_smooth_form form = smooth_form(h);
  smooth_install(h);
  h->kernels.prepare = smooth_prepare;
  if (form.b_message) {
    h->real_count = SMOOTH_PARTS * h->size;
    h->kernels.b_slopes = divergence_b_slopes;
  }
  if (smooth_has_closed_end(&form.primal))
    h->kernels.clip = smooth_clip;
  if (form.b_message ? smooth_has_closed_end(&form.dual) : form.dual.lo == 0 || form.dual.hi == 0)
    h->kernels.clip_dual = smooth_clip_dual;
}

void pg_loss(pg_function *h, void (*describe)(const pg_function *h, pg_smooth_form *form),
             bool may_have_closed_end) {
  h->smooth = describe;
  smooth_install(h);
  h->kernels.clip = may_have_closed_end ? smooth_clip : NULL;
  h->kernels.clip_dual = smooth_clip_dual;
}
