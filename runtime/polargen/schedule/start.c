#include "polargen/schedule/start.h"

#include "polargen/schedule/mend.h"

/* A prox that takes about this share of a function's value away shows its slope. */
#define SHARE_FOR_SLOPE PG_REAL(0.01)

void pg_start_at_origin(pg_scheduler *s) {
  const pg_problem *p = s->whole;
  const pg_term *f = &p->terms[PG_OBJECTIVE];
  pg_point *latest = &s->latest;
  pg_fill(p->n, 0, latest->x);
  pg_fill(p->m, 0, latest->v);
  pg_clear_dual(p, latest);
  if (f->on_x)
    f->h->kernels.minimizer(f->h, &(pg_prox){1, NULL, latest->s, latest->x + f->at, s->work});
  if (!pg_is_finite(pg_largest(p->n, latest->x)))
    pg_fill(p->n, 0, latest->x);
  pg_enter_sets(p, latest->x, s->work);
  if (pg_largest(p->n, latest->x) > 0)
    pg_times(&p->K, latest->x, latest->v);
}

/* The term's y points from its set to its argument. A cost's is a slope there. */
static void point_away(pg_scheduler *s, size_t k) {
  const pg_problem *p = s->whole;
  const pg_term *t = &p->terms[k];
  pg_real *r = s->work + 3 * t->size, *nearest = s->work, *y = s->latest.y + t->at, step = 1;
  pg_projection onto = {{0, NULL, r, nearest, nearest + t->size}, nearest + 2 * t->size, false};
  pg_argument_of(p, t, &s->latest, r);
  pg_copy(t->size, r, nearest);
  if (t->role == PG_COST) {
    pg_real length = k == PG_MISFIT ? p->length : pg_norm(t->size, r);
    step =
        SHARE_FOR_SLOPE * length * length / (t->h->kernels.value(t->h, r) - t->least) / t->weight;
    step = step > 0 && step < PG_INF ? step : p->length * p->length;
  }
  pg_prox_of_term(t, step, &onto);
  pg_add(t->size, r, -1, nearest, y);
  pg_scale(t->size, 1 / step, y, y);
  s->latest.xi[k] = onto.at.theta / step;
}

#if PG_HAS_STACK
/* An f with rows of its own gives no bound until its y is nearly right, and so no scale. One
 * step of steepest descent on the other rows gives an x of the right size, and that gives one. */
static void descend_for_scale(pg_scheduler *s) {
  const pg_problem *p = s->whole;
  const pg_term *f = &p->terms[PG_OBJECTIVE];
  pg_point *latest = &s->latest;
  pg_real *dx = s->local.x, *dv = s->local.v, pull = pg_dot(p->m, latest->y, latest->y);
  pg_transposed_times(&p->K, latest->y, dx);
  pg_multiply(p->n, p->metric, dx, dx);
  pg_times(&p->K, dx, dv);
  pg_fill(f->size, 0, dv + f->at);
  pg_real step = p->length / pg_sqrt(pull) * pg_dot(p->m, latest->y, dv) / pg_dot(p->m, dv, dv);
  if (!(step > 0 && step < PG_INF))
    return;
  pg_add(p->n, latest->x, step, dx, latest->x);
  pg_enter_sets(p, latest->x, s->work);
  pg_times(&p->K, latest->x, latest->v);
  pg_real ratio = pg_measure_primal(p, latest, s->work).objective / pg_sqrt(pull) / p->length;
  if (pg_minimizes_f(p) && ratio > 0 && ratio < PG_INF) {
    pg_scale_dual(p, ratio, latest, latest);
    point_away(s, PG_OBJECTIVE);
  }
}
#endif

#if PG_HAS_SWEEPS
bool pg_start_along_slope(pg_scheduler *s) {
  const pg_problem *p = s->whole;
  const pg_term *t = &p->terms[PG_MISFIT];
  pg_point *latest = &s->latest;
  if (!t->h->kernels.derivatives || t->h->kernels.clip || !pg_is_weighed(t))
    return false;
  t->h->kernels.derivatives(t->h, pg_argument_of(p, t, latest, s->work), latest->y, s->work + p->m);
  if (!(pg_dot(p->m, latest->y, latest->y) < PG_INF))
    return false;
  latest->xi[PG_MISFIT] = 1;
  pg_forget_best(&s->certificate, latest);
  pg_admit_dual(p, latest, s->work);
  pg_certify_latest(s, true);
  return true;
}
#endif

void pg_start_cold(pg_scheduler *s) {
  const pg_problem *p = s->whole;
  pg_forget_best(&s->certificate, &s->latest);
  for (size_t k = 0; k < p->count; k++)
    if (!p->terms[k].on_x && k != PG_OBJECTIVE)
      point_away(s, k);
  if (PG_HAS_STACK && !p->terms[PG_OBJECTIVE].on_x)
    descend_for_scale(s);
  pg_admit_dual(p, &s->latest, s->work);
  pg_certify_latest(s, true);
}

/* Moves the latest v by as much as x has moved from that point. A product skips zeros. */
static void follow_with_fit(pg_scheduler *s, const pg_point *from) {
  const pg_problem *p = s->whole;
  pg_real *dx = s->work, *dv = s->work + p->n;
  pg_add(p->n, s->latest.x, -1, from->x, dx);
  if (pg_largest(p->n, dx) == 0)
    return;
  pg_times(&p->K, dx, dv);
  pg_add(p->m, from->v, 1, dv, s->latest.v);
}

/* A stored product spares a pass over A, but only a fresh one may prove anything. The last answer's
 * multipliers may be those of another form, in which the other term had a weight of 1. */
bool pg_start_warm(pg_scheduler *s, const pg_real *intercept, bool same_matrix) {
  const pg_problem *p = s->whole;
  const pg_term *f = &p->terms[PG_OBJECTIVE];
  pg_certificate *c = &s->certificate;
  pg_point *latest = &s->latest;
  pg_real unit = c->best.xi[pg_minimizes_f(p) ? PG_OBJECTIVE : PG_MISFIT];
  pg_copy_point(p, &c->best, latest);
  pg_scale_dual(p, unit > 0 && unit < PG_INF ? 1 / unit : 1, latest, latest);
  pg_copy(pg_lead(&p->K), intercept, latest->x);
  if (f->on_x && f->h->kernels.clip)
    f->h->kernels.clip(f->h, latest->x + f->at);
  pg_enter_sets(p, latest->x, s->work);
  if (same_matrix)
    follow_with_fit(s, &c->best);
  else
    pg_times(&p->K, latest->x, latest->v);
  pg_admit_dual(p, latest, s->work);
  pg_forget_best(c, latest);
  s->latest_dual = pg_measure_dual(p, latest, false, s->work);
  pg_real error = pg_min(pg_total_error(p, &c->primal, &s->latest_dual), c->error);
  if (!same_matrix || error <= s->settings.tol)
    pg_certify_latest(s, false);
  if (pg_has_ended(s) || s->latest_dual.bound > pg_least_cost(p))
    return true;
  pg_start_at_origin(s);
  return false;
}
