/* A level set is the product of the operands', and the polar is the sum of theirs. The derivatives
 * that the kernels give leave out how the operands' levels move together, which has rank one. */
#include "polargen/functions/larger.h"

#include "polargen/base/arena.h"
#include "polargen/base/search.h"
#include "polargen/base/vector.h"
#include "polargen/cones/larger_cone.h"
#include "polargen/convex/groups.h"
#include "polargen/convex/level.h"
#include "polargen/functions/gauge.h"
#include "polargen/functions/operands.h"

/* The projections in one prox, on average. */
enum { EFFORT_OF_LEVELS = 12 };

static pg_real larger_value(const pg_function *h, const pg_real *x) {
  pg_real largest = 0;
  for (const pg_function *operand = h->operands; operand && largest >= 0; operand = operand->next)
    largest = pg_max(largest, operand->factor * operand->kernels.value(operand, x + operand->at));
  return largest;
}

static pg_real larger_polar(const pg_function *h, const pg_real *s) {
  pg_real sum = 0;
  for (const pg_function *operand = h->operands; operand; operand = operand->next)
    sum += pg_operand_polar(operand, s);
  return sum;
}

/* The scratch space starts with a border. Half of the two borders' joint square is no more than the
 * sum of their own squares, so the derivative stays positive. */
static pg_real larger_project(const pg_function *h, const pg_prox *at, pg_real radius,
                              pg_real *border) {
  pg_real theta = 0;
  for (const pg_function *operand = h->operands; operand; operand = operand->next) {
    size_t k = operand->at;
    pg_projection onto = {
        {0, at->metric ? at->metric + k : NULL, at->p + k, at->x + k, at->slope + k},
        h->reals + k,
        false};
    pg_project(operand, radius / operand->factor, &onto);
    theta += onto.at.theta / operand->factor;
  }
  if (border)
    pg_scale(h->size, pg_sqrt(PG_REAL(0.5)), h->reals, border);
  return theta;
}

/* The least theta whose prox is the nearest minimiser, which this leaves in `at`. */
static pg_real theta_of_minimizer(const pg_function *h, const pg_prox *at) {
  h->kernels.minimizer(h, &(pg_prox){1, NULL, at->p, at->x, at->slope});
  for (size_t i = 0; i < h->size; i++)
    h->reals[i] = (at->p[i] - at->x[i]) / (at->metric ? at->metric[i] : 1);
  return larger_polar(h, h->reals);
}

/* The secant method, for the level whose projection has this theta. */
static pg_real larger_prox(const pg_function *h, const pg_prox *at) {
  pg_real last_level = 0, last_excess = theta_of_minimizer(h, at) - at->theta, level, step;
  if (last_excess <= 0)
    return 0;
  pg_search search = pg_start_search(larger_value(h, at->p));
  do {
    level = search.at;
    pg_real excess = larger_project(h, at, level, NULL) - at->theta;
    step = excess == 0 ? 0 : excess * (level - last_level) / (last_excess - excess);
    last_level = level;
    last_excess = excess;
  } while (!(pg_abs(step) <= PG_FEW_ROUNDINGS * level) &&
           pg_search_on(&search, last_excess > 0, level + step));
  return larger_value(h, at->x);
}

void pg_larger_rule(pg_function *h) {
  h->kernels = (pg_kernels){.prepare = pg_prepare_one_group,
                            .value = larger_value,
                            .prox = larger_prox,
                            .polar = larger_polar,
                            .project = larger_project};
  pg_install_operand_kernels(h);
  h->kernels.rotate = NULL;
  h->kernels.tie = pg_tie_all;
  if (PG_HAS_INTERIOR)
    h->cone = pg_operands_have_cones(h) ? pg_larger_cone : NULL;
  h->effort *= EFFORT_OF_LEVELS;
  h->real_count = pg_size_product(2, h->size);
  h->int_count = pg_groups_needs(h->size);
}
