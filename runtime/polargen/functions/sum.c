/* The conjugate of the sum is the sum of the conjugates, and its polar the greatest of the polars.
 */
#include "polargen/functions/sum.h"

#include "polargen/base/vector.h"
#include "polargen/cones/operand_cones.h"
#include "polargen/functions/operands.h"

static pg_real sum_value(const pg_function *h, const pg_real *x) {
  pg_real sum = 0;
  for (const pg_function *operand = h->operands; operand; operand = operand->next)
    sum += operand->factor * operand->kernels.value(operand, pg_operand_argument(h, operand, x));
  return sum;
}

static pg_real sum_prox(const pg_function *h, const pg_prox *at) {
  pg_real sum = 0;
  for (const pg_function *operand = h->operands; operand; operand = operand->next)
    sum += pg_move_operand(h, operand, at, false);
  return sum;
}

static pg_real sum_polar(const pg_function *h, const pg_real *s) {
  pg_real largest = 0;
  for (const pg_function *operand = h->operands; operand && largest >= 0; operand = operand->next)
    largest = pg_max(largest, pg_operand_polar(operand, s));
  return largest;
}

static pg_real sum_conjugate(const pg_function *h, const pg_real *s) {
  pg_real sum = 0;
  for (const pg_function *operand = h->operands; operand; operand = operand->next) {
    if (!operand->kernels.conjugate)
      continue;
    pg_scale(operand->size, operand->unit / operand->factor, s + operand->at, h->reals);
    sum += operand->factor * operand->kernels.conjugate(operand, h->reals);
  }
  return sum;
}

void pg_sum_rule(pg_function *h) {
  h->kernels = (pg_kernels){.value = sum_value, .prox = sum_prox, .polar = sum_polar};
  pg_install_operand_kernels(h);
  for (const pg_function *operand = h->operands; operand; operand = operand->next)
    if (operand->kernels.conjugate)
      h->kernels.conjugate = sum_conjugate;
  if (PG_HAS_INTERIOR)
    h->cone = pg_operands_have_cones(h) ? pg_stacked_cone : NULL;
  h->real_count = h->size;
}
