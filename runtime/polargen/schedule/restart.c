#include "polargen/schedule/restart.h"

#include "polargen/schedule/repair.h"
#include "polargen/schedule/start.h"

/* No useful fit is this many times as long as c. */
#define LOST_LENGTHS 1000

bool pg_start_at_best(pg_scheduler *s) {
  if (!(s->certificate.error < PG_INF))
    return false;
  pg_copy_point(s->whole, &s->certificate.best, &s->latest);
  s->latest_dual = s->certificate.dual;
  return true;
}

void pg_return_to_best_y(pg_scheduler *s) {
  pg_scale_dual(s->whole, 1, &s->certificate.best, &s->latest);
}

void pg_start_over_if_lost(pg_scheduler *s) {
  if (pg_norm(s->whole->m, s->latest.v) < LOST_LENGTHS * s->whole->length)
    return;
  pg_start_at_origin(s);
  s->latest_dual = s->certificate.dual;
}

#if PG_HAS_NEWTON
/* Columns within this share of the polar count as aligned: the root of the default tol, which is
 * how wrong a certified y may be. */
#define ALIGNMENT_SLACK PG_BY_PRECISION(1e-3, 3e-2)
/* A point this many lengths of c along y projects onto the exposed face, and keeps most digits. */
#define EXPOSING_LENGTHS PG_BY_PRECISION(1e4, 100)

void pg_start_from_dual(pg_scheduler *s, const pg_real *y) {
  const pg_problem *p = s->whole;
  pg_forget_best(&s->certificate, &s->latest);
  pg_copy(p->m, y, s->latest.y);
  if (p->K.signs)
    pg_multiply(p->m, p->K.signs, s->latest.y, s->latest.y);
  pg_repair_dual(p, &s->latest, s->work, s->repairs);
  pg_admit_dual(p, &s->latest, s->work);
  pg_certify_latest(s, true);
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
  pg_prox_of_term(&p->terms[PG_MISFIT], reach, &onto);
  pg_add(p->m, p->c, -1, r, s->latest.v);
}
#endif
