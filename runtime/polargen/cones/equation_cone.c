/* The method of multipliers: s becomes s + firmness (p - target). */
#include "polargen/cones/equation_cone.h"

#include "polargen/base/arena.h"
#include "polargen/base/vector.h"
#include "polargen/convex/level.h"

/* The firmness starts at this many times an ordinary curvature. It rises by the second factor after
 * each step that leaves over the third share of the miss, up to what a careful factor can take. */
#define FIRST_FIRMNESS PG_BY_PRECISION(1e6, 1e3)
#define MOST_FIRMNESS PG_BY_PRECISION(1e20, 1e8)
#define FIRMING 30
#define SLOW_SHARE PG_REAL(0.03)

/* `ordinary` is 0 in an entry that is no equation. */
typedef struct equation_state {
  pg_real *target, *ordinary, *s, *work, *firmness, *miss, *noise;
} equation_state;

static equation_state equation_state_in(pg_arena *space, size_t n) {
  equation_state c = {.target = pg_take(space, n)};
  c.ordinary = pg_take(space, n);
  c.s = pg_take(space, n);
  c.work = pg_take(space, n);
  c.firmness = pg_take(space, 1);
  c.miss = pg_take(space, 1);
  c.noise = pg_take(space, 1);
  return c;
}

static equation_state equation_state_of(const pg_cone *cone) {
  return equation_state_in(&(pg_arena){.reals = cone->reals}, cone->size);
}

static pg_real start_equations(pg_cone *cone, pg_real mu) {
  equation_state c = equation_state_of(cone);
  size_t n = cone->size;
  pg_fill(n, -1, c.s);
  pg_farthest_corner(cone->h, PG_MINIMIZERS, c.s, c.target, c.work);
  pg_fill(n, 1, c.s);
  pg_farthest_corner(cone->h, PG_MINIMIZERS, c.s, c.ordinary, c.work);
  for (size_t i = 0; i < n; i++) {
    bool is_point = c.target[i] == c.ordinary[i];
    c.ordinary[i] = is_point ? mu / cone->curvature[i] / cone->curvature[i] : 0;
    c.target[i] = is_point ? c.target[i] : 0;
  }
  pg_fill(n, 0, c.s);
  *c.firmness = FIRST_FIRMNESS;
  *c.miss = PG_INF;
  *c.noise = PG_EPSILON * pg_norm(n, cone->curvature);
  return 0;
}

static void linearize_equations(pg_cone *cone) {
  equation_state c = equation_state_of(cone);
  pg_add(cone->size, cone->curvature, *c.firmness, c.ordinary, cone->curvature);
}

static pg_real aim_equations(pg_cone *cone, pg_real target, pg_real correction) {
  equation_state c = equation_state_of(cone);
  (void)target, (void)correction;
  for (size_t i = 0; i < cone->size; i++)
    cone->base[i] += c.s[i] + *c.firmness * c.ordinary[i] * (cone->p[i] - c.target[i]);
  return 0;
}

static pg_real follow_equations(pg_cone *cone) {
  (void)cone;
  return 0;
}

static pg_real gap_of_equations(const pg_cone *cone, pg_real step) {
  (void)cone, (void)step;
  return 0;
}

static void move_equations(pg_cone *cone, pg_real step) {
  equation_state c = equation_state_of(cone);
  for (size_t i = 0; i < cone->size; i++) {
    c.work[i] = c.ordinary[i] > 0 ? cone->p[i] + cone->dp[i] - c.target[i] : 0;
    c.s[i] += step * *c.firmness * c.ordinary[i] * c.work[i];
  }
  pg_real miss = pg_norm(cone->size, c.work);
  if (miss > SLOW_SHARE * *c.miss && miss > *c.noise)
    *c.firmness = pg_min(FIRMING * *c.firmness, MOST_FIRMNESS);
  *c.miss = miss;
}

void pg_equation_cone(pg_cone *cone) {
  pg_arena counter = {0};
  equation_state_in(&counter, cone->size);
  cone->real_count = counter.real_count;
  cone->start = start_equations;
  cone->linearize = linearize_equations;
  cone->aim = aim_equations;
  cone->follow = follow_equations;
  cone->gap = gap_of_equations;
  cone->move = move_equations;
}
