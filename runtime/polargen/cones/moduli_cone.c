#include "polargen/cones/moduli_cone.h"

#include "polargen/base/vector.h"
#include "polargen/cones/max_cone.h"
#include "polargen/cones/operand_cones.h"
#include "polargen/cones/reflected.h"
#include "polargen/cones/second_order_cone.h"
#include "polargen/convex/runs.h"

/* The cone of a run has the weight u, which must become the sum's slope, and its level must become
 * the sum's argument t. With each cone's model, for the run's border beta and stiffness kappa,
 *
 *   u + du = base + D dt + b dw,   dt = (the run's aim - t) + <beta, dp> - kappa du,
 *
 * which gives du and dt. Their share of any pull is 1 / (1 + D kappa). */
typedef struct moduli_cones {
  const pg_cone *whole;
  pg_runs runs;
  pg_function as_rule, one_run;
  pg_cone sum, run;
  pg_real *u, *du, *kappa, *free_du, *free_dt; /* the last two, for dp = 0 and dw = 0 */
  pg_real *beta, *of_runs, *spare;
  size_t real_count;
} moduli_cones;

/* The sum's cone is that of a rule with one operand, which keeps nothing outside its space. */
static void open_moduli_cones(moduli_cones *c, const pg_cone *whole) {
  pg_arena arena = {whole->reals, NULL, 0, 0};
  c->whole = whole;
  c->runs = pg_runs_of(whole->h);
  size_t count = c->runs.count, parts = c->runs.parts;
  bool is_largest = c->runs.inner.cone == pg_max_cone;
  pg_take(&arena, is_largest ? pg_size_product(2, whole->size) : 0); /* for its reflection */
  c->as_rule = (pg_function){.size = count, .operands = &c->runs.inner};
  c->one_run = (pg_function){.size = parts, .ints = c->runs.one_group};
  const pg_cone_arrays t = pg_take_cone_arrays(count, &arena);
  c->sum = (pg_cone){.h = &c->as_rule, .size = count, .weight = whole->weight, .dw = whole->dw};
  c->run = (pg_cone){.h = &c->one_run, .size = parts};
  pg_stacked_cone(&c->sum);
  pg_second_order_cone(&c->run);
  c->sum.p = t.p;
  c->sum.dp = t.dp;
  c->sum.curvature = t.curvature;
  c->sum.base = t.base;
  c->sum.border = t.border;
  c->sum.reals = pg_take(&arena, is_largest ? 0 : c->sum.real_count);
  pg_real **each[] = {&c->u, &c->du, &c->kappa, &c->free_du, &c->free_dt};
  for (size_t k = 0; k < sizeof each / sizeof *each; k++)
    *each[k] = pg_take(&arena, count);
  c->beta = pg_take(&arena, whole->size);
  c->spare = pg_take(&arena, is_largest ? whole->size : parts);
  c->of_runs = pg_take(&arena, pg_size_product(count, c->run.real_count));
  c->real_count = arena.real_count;
}

/* False for a run that has no weight, and so takes no part. */
static bool turn_to_run(moduli_cones *c, size_t k) {
  size_t first = k * c->runs.parts;
  c->run.reals = c->of_runs + k * c->run.real_count;
  c->run.p = c->whole->p + first;
  c->run.dp = c->whole->dp + first;
  c->run.curvature = c->whole->curvature + first;
  c->run.base = c->whole->base + first;
  c->run.border = c->beta + first;
  c->run.weight = c->u[k];
  c->run.dw = c->du[k];
  return !c->runs.inner.weights || c->runs.inner.weights[k] > 0;
}

static pg_real share_of_pull(const moduli_cones *c, size_t k) {
  return 1 / (1 + c->sum.curvature[k] * c->kappa[k]);
}

static pg_real start_moduli(pg_cone *cone, pg_real mu) {
  moduli_cones c;
  open_moduli_cones(&c, cone);
  pg_real degree = 0, *t = pg_measure_runs(&c.runs, cone->p, (pg_real *)c.sum.p);
  for (size_t k = 0; k < c.runs.count; k++) {
    c.sum.curvature[k] = cone->curvature[k * c.runs.parts];
    c.u[k] = mu / (t[k] + c.sum.curvature[k]);
    c.du[k] = 0;
    degree += turn_to_run(&c, k) ? c.run.start(&c.run, mu) : 0;
  }
  degree += c.sum.start(&c.sum, mu);
  cone->curved = c.sum.curved;
  return degree;
}

/* A run's T takes beta to a coordinate, so the sum's curvature along it stays on the diagonal. */
static void linearize_run(moduli_cones *c, size_t k, pg_cone *cone) {
  size_t parts = c->runs.parts;
  c->run.linearize(&c->run);
  c->kappa[k] = c->run.stiffness;
  pg_real share = share_of_pull(c, k), b = c->sum.border[k];
  pg_copy(parts, c->run.border, c->spare);
  c->run.rotate(&c->run, c->spare, true, true);
  for (size_t i = 0; i < parts; i++) {
    c->run.curvature[i] += share * c->sum.curvature[k] * c->spare[i] * c->spare[i];
    cone->border[k * parts + i] = share * b * c->run.border[i];
  }
  cone->stiffness += share * c->kappa[k] * b * b;
}

/* dp holds the curvature for an entry that nothing bends. */
static void linearize_moduli(pg_cone *cone) {
  moduli_cones c;
  open_moduli_cones(&c, cone);
  for (size_t k = 0; k < c.runs.count; k++)
    ((pg_real *)c.sum.dp)[k] = cone->dp[k * c.runs.parts];
  c.sum.linearize(&c.sum);
  cone->level = c.sum.level;
  cone->stiffness = c.sum.stiffness;
  for (size_t k = 0; k < c.runs.count; k++) {
    if (turn_to_run(&c, k))
      linearize_run(&c, k, cone);
    else
      for (size_t i = 0; i < c.runs.parts; i++)
        c.run.curvature[i] = pg_max(c.run.curvature[i], c.run.dp[i]);
  }
}

static pg_real aim_moduli(pg_cone *cone, pg_real target, pg_real correction) {
  moduli_cones c;
  open_moduli_cones(&c, cone);
  pg_fill(c.runs.count, 0, c.sum.base);
  pg_real level = c.sum.aim(&c.sum, target, correction);
  for (size_t k = 0; k < c.runs.count; k++) {
    if (!turn_to_run(&c, k))
      continue;
    pg_real apart = c.run.aim(&c.run, target, correction) - c.sum.p[k];
    c.free_du[k] = share_of_pull(&c, k) * (c.sum.base[k] - c.u[k] + c.sum.curvature[k] * apart);
    c.free_dt[k] = share_of_pull(&c, k) * (apart - c.kappa[k] * (c.sum.base[k] - c.u[k]));
    pg_add(c.runs.parts, c.run.base, c.free_du[k], c.run.border, c.run.base);
    level += c.sum.border[k] * c.free_dt[k];
  }
  return level;
}

static pg_real follow_moduli(pg_cone *cone) {
  moduli_cones c;
  open_moduli_cones(&c, cone);
  pg_real crowding = 0, *dt = (pg_real *)c.sum.dp;
  for (size_t k = 0; k < c.runs.count; k++) {
    dt[k] = 0;
    if (!turn_to_run(&c, k))
      continue;
    pg_real along = pg_dot(c.runs.parts, c.run.border, c.run.dp), share = share_of_pull(&c, k);
    pg_real pull = c.sum.border[k] * cone->dw;
    c.run.dw = c.du[k] = c.free_du[k] + share * (c.sum.curvature[k] * along + pull);
    dt[k] = c.free_dt[k] + share * (along - c.kappa[k] * pull);
    crowding = pg_max(crowding, c.run.follow(&c.run));
  }
  return pg_max(crowding, c.sum.follow(&c.sum));
}

static pg_real gap_of_runs(const pg_cone *cone, pg_real step) {
  moduli_cones c;
  open_moduli_cones(&c, cone);
  pg_real gap = 0;
  for (size_t k = 0; k < c.runs.count; k++)
    gap += turn_to_run(&c, k) ? c.run.gap(&c.run, step) : 0;
  return gap;
}

static pg_real gap_of_moduli(const pg_cone *cone, pg_real step) {
  moduli_cones c;
  open_moduli_cones(&c, cone);
  return c.sum.gap(&c.sum, step) + gap_of_runs(cone, step);
}

static pg_real bend_of_moduli(const pg_cone *cone, pg_real step) {
  moduli_cones c;
  open_moduli_cones(&c, cone);
  return c.sum.bend(&c.sum, step);
}

static void move_runs(pg_cone *cone, pg_real step) {
  moduli_cones c;
  open_moduli_cones(&c, cone);
  for (size_t k = 0; k < c.runs.count; k++)
    if (turn_to_run(&c, k))
      c.run.move(&c.run, step);
  pg_add(c.runs.count, c.u, step, c.du, c.u);
}

static void move_moduli(pg_cone *cone, pg_real step) {
  moduli_cones c;
  open_moduli_cones(&c, cone);
  move_runs(cone, step);
  pg_add(c.runs.count, c.sum.p, step, c.sum.dp, (pg_real *)c.sum.p);
  c.sum.move(&c.sum, step);
}

static void rotate_runs(const pg_cone *cone, pg_real *v, bool transposed, bool inverse) {
  moduli_cones c;
  open_moduli_cones(&c, cone);
  for (size_t k = 0; k < c.runs.count; k++, v += c.runs.parts)
    if (turn_to_run(&c, k))
      c.run.rotate(&c.run, v, transposed, inverse);
}

static void cone_of_sum_of_moduli(pg_cone *cone) {
  moduli_cones c;
  open_moduli_cones(&c, cone);
  cone->real_count = c.real_count;
  cone->start = start_moduli;
  cone->linearize = linearize_moduli;
  cone->aim = aim_moduli;
  cone->follow = follow_moduli;
  cone->gap = gap_of_moduli;
  cone->bend = bend_of_moduli;
  cone->move = move_moduli;
  cone->rotate = rotate_runs;
}

/* ---- The largest modulus, whose runs end at one level, with weights that add up to its own ----
 *
 * So du = (the run's aim + <beta, dp> - the level) / kappa, and that sum fixes the level. */

static pg_real start_largest(pg_cone *cone, pg_real mu) {
  moduli_cones c;
  open_moduli_cones(&c, cone);
  const pg_real *lengths = pg_measure_runs(&c.runs, cone->p, c.kappa);
  pg_real degree = 0, longest = pg_largest(c.runs.count, lengths);
  for (size_t k = 0; k < c.runs.count; k++) {
    c.u[k] = cone->weight / (pg_real)c.runs.count;
    c.du[k] = 0;
    turn_to_run(&c, k);
    pg_real lift = 2 * (longest - lengths[k]) * c.u[k] / (pg_real)c.runs.parts; /* to one level */
    degree += c.run.start(&c.run, mu + lift);
  }
  return degree;
}

/* After each run's T, the Hessian is a diagonal less a term of rank one along `spare`. */
static void linearize_largest(pg_cone *cone) {
  moduli_cones c;
  open_moduli_cones(&c, cone);
  pg_real total = 0, remainder = 0;
  cone->level = 0;
  for (size_t k = 0, parts = c.runs.parts; k < c.runs.count; k++) {
    turn_to_run(&c, k);
    c.run.linearize(&c.run);
    c.kappa[k] = c.run.stiffness;
    pg_real *turned = c.spare + k * parts, *border = cone->border + k * parts;
    pg_real left = 1 / c.kappa[k];
    total += left;
    pg_scale(parts, left, c.run.border, border);
    pg_copy(parts, border, turned);
    c.run.rotate(&c.run, turned, true, true);
    for (size_t i = 0; i < parts; i++) {
      pg_real own = c.run.curvature[i];
      c.run.curvature[i] += c.kappa[k] * turned[i] * turned[i];
      left *= own / c.run.curvature[i];
    }
    remainder += left;
    cone->level = pg_max(cone->level, c.run.level);
  }
  pg_scale(cone->size, 1 / total, cone->border, cone->border);
  pg_factor_reflected(cone, 0, c.spare, remainder / total);
  cone->stiffness = 1 / total;
}

static pg_real aim_largest(pg_cone *cone, pg_real target, pg_real correction) {
  moduli_cones c;
  open_moduli_cones(&c, cone);
  pg_real surplus = -cone->weight, level = cone->level;
  for (size_t k = 0; k < c.runs.count; k++) {
    turn_to_run(&c, k);
    c.free_du[k] = (c.run.aim(&c.run, target, correction) - level) / c.kappa[k];
    surplus += c.u[k] + c.free_du[k];
  }
  pg_real rise = surplus * cone->stiffness;
  for (size_t k = 0; k < c.runs.count; k++) {
    turn_to_run(&c, k);
    c.free_du[k] -= rise / c.kappa[k];
    pg_add(c.runs.parts, c.run.base, c.free_du[k], c.run.border, c.run.base);
  }
  return level + rise;
}

static pg_real follow_largest(pg_cone *cone) {
  moduli_cones c;
  open_moduli_cones(&c, cone);
  pg_real crowding = 0;
  pg_real rise = pg_dot(cone->size, cone->border, cone->dp) - cone->stiffness * cone->dw;
  for (size_t k = 0; k < c.runs.count; k++) {
    turn_to_run(&c, k);
    pg_real along = pg_dot(c.runs.parts, c.run.border, c.run.dp);
    c.run.dw = c.du[k] = c.free_du[k] + (along - rise) / c.kappa[k];
    crowding = pg_max(crowding, c.run.follow(&c.run));
  }
  return crowding;
}

static void rotate_largest(const pg_cone *cone, pg_real *v, bool transposed, bool inverse) {
  if (transposed == inverse)
    rotate_runs(cone, v, transposed, inverse);
  pg_rotate_reflected(cone, v, transposed, inverse);
  if (transposed != inverse)
    rotate_runs(cone, v, transposed, inverse);
}

static void cone_of_largest_modulus(pg_cone *cone) {
  moduli_cones c;
  open_moduli_cones(&c, cone);
  cone->real_count = c.real_count;
  cone->start = start_largest;
  cone->linearize = linearize_largest;
  cone->aim = aim_largest;
  cone->follow = follow_largest;
  cone->gap = gap_of_runs;
  cone->move = move_runs;
  cone->rotate = rotate_largest;
}

/* A 2-norm of moduli is that of their parts. */
void pg_choose_moduli_cone(pg_function *h, const pg_function *inner) {
  if (inner->cone == pg_second_order_cone)
    h->cone = pg_second_order_cone;
  else if (inner->cone == pg_max_cone)
    h->cone = cone_of_largest_modulus;
  else if (inner->cone && !inner->kernels.tie)
    h->cone = cone_of_sum_of_moduli;
}
