#include "polargen/recovery.h"

#include "polargen/fit.h"
#include "polargen/strategy.h"

/* The constraint's alignment condition puts the residual on the face of g's level set that y
 * exposes. The latest v becomes the fit that x is to reach. */
static void aim_at_aligned_residual(pg_monitor *monitor) {
  const pg_problem *p = monitor->whole;
  pg_real *far = monitor->local.y, *r = monitor->work, *y = monitor->latest.y;
  pg_projection onto = {{0, NULL, far, r, r + p->m}, r + 2 * p->m, false};
  pg_real reach = PG_BY_PRECISION(1e4, 100) * p->length / pg_norm(p->m, y);
  if (!(reach < PG_INF))
    return;
  pg_add(p->m, p->c, reach, y, far);
  pg_copy(p->m, p->c, r);
  pg_project(p->g, p->level, &onto);
  pg_add(p->m, p->c, -1, r, monitor->latest.v);
}

/* With y a little longer, the prox of f uses just the aligned columns, and Newton's first step is
 * the least-squares problem of the paper on them. */
void pg_run_recovery(pg_stages *st) {
  pg_monitor *monitor = &st->monitor;
  const pg_problem *whole = monitor->whole;
  const pg_real slack = PG_BY_PRECISION(1e-3, 3e-2);
  pg_try_empty_model(st);
  if (monitor->finished)
    return;
  pg_scale(whole->m, 1 + slack, monitor->latest.y, monitor->latest.y);
  pg_scale(whole->n, 1 + slack, monitor->latest.s, monitor->latest.s);
  pg_choose_columns(&st->set, &monitor->latest, whole->f->size - whole->f->size / 3, false, 1,
                    st->scratch);
  aim_at_aligned_residual(monitor);
  pg_run_newton(st, true, 12);
  pg_finish_surely(st);
}
