#include "polargen/cones/cone_group.h"

#include "polargen/base/vector.h"
#include "polargen/cones/box_cone.h"
#include "polargen/cones/equation_cone.h"

/* Keeps a cone's own factor definite, and is too small to change its step. */
#define TRACE_OF_CURVATURE PG_BY_PRECISION(1e-20, 1e-8)

/* A true quadratic rises by half of its model, so three quarters lets Newton's full step pass. */
#define SHARE_OF_QUADRATIC PG_REAL(0.75)

/* A step is cut gently at first, as most need little, and then hard, as an exponential needs. */
enum { GENTLE_CUTS = 8, MOST_CUTS = 60 };
#define GENTLE_CUT PG_REAL(0.7)
#define HARD_CUT PG_REAL(0.3)

static void add_cone(pg_cone_group *group, void (*make)(pg_cone *), const pg_function *h,
                     pg_real radius) {
  pg_cone *cone = &group->cones[group->count++];
  *cone =
      (pg_cone){.h = h, .size = h->size, .on_rows = group->on_rows, .radius = radius, .weight = 1};
  make(cone);
  group->main = make == h->cone ? cone : NULL;
}

bool pg_add_bounds(pg_cone_group *group, const pg_function *h, pg_extreme set) {
  if (h->size > 0 && (set == PG_MINIMIZERS || h->kernels.clip))
    add_cone(group, set == PG_DOMAIN ? pg_domain_cone : pg_minimizers_cone, h, 0);
  return pg_is_box(h, set);
}

#if PG_HAS_STACK
bool pg_add_equations(pg_cone_group *group, const pg_function *h) {
  bool is_box = pg_add_bounds(group, h, PG_MINIMIZERS);
  group->cones->has_equations = true;
  add_cone(group, pg_equation_cone, h, 0);
  return is_box;
}
#endif

bool pg_add_function(pg_cone_group *group, const pg_function *h, pg_real radius) {
  if (h->nonnegative || h->kernels.derivatives)
    pg_add_bounds(group, h, PG_DOMAIN);
  if (h->cone)
    add_cone(group, h->cone, h, radius);
  return h->cone != NULL;
}

pg_cone_arrays pg_take_cone_arrays(size_t size, pg_arena *arena) {
  pg_cone_arrays arrays;
  pg_real **each[] = {&arrays.p, &arrays.dp, &arrays.curvature, &arrays.base, &arrays.border};
  for (size_t k = 0; k < sizeof each / sizeof *each; k++)
    *each[k] = pg_take(arena, size);
  return arrays;
}

void pg_place_group(pg_cone_group *group, pg_cone_arrays arrays, size_t from, pg_arena *arena) {
  if (arrays.p)
    group->at = (pg_cone_arrays){arrays.p + from, arrays.dp + from, arrays.curvature + from,
                                 arrays.base + from, arrays.border + from};
  for (pg_cone *cone = group->cones; cone < group->cones + group->count; cone++) {
    cone->reals = pg_take(arena, cone->real_count);
    cone->p = group->at.p;
    cone->dp = group->at.dp;
    cone->base = group->at.base;
    cone->curvature = group->at.curvature;
    cone->border = group->at.border;
  }
}

pg_real pg_group_gap(const pg_cone_group *group, pg_real step) {
  pg_real gap = 0;
  for (const pg_cone *cone = group->cones; cone < group->cones + group->count; cone++)
    gap += cone->gap(cone, step);
  return gap;
}

/* Whether curvature i belongs to entry i, as it also does in a group of weight 0. */
static bool is_unrotated(const pg_cone_group *group, size_t i) {
  const pg_cone *cone = group->main;
  return !cone || !cone->rotate ||
         (cone->h->labels && cone->h->weights && cone->h->weights[i] == 0);
}

void pg_linearize_group(pg_cone_group *group) {
  const pg_real *slight = group->at.dp, trace = TRACE_OF_CURVATURE;
  pg_scale(group->size, trace, slight, group->at.curvature);
  for (pg_cone *cone = group->cones; cone < group->cones + group->count; cone++) {
    pg_fill(group->size, 0, group->at.border);
    cone->linearize(cone);
  }
  for (size_t i = 0; i < group->size; i++)
    if (group->at.curvature[i] <= 2 * trace * slight[i] && is_unrotated(group, i))
      group->at.curvature[i] = slight[i];
}

pg_real pg_aim_group(pg_cone_group *group, pg_real target, pg_real correction) {
  pg_real level = 0;
  pg_fill(group->size, 0, group->at.base);
  for (pg_cone *cone = group->cones; cone < group->cones + group->count; cone++)
    level = cone->aim(cone, target, correction);
  return level;
}

pg_real pg_follow_group(pg_cone_group *group) {
  pg_real crowding = 0;
  for (pg_cone *cone = group->cones; cone < group->cones + group->count; cone++)
    crowding = pg_max(crowding, cone->follow(cone));
  return crowding;
}

pg_real pg_respect_curve(const pg_cone_group *group, pg_real step, pg_real allowance,
                         pg_real quadratic) {
  const pg_cone *cone = group->main;
  for (int trial = 0; cone && cone->curved && trial < MOST_CUTS; trial++) {
    if (cone->weight * cone->bend(cone, step) <=
        step * (allowance + step * quadratic * SHARE_OF_QUADRATIC))
      break;
    step *= trial < GENTLE_CUTS ? GENTLE_CUT : HARD_CUT;
  }
  return step;
}

pg_real pg_model_curvature(const pg_cone_group *group) {
  pg_real sum = 0;
  for (size_t i = 0; group->main && !group->main->rotate && i < group->size; i++)
    sum += group->at.curvature[i] * group->at.dp[i] * group->at.dp[i];
  return sum;
}

void pg_move_group(pg_cone_group *group, pg_real step) {
  for (pg_cone *cone = group->cones; cone < group->cones + group->count; cone++) {
    cone->move(cone, step);
    cone->weight += step * cone->dw;
  }
  pg_add(group->size, group->at.p, step, group->at.dp, group->at.p);
}

pg_real pg_start_group(pg_cone_group *group, pg_real mu) {
  pg_real degree = 0;
  pg_fill(group->size, 0, group->at.dp);
  pg_fill(group->size, 0, group->at.border);
  for (pg_cone *cone = group->cones; cone < group->cones + group->count; cone++)
    degree += cone->start(cone, mu);
  return degree;
}
