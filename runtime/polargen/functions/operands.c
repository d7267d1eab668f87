#include "polargen/functions/operands.h"

#include "polargen/base/vector.h"
#include "polargen/convex/level.h"

const pg_real *pg_operand_argument(const pg_function *h, const pg_function *operand,
                                   const pg_real *x) {
  if (operand->unit == 1)
    return x + operand->at;
  pg_real *copy = h->reals + h->real_count - h->size;
  pg_scale(operand->size, 1 / operand->unit, x + operand->at, copy);
  return copy;
}

/* A unit is a power of 2, so an entry that lies at a kink stays there. */
static void rescale_operand(const pg_function *operand, pg_real by, pg_real *x) {
  if (by != 1)
    pg_scale(operand->size, by, x, x);
}

pg_real pg_move_operand(const pg_function *h, const pg_function *operand, const pg_prox *at,
                        bool to_minimizer) {
  const pg_real unit = operand->unit;
  const pg_prox own = {
      at->theta * operand->factor / unit / unit, at->metric ? at->metric + operand->at : NULL,
      pg_operand_argument(h, operand, at->p), at->x + operand->at, at->slope + operand->at};
  rescale_operand(operand, 1 / unit, own.x);
  pg_real value =
      (to_minimizer ? operand->kernels.minimizer : operand->kernels.prox)(operand, &own);
  rescale_operand(operand, unit, own.x);
  return operand->factor * value;
}

static pg_real operands_minimizer(const pg_function *h, const pg_prox *at) {
  pg_real least = 0;
  for (const pg_function *operand = h->operands; operand; operand = operand->next)
    least += pg_move_operand(h, operand, at, true);
  return least;
}

static void operands_rotate(const pg_function *h, pg_real *v, bool back) {
  for (const pg_function *operand = h->operands; operand; operand = operand->next)
    if (operand->kernels.rotate)
      operand->kernels.rotate(operand, v + operand->at, back);
}

static void operands_clip(const pg_function *h, pg_real *x) {
  for (const pg_function *operand = h->operands; operand; operand = operand->next) {
    if (!operand->kernels.clip)
      continue;
    rescale_operand(operand, 1 / operand->unit, x + operand->at);
    operand->kernels.clip(operand, x + operand->at);
    rescale_operand(operand, operand->unit, x + operand->at);
  }
}

static void operands_clip_dual(const pg_function *h, pg_real *s) {
  for (const pg_function *operand = h->operands; operand; operand = operand->next)
    if (operand->kernels.clip_dual)
      operand->kernels.clip_dual(operand, s + operand->at);
}

static void operands_tie(const pg_function *h, pg_real *values) {
  for (const pg_function *operand = h->operands; operand; operand = operand->next)
    if (operand->kernels.tie)
      operand->kernels.tie(operand, values + operand->at);
}

void pg_install_operand_kernels(pg_function *h) {
  pg_kernels *own = &h->kernels;
  own->minimizer = operands_minimizer;
  for (const pg_function *operand = h->operands; operand; operand = operand->next) {
    const pg_kernels *its = &operand->kernels;
    own->rotate = its->rotate ? operands_rotate : own->rotate;
    own->clip = its->clip ? operands_clip : own->clip;
    own->clip_dual = its->clip_dual ? operands_clip_dual : own->clip_dual;
    own->tie = its->tie ? operands_tie : own->tie;
    h->has_curved[PG_DOMAIN] |= !pg_is_box(operand, PG_DOMAIN);
    h->has_curved[PG_MINIMIZERS] |= !pg_is_box(operand, PG_MINIMIZERS);
    h->effort += pg_kernel_cost(operand) / PG_COST_OF_PROX / (pg_real)h->size;
  }
}
