#include "polargen/schedule/state.h"

#include "polargen/schedule/mend.h"
#include "polargen/schedule/repair.h"
#include "polargen/schedule/sharpen.h"

void pg_take_scheduler(pg_scheduler *s, pg_problem *whole, pg_problem *part, bool repairs,
                       pg_arena *arena) {
  size_t m = whole->m, n = whole->n;
  s->whole = whole;
  s->part = part;
  s->latest = pg_take_point(arena, m, n);
  s->local = part == whole ? s->latest : pg_take_point(arena, m, n);
  s->work = pg_take(arena, pg_work_entries(whole));
  s->repairs.reals = pg_take(arena, repairs ? pg_size_sum(pg_size_product(2, m), n) : 0);
  pg_take_certificate(&s->certificate, whole, s->work, arena);
}

void pg_begin_counting(pg_scheduler *s, const pg_settings *settings) {
  s->settings = *settings;
  s->iterations = s->newton_steps = 0;
}

void pg_begin_judging(pg_scheduler *s, pg_units units) {
  pg_open_certificate(&s->certificate, s->settings.tol);
  s->units = units;
  s->stopped = s->chasing = false;
  s->reason = PG_NUMERICAL_ERROR;
  s->ending = (pg_ending){false, false, false};
}

void pg_stop(pg_scheduler *s, pg_status reason) {
  if (pg_has_ended(s))
    return;
  s->stopped = true;
  s->reason = reason == PG_OPTIMAL || reason == PG_INFEASIBLE ? PG_NUMERICAL_ERROR : reason;
}

void pg_spread_x(const pg_scheduler *s, const pg_real *x, pg_real *whole_x) {
  if (PG_HAS_WORKING_SET && s->part->K.columns) {
    pg_fill(s->whole->n, 0, whole_x);
    for (size_t j = 0; j < s->part->n; j++)
      whole_x[pg_index_in_whole(&s->part->K, j)] = x[j];
  } else {
    pg_copy(s->whole->n, x, whole_x);
  }
}

pg_dual pg_adopt_point(pg_scheduler *s, const pg_point *point, bool close) {
  const pg_problem *part = s->part;
  pg_point mended = *point;
  mended.y = s->latest.y;
  pg_spread_x(s, point->x, s->latest.x);
  pg_copy(part->m, point->v, s->latest.v);
  pg_copy(part->m, point->y, s->latest.y);
  pg_copy(part->count, point->xi, s->latest.xi);
  if (PG_HAS_STACK && close && !part->terms[PG_OBJECTIVE].on_x)
    pg_sharpen(part, &s->latest, s->work);
  pg_admit_dual(part, &mended, s->work);
  bool is_repaired = false;
  (void)close;
  if (PG_HAS_REPAIRS && pg_wants_repair(part, close)) {
    mended.s = s->local.s;
    pg_repair_dual(part, &mended, s->work, s->repairs);
    is_repaired = true;
  }
  pg_dual dual = pg_measure_dual(part, &mended, false, s->work);
  dual.exact = dual.exact && is_repaired; /* otherwise s is that of y before it was admitted */
  return dual;
}

/* sigma is cheap when a change of 1% in it moves the optimum by less than this times 1%. */
#define CHEAP_SIGMA PG_REAL(1e-3)
/* Aiming lower then costs at most tol over this, which leaves nearly all of tol for the gap, */
#define TOL_OVER_COST 50
/* and takes at most this share of sigma, over which its price is still roughly known. */
#define LARGEST_MARGIN PG_REAL(0.25)

/* Where sigma is cheap, meeting it to tol would be the hardest part of the task, and aiming a
 * little lower gives up next to nothing. */
static void choose_aims(pg_scheduler *s) {
  const pg_dual *best = &s->certificate.dual;
  for (size_t k = 0; k < s->whole->count; k++) {
    pg_term *t = &s->whole->terms[k];
    pg_real worth = t->sigma * best->xi[k] / best->bound;
    /* Where other constraints prove most of the bound, the best y may not know this one's price. */
    if (PG_HAS_STACK && s->whole->K.stack)
      worth = pg_max(t->sigma * s->latest_dual.xi[k] * s->latest_dual.scale / best->bound, worth);
    if (t->role != PG_LEVEL || !(worth > 0))
      continue;
    pg_real margin = worth < CHEAP_SIGMA ? s->settings.tol / TOL_OVER_COST / worth : 0;
    s->part->terms[k].aim = t->aim = t->sigma * (1 - pg_min(margin, LARGEST_MARGIN));
  }
}

/* At a larger error, xi may still be far from its final value. */
#define PLAIN_ERROR PG_REAL(0.1)

/* The best pair is as good as the misfit's rounding allows, and that is not good enough. No other
 * pair would do better, since all near the optimum have much the same xi. */
static bool is_beyond_rounding(const pg_certificate *c) {
  pg_real floor = pg_rounding_of_levels(c->p, &c->dual) / c->dual.bound;
  return floor > 2 * c->tol && c->error <= pg_min(2 * floor, PLAIN_ERROR);
}

void pg_certify_latest(pg_scheduler *s, bool search) {
  s->latest_dual = pg_certify(&s->certificate, &s->latest, search);
  s->timing.effort = 0;
  if (is_beyond_rounding(&s->certificate))
    pg_stop(s, PG_NUMERICAL_ERROR);
  if (!s->certificate.closed && !s->is_fitting)
    choose_aims(s);
}
