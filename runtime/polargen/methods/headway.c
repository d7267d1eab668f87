#include "polargen/methods/headway.h"

/* How far the multipliers have outgrown the start, from where each step gains less. Walls that
 * touch have no xi, so there y shows it. */
static pg_real growth_since(const pg_barrier *b, const pg_overestimate *start) {
  const pg_problem *p = b->p;
  pg_real growth = 1;
  for (size_t k = 0; k < p->count; k++) {
    const pg_term *t = &p->terms[k];
    if (t->role == PG_LEVEL)
      growth = pg_max(growth, b->point.xi[k] / start->xi[k]);
    else if (t->role == PG_IN_MINIMIZERS && !t->on_x && !p->K.stack)
      growth = pg_max(growth, pg_norm(t->size, b->point.y + t->at) * p->length / start->objective);
  }
  return growth;
}

/* A run is given up when its multipliers have grown by these factors: the first if its steps have
 * also become short. */
enum { GROWTH_IF_SLOW = 10, MOST_GROWTH = 1000 };
#define SHORT_STEP PG_REAL(0.1)

/* It is also given up after this many steps in which nothing has fallen to a share of its best: mu,
 * the excess over sigma, or a cost that is a misfit. mu alone stands still while a tail quantile's
 * fit travels, and rises while xi climbs. */
enum { IDLE_STEPS = 12 };
#define LEVEL_PROGRESS PG_REAL(0.8)
#define FIT_PROGRESS PG_REAL(0.999)

/* No run that succeeds takes more, apart from steps down an exponential, which gain e each. */
enum { MOST_INTERIOR_STEPS = 150 };

static bool has_fallen(pg_real *best, pg_real now, pg_real share) {
  bool fallen = now > 0 && now < share * *best;
  *best = fallen ? now : *best;
  return fallen;
}

static bool still_gains(pg_headway *so_far, const pg_barrier *b, pg_reading now) {
  bool is_fit = !pg_minimizes_f(b->p);
  so_far->total += !(is_fit && 2 * now.objective < so_far->best_misfit);
  bool by_mu = b->has_walls && has_fallen(&so_far->best_mu, b->mu, LEVEL_PROGRESS);
  bool by_misfit = is_fit && has_fallen(&so_far->best_misfit, now.objective, FIT_PROGRESS);
  bool by_excess = has_fallen(&so_far->best_excess, now.excess, LEVEL_PROGRESS);
  so_far->idle = by_mu || by_misfit || by_excess ? 0 : so_far->idle + 1;
  return so_far->idle < IDLE_STEPS && so_far->total < MOST_INTERIOR_STEPS &&
         !(b->has_walls && b->mu < so_far->least_mu);
}

bool pg_is_worth_more_steps(pg_headway *so_far, const pg_barrier *b, const pg_overestimate *start,
                            pg_real step, pg_reading now) {
  return !(growth_since(b, start) > (step < SHORT_STEP ? GROWTH_IF_SLOW : MOST_GROWTH)) &&
         still_gains(so_far, b, now);
}

pg_headway pg_first_headway(const pg_barrier *b) {
  return (pg_headway){PG_EPSILON * PG_EPSILON * b->mu, PG_INF, PG_INF, PG_INF, 0, 0};
}
