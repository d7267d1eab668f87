#include "polargen/methods/weight_search.h"

/* The error must be this share of a change in the weight for a secant to mean anything. */
#define SECANT_ACCURACY PG_REAL(0.2)
/* Within this error the level is nearly linear on the support, and within the second a change of
 * the weight leaves the support alone. */
#define NEAR_LEVEL PG_REAL(0.15)
#define AT_LEVEL PG_REAL(1e-3)
/* On the way down, a point need only show which columns come next. */
#define ERROR_AT_FLOOR PG_REAL(0.1)

/* No secant is trusted to change the rate by more. One that is too high only shortens the steps. */
enum { RATE_FALL = 4, RATE_RISE = 100 };

/* On one face f falls in proportion to the weight, and the misfit rises with its square. */
static pg_real wanted_weight(const pg_weight_search *w) {
  const pg_term *g = w->g, *f = w->q->f;
  pg_real weight = w->q->weight, misfit = w->misfit - w->q->gain;
  pg_real wanted = f->weight, aim = g->h->radial ? g->aim * g->aim / 2 : g->aim;
  if (!pg_is_weighed(f))
    return weight;
  if (g->role == PG_LEVEL) {
    wanted = pg_sqrt(pg_max(0, weight * weight + 2 * (aim - misfit) / w->rate));
  } else if (f->role == PG_LEVEL) {
    wanted = weight + (pg_f_of_sweeps(w->q) - f->aim) / w->rate;
  } else if (PG_HAS_RADIAL && g->h->radial) {
    /* Newton's step for weight = f->weight |r| */
    pg_real length = pg_sqrt(pg_max(0, 2 * misfit)), slope = f->weight * w->rate * weight / length;
    wanted = weight + (f->weight * length - weight) / pg_max(1 - slope, SECANT_ACCURACY);
  }
  return pg_clamp(wanted, pg_max(w->floor, PG_WEIGHT_STRIDE * weight), weight / PG_WEIGHT_STRIDE);
}

pg_real pg_weight_miss(const pg_weight_search *w) {
  return pg_abs(wanted_weight(w) / w->q->weight - 1);
}

/* Near a level, the weight comes as its multiplier. Returns the error after the move. */
static pg_real move_weight(pg_weight_search *w, pg_real error, pg_real goal) {
  pg_sweeps *q = w->q;
  pg_real before = pg_f_of_sweeps(q), weight = q->weight, wanted = wanted_weight(w), after;
  pg_real miss = pg_weight_miss(w), worst = pg_max(miss, error);
  bool has_level = !w->is_descending && (q->f->role == PG_LEVEL || w->g->role == PG_LEVEL);
  q->has_turned = q->has_turned || miss > AT_LEVEL;
  if (has_level && worst < NEAR_LEVEL && pg_slide(q, w->rate * (weight - wanted), worst, goal)) {
    after = pg_sweep(q, PG_INF);
  } else if (error > SECANT_ACCURACY * miss) {
    goal = has_level ? pg_min(error, NEAR_LEVEL) / 2 : goal;
    return pg_sweep(q, pg_max(SECANT_ACCURACY * miss, goal));
  } else {
    q->weight = wanted;
    after = pg_sweep(q, SECANT_ACCURACY * miss);
  }
  pg_real change = q->weight - weight, secant = (before - pg_f_of_sweeps(q)) / change;
  if (SECANT_ACCURACY * pg_abs(change) >= pg_max(pg_max(error, after), PG_MANY_ROUNDINGS) * weight)
    w->rate = pg_clamp(secant, w->rate / RATE_FALL, w->rate * RATE_RISE);
  return after;
}

void pg_search_for_weight(pg_weight_search *w, pg_real error, pg_real goal) {
  for (;;) {
    w->is_descending = wanted_weight(w) <= w->floor;
    pg_real own = w->is_descending ? ERROR_AT_FLOOR : goal;
    if (!(error > own || pg_weight_miss(w) > pg_max(own, PG_FEW_ROUNDINGS)) || !pg_may_sweep(w->q))
      return;
    error = move_weight(w, error, own);
  }
}
