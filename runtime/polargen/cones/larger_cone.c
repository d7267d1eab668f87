#include "polargen/cones/larger_cone.h"

#include "polargen/base/vector.h"
#include "polargen/cones/reflected.h"

/* Each operand's level plus a slack is the common level t, their shares add up to the weight, and
 * share slack = mu. After a step, operand k promises
 *
 *   t = reach_k + <its border, dp> - give_k dshare_k.
 *
 * Eliminating t adds u u' / (give_0 + give_1) to the Hessian, where u is the first border beside
 * the negative of the second. The space holds a reflection, u, and these numbers for each operand.
 */
enum { SIDES = 2, LARGER_ARRAYS = 3, LARGER_NUMBERS = 6 };

typedef struct larger_state {
  pg_real *u, *share, *dshare, *slack, *dslack, *give, *reach;
} larger_state;

static size_t larger_own(const pg_cone *cone) {
  return pg_size_sum(pg_size_product(LARGER_ARRAYS, cone->size), (size_t)SIDES * LARGER_NUMBERS);
}

static larger_state larger_state_of(const pg_cone *cone) {
  pg_arena space = {.reals = cone->reals, .real_count = (LARGER_ARRAYS - 1) * cone->size};
  larger_state c = {.u = pg_take(&space, cone->size)};
  pg_real **numbers[LARGER_NUMBERS] = {&c.share, &c.dshare, &c.slack, &c.dslack, &c.give, &c.reach};
  for (size_t k = 0; k < LARGER_NUMBERS; k++)
    *numbers[k] = pg_take(&space, SIDES);
  return c;
}

static size_t side_of(const pg_operand_cone *o) {
  return o->h->at > 0;
}

static pg_real start_larger(pg_cone *cone, pg_real mu) {
  larger_state c = larger_state_of(cone);
  pg_real degree = SIDES, room = cone->h->kernels.value(cone->h, cone->p);
  for (pg_operand_cone o = pg_before_operands(cone, larger_own(cone)); pg_next_operand(&o);) {
    size_t k = side_of(&o);
    c.share[k] = cone->weight / SIDES;
    c.slack[k] = room + mu / c.share[k];
    c.dshare[k] = c.dslack[k] = 0;
    degree += pg_start_operand(&o, c.share[k], mu);
  }
  return degree;
}

static void linearize_larger(pg_cone *cone) {
  larger_state c = larger_state_of(cone);
  size_t n = cone->size, own = larger_own(cone), middle = cone->h->operands->size;
  pg_real level[SIDES] = {0, 0};
  for (pg_operand_cone o = pg_before_operands(cone, own); pg_next_operand(&o);) {
    size_t k = side_of(&o);
    pg_linearize_operand(&o, &level[k], &c.give[k]);
    c.give[k] += c.slack[k] / c.share[k];
  }
  pg_real give = c.give[0] + c.give[1], squares = 0;
  pg_copy(middle, cone->border, c.u);
  pg_scale(n - middle, -1, cone->border + middle, c.u + middle);
  pg_rotate_operands(cone, own, cone->border, true, true);
  for (size_t i = 0; i < n; i++) {
    cone->border[i] *= i < middle ? 1 : -1;
    squares += cone->border[i] * cone->border[i] / cone->curvature[i];
  }
  pg_factor_reflected(cone, 0, cone->border, 1 + squares / give);
  pg_scale(middle, c.give[1] / give, c.u, cone->border);
  pg_scale(n - middle, -c.give[0] / give, c.u + middle, cone->border + middle);
  cone->stiffness = c.give[0] * c.give[1] / give;
  cone->level = (c.give[1] * (level[0] + c.slack[0]) + c.give[0] * (level[1] + c.slack[1])) / give;
}

/* Leaves in dslack what it would be if the share did not move. */
static pg_real aim_larger(pg_cone *cone, pg_real target, pg_real correction) {
  larger_state c = larger_state_of(cone);
  for (pg_operand_cone o = pg_before_operands(cone, larger_own(cone)); pg_next_operand(&o);) {
    size_t k = side_of(&o);
    pg_real slack = (target - correction * c.dshare[k] * c.dslack[k]) / c.share[k];
    c.reach[k] = pg_aim_operand(&o, target, correction) + slack;
    c.dslack[k] = slack - c.slack[k];
  }
  pg_real give = c.give[0] + c.give[1];
  pg_add(cone->size, cone->base, (c.reach[0] - c.reach[1]) / give, c.u, cone->base);
  return (c.give[1] * c.reach[0] + c.give[0] * c.reach[1]) / give;
}

static pg_real follow_larger(pg_cone *cone) {
  larger_state c = larger_state_of(cone);
  pg_real lead = c.reach[0] - c.reach[1] + pg_dot(cone->size, c.u, cone->dp), crowding = 0;
  for (pg_operand_cone o = pg_before_operands(cone, larger_own(cone)); pg_next_operand(&o);) {
    size_t k = side_of(&o);
    c.dshare[k] = ((k == 0 ? lead : -lead) + c.give[1 - k] * cone->dw) / (c.give[0] + c.give[1]);
    c.dslack[k] -= c.slack[k] / c.share[k] * c.dshare[k];
    crowding = pg_max(crowding, pg_max(-c.dshare[k] / c.share[k], -c.dslack[k] / c.slack[k]));
    crowding = pg_max(crowding, pg_follow_operand(&o, c.dshare[k]));
  }
  return crowding;
}

static pg_real gap_of_larger(const pg_cone *cone, pg_real step) {
  larger_state c = larger_state_of(cone);
  return pg_dot_after_step(SIDES, c.share, c.dshare, c.slack, c.dslack, step) +
         pg_gap_of_operands(cone, larger_own(cone), step);
}

static void move_larger(pg_cone *cone, pg_real step) {
  larger_state c = larger_state_of(cone);
  pg_move_operands(cone, larger_own(cone), step);
  pg_add(SIDES, c.share, step, c.dshare, c.share);
  pg_add(SIDES, c.slack, step, c.dslack, c.slack);
}

/* T is the operands' own, and then the reflection. */
static void rotate_larger(const pg_cone *cone, pg_real *v, bool transposed, bool inverse) {
  if (transposed == inverse)
    pg_rotate_operands(cone, larger_own(cone), v, transposed, inverse);
  pg_rotate_reflected(cone, v, transposed, inverse);
  if (transposed != inverse)
    pg_rotate_operands(cone, larger_own(cone), v, transposed, inverse);
}

void pg_larger_cone(pg_cone *cone) {
  cone->real_count = pg_operands_needs(cone, larger_own(cone));
  cone->start = start_larger;
  cone->linearize = linearize_larger;
  cone->aim = aim_larger;
  cone->follow = follow_larger;
  cone->gap = gap_of_larger;
  cone->move = move_larger;
  cone->rotate = rotate_larger;
}
