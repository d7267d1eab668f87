#include "polargen/schedule/start.h"

#include "polargen/schedule/mend.h"

/* No useful fit is this many times as long as c. */
#define LOST_LENGTHS 1000
/* Columns within this share of the polar count as aligned: the root of the default tol, which is
 * how wrong a certified y may be. */
#define ALIGNMENT_SLACK PG_BY_PRECISION(1e-3, 3e-2)
/* A point this many lengths of c along y projects onto the exposed face, and keeps most digits. */
#define EXPOSING_LENGTHS PG_BY_PRECISION(1e4, 100)

void pg_start_at_origin(pg_scheduler *s) {
  const pg_problem *p = s->whole;
  pg_point *latest = &s->latest;
  pg_fill(p->n, 0, latest->x);
  pg_fill(p->m, 0, latest->v);
  pg_fill(p->m, 0, latest->y);
  pg_fill(p->n, 0, latest->s);
  latest->xi = 0;
  s->whole->least = s->part->least =
      p->f->kernels.minimizer(p->f, &(pg_prox){1, NULL, latest->s, latest->x + p->first, s->work});
  pg_real largest = pg_largest(p->n, latest->x);
  if (!pg_is_finite(largest))
    pg_fill(p->n, 0, latest->x);
  else if (largest > 0)
    pg_times(&p->K, latest->x, latest->v);
}

static void offer_first_point(pg_scheduler *s) {
  pg_forget_best(&s->certificate, &s->latest);
  pg_admit_dual(s->whole, &s->latest, s->work);
  pg_certify_latest(s, true);
}

void pg_start_cold(pg_scheduler *s) {
  const pg_problem *p = s->whole;
  pg_real *residual = s->local.v, *nearest = s->work;
  pg_projection onto = {{0, NULL, residual, nearest, nearest + p->m}, nearest + 2 * p->m, false};
  pg_add(p->m, p->c, -1, s->latest.v, residual);
  pg_copy(p->m, residual, nearest);
  pg_project(p->g, p->level, &onto);
  pg_add(p->m, residual, -1, nearest, s->latest.y);
  s->latest.xi = onto.at.theta;
  offer_first_point(s);
}

void pg_start_from_dual(pg_scheduler *s, const pg_real *y) {
  const pg_problem *p = s->whole;
  pg_copy(p->m, y, s->latest.y);
  if (p->K.signs)
    pg_multiply(p->m, p->K.signs, s->latest.y, s->latest.y);
  pg_repair_dual(p, &s->latest, s->work, s->repairs);
  offer_first_point(s);
}

/* A stored product spares a pass over A, but only a fresh one may prove anything. */
bool pg_start_warm(pg_scheduler *s, pg_real intercept, bool same_matrix) {
  const pg_problem *p = s->whole;
  pg_certificate *c = &s->certificate;
  pg_point *latest = &s->latest;
  pg_copy_point(p, &c->best, latest);
  pg_fill(p->first, intercept, latest->x);
  if (p->f->kernels.clip)
    p->f->kernels.clip(p->f, latest->x + p->first);
  pg_times(&p->K, latest->x, latest->v);
  pg_admit_dual(p, latest, s->work);
  pg_forget_best(c, latest);
  s->latest_dual = pg_measure_dual(p, latest, false, s->work);
  pg_real error = pg_min(pg_total_error(p, &c->primal, &s->latest_dual), c->error);
  if (!same_matrix || error <= s->settings.tol)
    pg_certify_latest(s, false);
  if (pg_has_ended(s) || s->latest_dual.bound > p->least)
    return true;
  pg_start_at_origin(s);
  return false;
}

bool pg_start_at_best(pg_scheduler *s) {
  if (!(s->certificate.error < PG_INF))
    return false;
  pg_copy_point(s->whole, &s->certificate.best, &s->latest);
  s->latest_dual = s->certificate.dual;
  return true;
}

void pg_start_over_if_lost(pg_scheduler *s) {
  if (pg_norm(s->whole->m, s->latest.v) < LOST_LENGTHS * s->whole->length)
    return;
  pg_start_at_origin(s);
  s->latest_dual = s->certificate.dual;
}

void pg_align_with_dual(pg_scheduler *s) {
  const pg_problem *p = s->whole;
  pg_real *far = s->local.y, *r = s->work, *y = s->latest.y;
  pg_scale(p->m, 1 + ALIGNMENT_SLACK, y, y);
  pg_scale(p->n, 1 + ALIGNMENT_SLACK, s->latest.s, s->latest.s);
  pg_projection onto = {{0, NULL, far, r, r + p->m}, r + 2 * p->m, false};
  pg_real reach = EXPOSING_LENGTHS * p->length / pg_norm(p->m, y);
  if (!(reach < PG_INF))
    return;
  pg_add(p->m, p->c, reach, y, far);
  pg_copy(p->m, p->c, r);
  pg_project(p->g, p->level, &onto);
  pg_add(p->m, p->c, -1, r, s->latest.v);
}
