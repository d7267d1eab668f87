/* The cone of pairs takes the same steps as the general second-order cone. */
#include "polargen/base/vector.h"
#include "polargen/cones/cone_group.h"
#include "polargen/cones/pair_cone.h"
#include "polargen/cones/second_order_cone.h"
#include "polargen/functions/block_norm.h"
#include "runtime/planted.h"

enum { SIZE = 14, STEPS = 4, READINGS = STEPS * (3 * SIZE + 10) };

/* Takes a few predictor and corrector steps along drawn directions, and records what the interior
 * method would read. */
static void record_steps(void (*make)(pg_cone *), double *reading) {
  double reals[30 * SIZE], probe[SIZE];
  int ints[2 * SIZE + 2];
  pg_function h = {.size = SIZE, .ints = ints};
  pg_arena arena = {.reals = reals};
  pg_cone_group group = {.size = SIZE};
  uint64_t seed = 5;
  pg_block_norm(&h, 2);
  h.kernels.prepare(&h, NULL);
  h.cone = make;
  pg_add_function(&group, &h, 0);
  pg_place_group(&group, pg_take_cone_arrays(SIZE, &arena), 0, &arena);
  pg_cone *cone = group.main;
  fill_normal(SIZE, &seed, group.at.p);
  cone->weight = 1.5;
  pg_start_group(&group, 0.3);
  for (int step = 0; step < STEPS; step++) {
    for (size_t i = 0; i < SIZE; i++)
      cone->curvature[i] = random_uniform(&seed);
    cone->linearize(cone);
    *reading++ = cone->level;
    *reading++ = cone->stiffness;
    fill_normal(SIZE, &seed, probe);
    cone->rotate(cone, probe, false, false);
    pg_multiply(SIZE, cone->curvature, probe, probe);
    cone->rotate(cone, probe, true, false);
    pg_copy(SIZE, probe, reading);
    cone->rotate(cone, probe, true, true);
    for (size_t i = 0; i < SIZE; i++)
      probe[i] /= cone->curvature[i];
    cone->rotate(cone, probe, false, true);
    pg_add(SIZE, reading, 1, probe, reading);
    reading += SIZE;
    double crowding = 0;
    for (int corrects = 0; corrects < 2; corrects++) {
      *reading++ = pg_aim_group(&group, 0.1 * corrects, 0.8 * corrects);
      fill_normal(SIZE, &seed, group.at.dp);
      cone->dw = 0.2 * random_normal(&seed);
      *reading++ = crowding = pg_follow_group(&group);
      *reading++ = pg_group_gap(&group, 0.5);
      *reading++ = pg_dot(SIZE, cone->border, cone->dp);
      pg_copy(SIZE, cone->base, reading);
      reading += SIZE;
    }
    pg_move_group(&group, 0.7 / fmax(crowding, 1));
  }
}

static void test_pairs_step_as_groups_do(void **state) {
  double of_pairs[READINGS], of_groups[READINGS];
  (void)state;
  record_steps(pg_pair_cone, of_pairs);
  record_steps(pg_second_order_cone, of_groups);
  for (size_t k = 0; k < READINGS; k++)
    assert_near(of_pairs[k], of_groups[k], 1e-10 * (1 + fabs(of_groups[k])));
}

int main(void) {
  const struct CMUnitTest tests[] = {cmocka_unit_test(test_pairs_step_as_groups_do)};
  return cmocka_run_group_tests(tests, NULL, NULL);
}
