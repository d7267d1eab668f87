#include "polargen/cones/moduli_cone.h"

#include "polargen/base/vector.h"
#include "polargen/cones/operand_cones.h"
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
  c->sum.reals = pg_take(&arena, c->sum.real_count);
  pg_real **each[] = {&c->u, &c->du, &c->kappa, &c->free_du, &c->free_dt};
  for (size_t k = 0; k < sizeof each / sizeof *each; k++)
    *each[k] = pg_take(&arena, count);
  c->beta = pg_take(&arena, whole->size);
  c->spare = pg_take(&arena, parts);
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

static pg_real gap_of_moduli(const pg_cone *cone, pg_real step) {
  moduli_cones c;
  open_moduli_cones(&c, cone);
  pg_real gap = c.sum.gap(&c.sum, step);
  for (size_t k = 0; k < c.runs.count; k++)
    gap += turn_to_run(&c, k) ? c.run.gap(&c.run, step) : 0;
  return gap;
}

static pg_real bend_of_moduli(const pg_cone *cone, pg_real step) {
  moduli_cones c;
  open_moduli_cones(&c, cone);
  return c.sum.bend(&c.sum, step);
}

static void move_moduli(pg_cone *cone, pg_real step) {
  moduli_cones c;
  open_moduli_cones(&c, cone);
  for (size_t k = 0; k < c.runs.count; k++)
    if (turn_to_run(&c, k))
      c.run.move(&c.run, step);
  pg_add(c.runs.count, c.u, step, c.du, c.u);
  pg_add(c.runs.count, c.sum.p, step, c.sum.dp, (pg_real *)c.sum.p);
  c.sum.move(&c.sum, step);
}

static void rotate_moduli(const pg_cone *cone, pg_real *v, bool transposed, bool inverse) {
  moduli_cones c;
  open_moduli_cones(&c, cone);
  for (size_t k = 0; k < c.runs.count; k++, v += c.runs.parts)
    if (turn_to_run(&c, k))
      c.run.rotate(&c.run, v, transposed, inverse);
}

void pg_moduli_cone(pg_cone *cone) {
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
  cone->rotate = rotate_moduli;
}
