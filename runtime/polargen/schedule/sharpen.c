#include "polargen/schedule/sharpen.h"

/* `weight` multiplies the block's own function, of its rows over its unit. A gauge's is no more
 * than its polar, which it falls under where another operand is the larger. */
static void zero_as_prox(const pg_block *block, pg_real step, pg_real weight, const pg_point *point,
                         pg_real *x, pg_real *work) {
  const pg_function *h = block->h;
  const pg_real *y = point->y + block->at;
  size_t n = h->size;
  pg_real *from = work, *near = work + n;
  if (!h->kernels.conjugate)
    weight = pg_min(h->kernels.polar(h, y), weight);
  if (!(step * weight > 0 && step * weight < PG_INF))
    return;
  for (size_t j = 0; j < n; j++)
    from[j] = (step * y[j] - point->v[block->at + j]) / h->unit;
  pg_fill(n, 0, near);
  h->kernels.prox(h, &(pg_prox){step * weight / h->unit / h->unit, NULL, from, near, near + n});
  for (size_t j = 0; j < n; j++)
    x[j] = near[j] == 0 ? 0 : x[j];
}

/* The step is the natural one, which makes f's y as long as its argument. */
void pg_sharpen(const pg_problem *p, const pg_point *point, pg_real *work) {
  const pg_term *f = &p->terms[PG_OBJECTIVE];
  const pg_stack *stack = p->K.stack;
  pg_real *x = point->x + pg_lead(&p->K),
          xi = f->role == PG_COST ? f->weight : point->xi[PG_OBJECTIVE];
  pg_real step = pg_norm(f->size, point->v + f->at) / pg_norm(f->size, point->y + f->at);
  for (const pg_block *b = stack->blocks; b < stack->blocks + stack->count; b++) {
    if (b->at - f->at >= f->size || b->map_count > 0)
      continue;
    if (b->h->kernels.clip)
      b->h->kernels.clip(b->h, x);
    if (b->h->sparse && pg_is_weighed(f))
      zero_as_prox(b, step, b->h == f->h ? xi : xi * b->h->factor, point, x, work);
  }
  for (size_t j = pg_lead(&p->K); j < p->n; j++)
    if (pg_abs(point->x[j]) * p->norms[j] <= PG_FEW_ROUNDINGS * p->length)
      point->x[j] = 0;
  pg_enter_sets(p, point->x, work);
  pg_times(&p->K, point->x, point->v);
}
