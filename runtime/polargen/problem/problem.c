#include "polargen/problem/problem.h"

pg_point pg_take_point(pg_arena *arena, size_t m, size_t n) {
  pg_point point = {.x = pg_take(arena, n)};
  point.v = pg_take(arena, m);
  point.y = pg_take(arena, m);
  point.s = pg_take(arena, n);
  return point;
}

void pg_copy_point(const pg_problem *p, const pg_point *from, pg_point *to) {
  pg_copy(p->n, from->x, to->x);
  pg_copy(p->m, from->v, to->v);
  pg_scale_dual(p, 1, from, to);
}

void pg_scale_dual(const pg_problem *p, pg_real scale, const pg_point *from, pg_point *to) {
  pg_scale(p->m, scale, from->y, to->y);
  pg_scale(p->n, scale, from->s, to->s);
  pg_scale(p->count, scale, from->xi, to->xi);
}

void pg_clear_dual(const pg_problem *p, pg_point *point) {
  pg_fill(p->m, 0, point->y);
  pg_fill(p->n, 0, point->s);
  pg_fill(p->count, 0, point->xi);
}

const pg_real *pg_argument_of(const pg_problem *p, const pg_term *t, const pg_point *point,
                              pg_real *room) {
  if (t->on_x)
    return point->x + t->at;
  pg_add(t->size, p->c + t->at, -1, point->v + t->at, room);
  return room;
}

pg_real pg_least_cost(const pg_problem *p) {
  pg_real least = 0;
  for (const pg_term *t = p->terms; t < p->terms + p->count; t++)
    least += t->role == PG_COST ? t->weight * t->least : 0;
  return least;
}

pg_projection pg_part_of_proxes(const pg_problem *p, size_t k, const pg_proxes *w) {
  size_t at = p->terms[k].at;
  return (pg_projection){
      {w->theta[k], w->on_x ? p->metric + at : NULL, w->from + at, w->to + at, w->slope + at},
      w->border + at,
      false};
}

void pg_prox_one(const pg_problem *p, size_t k, pg_real step, pg_proxes *w) {
  pg_projection onto = pg_part_of_proxes(p, k, w);
  pg_prox_of_term(&p->terms[k], step, &onto);
  w->theta[k] = onto.at.theta;
  w->rotated[k] = onto.rotated;
}

void pg_prox_all(const pg_problem *p, pg_real step, pg_proxes *w) {
  for (size_t k = 0; k < p->count; k++)
    if (p->terms[k].on_x == w->on_x)
      pg_prox_one(p, k, step, w);
}

bool pg_enter_sets(const pg_problem *p, pg_real *x, pg_real *work) {
  bool moved = false;
  for (const pg_term *t = p->terms; t < p->terms + p->count; t++) {
    if (!t->on_x || !pg_is_set(t) || (t->role == PG_IN_DOMAIN && !pg_is_box(t->h, PG_DOMAIN)))
      continue;
    pg_copy(t->size, x + t->at, work);
    pg_project_extreme(t->h, pg_set_of(t), &(pg_prox){1, NULL, work, x + t->at, work + t->size});
    for (size_t j = 0; j < t->size; j++)
      moved = moved || work[j] != x[t->at + j];
  }
  return moved;
}

#if PG_HAS_WORKING_SET
pg_real pg_kernels_cost(const pg_problem *p) {
  pg_real cost = 0;
  for (const pg_term *t = p->terms; t < p->terms + p->count; t++)
    cost += t->h ? pg_kernel_cost(t->h) : 0;
  return cost;
}

/* Beside its products, a first-order step has searches, passes over its vectors, and calls. */
enum { PROXES_IN_STEP = 3, PASSES_IN_STEP = 10, COST_OF_CALLS = 2000 };

/* A misfit that is the 2-norm needs no search. */
pg_real pg_step_cost(const pg_problem *p) {
  const pg_function *g = p->terms[PG_MISFIT].h;
  pg_real searches = PROXES_IN_STEP * (pg_kernels_cost(p) - (g->radial ? pg_kernel_cost(g) : 0));
  return 2 * pg_product_cost(&p->K) + searches + PASSES_IN_STEP * (pg_real)(p->m + p->n) +
         COST_OF_CALLS;
}
#endif

pg_real pg_length_of(const pg_problem *p, const pg_real *x) {
  pg_real sum = 0;
  PG_SIMD_SUM(sum)
  for (size_t j = 0; j < p->n; j++)
    sum += x[j] * x[j] / p->metric[j];
  return pg_sqrt(sum);
}

#if PG_HAS_SYSTEM
pg_real pg_dual_length_of(const pg_problem *p, const pg_real *s) {
  pg_real sum = 0;
  for (size_t j = 0; j < p->n; j++)
    sum += p->metric[j] * s[j] * s[j];
  return pg_sqrt(sum);
}
#endif
