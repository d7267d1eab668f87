#include "polargen/functions/gauge.h"

#include "polargen/base/vector.h"

pg_real pg_minimizer_at_zero(const pg_function *h, const pg_prox *at) {
  pg_fill(h->size, 0, at->x);
  pg_fill(h->size, 0, at->slope);
  return 0;
}

pg_real pg_free_unweighted(const pg_function *h, const pg_prox *at) {
  for (size_t i = 0; i < h->size; i++) {
    at->slope[i] = h->weights && h->weights[i] == 0 ? 1 : 0;
    at->x[i] = at->slope[i] > 0 ? at->p[i] : 0;
  }
  return 0;
}

void pg_clip_unweighted(const pg_function *h, pg_real *s) {
  for (size_t i = 0; i < h->size; i++)
    s[i] = h->weights[i] == 0 ? 0 : s[i];
}

#if PG_HAS_CURVED_SETS
void pg_tie_all(const pg_function *h, pg_real *values) {
  pg_fill(h->size, pg_sum(h->size, values) / (pg_real)h->size, values);
}
#endif

bool pg_check_weights(pg_function *h, pg_error *error) {
  if (!h->weights)
    return !h->data_name || pg_refuse(error, h->data_name, "must be set", PG_NO_INDEX);
  for (size_t i = 0; i < h->size; i++)
    if (!(h->weights[i] >= 0 && h->weights[i] < PG_INF))
      return pg_refuse(error, h->data_name ? h->data_name : "weights",
                       "must be finite and not negative", i);
  return true;
}

typedef struct knot_sums {
  pg_real moment, mass;
} knot_sums;

static knot_sums add_knots_from(knot_sums sums, size_t n, const pg_real *knot, const pg_real *mass,
                                pg_real least) {
  pg_real moment = sums.moment, total = sums.mass;
  PG_SIMD_SUM(moment, total)
  for (size_t i = 0; i < n; i++) {
    pg_real counted = knot[i] >= least ? mass[i] : 0;
    moment += counted * knot[i];
    total += counted;
  }
  return (knot_sums){moment, total};
}

static size_t keep_knots_between(size_t n, pg_real *knot, pg_real *mass, pg_real lo, pg_real hi) {
  size_t kept = 0;
  for (size_t i = 0; i < n; i++) {
    pg_real at = knot[i];
    knot[kept] = at;
    mass[kept] = mass[i];
    kept += (size_t)((at > lo) & (at < hi));
  }
  return kept;
}

/* A round that drops under one knot in this many is no longer geometric progress. */
enum { FEW_DROPPED = 8 };

/* Any set of knots gives a lower bound on theta, below which knots can be dropped (Michelot). From
 * a good hint that alone is enough. Where it drops few, a random pivot halves what is left. */
pg_real pg_find_threshold(size_t n, pg_real *knot, pg_real *mass, pg_real total, pg_real hint) {
  knot_sums sure = {0, 0}, sums = add_knots_from(sure, n, knot, mass, hint);
  uint32_t seed = 1;
  pg_real theta = sums.mass > 0 ? (sums.moment - total) / sums.mass : 0;
  n = keep_knots_between(n, knot, mass, pg_max(theta, 0), PG_INF);
  for (;;) {
    sums = add_knots_from(sure, n, knot, mass, 0);
    theta = sums.mass > 0 ? pg_max(0, (sums.moment - total) / sums.mass) : theta;
    size_t before = n;
    n = keep_knots_between(n, knot, mass, theta, PG_INF);
    if (n == before || n == 0)
      return pg_max(0, n == before || sure.mass == 0 ? theta : (sure.moment - total) / sure.mass);
    if (n < before - before / FEW_DROPPED)
      continue;
    seed = seed * 1664525U + 1013904223U; /* a common congruential generator */
    pg_real pivot = knot[(seed >> 4) % n];
    sums = add_knots_from(sure, n, knot, mass, pivot);
    bool above = sums.moment - pivot * sums.mass < total;
    sure = above ? sums : sure;
    n = keep_knots_between(n, knot, mass, above ? 0 : pivot, above ? pivot : PG_INF);
  }
}
