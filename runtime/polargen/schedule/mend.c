#include "polargen/schedule/mend.h"

#if PG_HAS_REPAIRS
void pg_measure_room(const pg_problem *p, const pg_point *point, pg_real *room) {
  const pg_real *y = point->y;
  for (size_t i = 0; i < p->m; i++)
    room[i] = pg_abs(y[i]);
  if (PG_HAS_OUTLIERS && p->far.count > 0) {
    const pg_function *g = p->terms[PG_MISFIT].h;
    pg_real xi = pg_xi_to_pin(p, point);
    for (size_t i = 0; i < g->size; i++) {
      pg_real wall = xi * pg_abs(p->far.slopes[y[i] > 0]) * (g->weights ? g->weights[i] : 1);
      room[i] = pg_max(0, pg_min(wall - room[i], room[i]));
    }
  }
}
#endif

void pg_clip_multipliers(const pg_problem *p, const pg_point *point, pg_real *work) {
  (void)work;
  for (const pg_term *t = p->terms; t < p->terms + p->count; t++) {
    pg_real *y = point->y + t->at;
    if (PG_HAS_STACK && !t->on_x && t->role == PG_IN_DOMAIN) {
      pg_support_of_set(p, t, PG_DOMAIN, point, work, work + t->size);
      pg_add(t->size, y, -1, work, y);
    } else if (!t->on_x && t->h->kernels.clip_dual) {
      t->h->kernels.clip_dual(t->h, y);
    }
  }
}

#if PG_HAS_INTERCEPT
/* Only the misfit's rows have one. */
static void cancel_intercept(const pg_problem *p, const pg_point *point, size_t j, pg_real *work) {
  const pg_function *g = p->terms[PG_MISFIT].h;
  size_t m = g->size;
  pg_real *y = point->y, *column = work, *room = work + m;
  pg_copy_column(&p->K, j, 0, m, column);
  pg_measure_room(p, point, room);
  if (PG_HAS_WIDTH && p->K.stack && p->K.a->width > 1 &&
      g->kernels.tie) /* so that a complex map keeps them orthogonal */
    g->kernels.tie(g, room);
  pg_multiply(m, column, room, room);
  pg_real total = pg_dot(m, column, room);
  pg_add(m, y, total > 0 ? -pg_dot(m, column, y) / total : 0, room, y);
  if (g->kernels.clip_dual && g->kernels.tie)
    g->kernels.clip_dual(g, y);
}
#endif

void pg_admit_dual(const pg_problem *p, const pg_point *point, pg_real *work) {
  pg_clip_multipliers(p, point, work);
  if (PG_HAS_OUTLIERS && p->far.count > 0)
    pg_pin(&p->far, p->terms[PG_MISFIT].h, p->c, pg_xi_to_pin(p, point), point->y);
  if (PG_HAS_INTERCEPT)
    for (size_t j = 0; j < pg_lead(&p->K); j++)
      cancel_intercept(p, point, j, work);
}
