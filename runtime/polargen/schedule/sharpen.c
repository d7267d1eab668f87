#include "polargen/schedule/sharpen.h"

static const pg_block *block_at(const pg_problem *p, size_t row) {
  const pg_block *block = p->K.stack->blocks;
  while (block->at != row)
    block++;
  return block;
}

/* `weight` multiplies the atom's own function, of its rows over its unit. */
static void zero_as_prox(const pg_function *h, pg_real step, pg_real weight, const pg_real *r,
                         const pg_real *y, pg_real *x, pg_real *work) {
  size_t n = h->size;
  pg_real *from = work, *near = work + n;
  if (!(step * weight > 0 && step * weight < PG_INF))
    return;
  pg_add(n, r, step, y, from);
  pg_scale(n, 1 / h->unit, from, from);
  pg_fill(n, 0, near);
  h->kernels.prox(h, &(pg_prox){step * weight / h->unit / h->unit, NULL, from, near, near + n});
  for (size_t j = 0; j < n; j++)
    x[j] = near[j] == 0 ? 0 : x[j];
}

/* A gauge's own weight is its polar, whatever the rules around it make of it. */
static void sharpen_by(const pg_problem *p, const pg_function *h, size_t row, pg_real step, pg_real weight,
                       const pg_point *point, pg_real *work) {
  for (const pg_function *operand = h->operands; operand; operand = operand->next)
    sharpen_by(p, operand, row + operand->at, step, weight * operand->factor, point, work);
  if (h->operands || block_at(p, row)->map_count > 0)
    return;
  pg_real *x = point->x + pg_lead(&p->K);
  if (h->kernels.clip)
    h->kernels.clip(h, x);
  if (!h->sparse)
    return;
  pg_scale(h->size, -1, point->v + row, work);
  if (!h->kernels.conjugate)
    weight = pg_min(h->kernels.polar(h, point->y + row), weight);
  zero_as_prox(h, step, weight, work, point->y + row, x, work + h->size);
}

/* The step is the natural one, which makes f's y as long as its argument. */
void pg_sharpen(const pg_problem *p, const pg_point *point, pg_real *work) {
  const pg_term *f = &p->terms[PG_OBJECTIVE];
  pg_real step = pg_norm(f->size, point->v + f->at) / pg_norm(f->size, point->y + f->at);
  if (pg_is_weighed(f))
    sharpen_by(p, f->h, f->at, step, f->role == PG_COST ? f->weight : point->xi[PG_OBJECTIVE], point, work);
  for (size_t j = pg_lead(&p->K); j < p->n; j++)
    if (pg_abs(point->x[j]) * p->norms[j] <= PG_FEW_ROUNDINGS * p->length)
      point->x[j] = 0;
  pg_enter_sets(p, point->x, work);
  pg_times(&p->K, point->x, point->v);
}
