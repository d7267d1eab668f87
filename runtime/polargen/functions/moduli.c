#include "polargen/functions/moduli.h"

#include "polargen/base/vector.h"
#include "polargen/cones/moduli_cone.h"
#include "polargen/convex/level.h"
#include "polargen/convex/runs.h"

static bool moduli_prepare(pg_function *h, pg_error *error) {
  pg_runs runs = pg_runs_of(h);
  pg_make_consecutive_groups(h, runs.parts);
  pg_make_consecutive_groups(&(pg_function){.size = runs.parts, .ints = runs.one_group},
                             runs.parts);
  if (runs.inner.kernels.prepare && !runs.inner.kernels.prepare(&runs.inner, error))
    return false;
  h->weights = runs.inner.weights;
  return true;
}

static pg_real moduli_value(const pg_function *h, const pg_real *x) {
  const pg_runs runs = pg_runs_of(h);
  return runs.inner.kernels.value(&runs.inner, pg_measure_runs(&runs, x, runs.lengths));
}

static pg_real moduli_polar(const pg_function *h, const pg_real *s) {
  const pg_runs runs = pg_runs_of(h);
  return runs.inner.kernels.polar(&runs.inner, pg_measure_runs(&runs, s, runs.lengths));
}

static pg_real moduli_conjugate(const pg_function *h, const pg_real *s) {
  const pg_runs runs = pg_runs_of(h);
  return runs.inner.kernels.conjugate(&runs.inner, pg_measure_runs(&runs, s, runs.lengths));
}

/* ---- Kernels that move a point ---- */

/* The same question, of the lengths. */
static pg_prox prox_of_lengths(const pg_runs *runs, const pg_prox *at) {
  for (size_t k = 0; at->metric && k < runs->count; k++)
    runs->metric[k] = at->metric[k * runs->parts];
  return (pg_prox){at->theta, at->metric ? runs->metric : NULL,
                   pg_measure_runs(runs, at->p, runs->lengths), runs->moved, runs->slope};
}

/* What the reflection multiplies the radial coordinate of run k by. */
static pg_real radial_sign(const pg_function *h, const pg_runs *runs, size_t k) {
  return h->reals[runs->pivots[k]] > 0 ? -1 : 1;
}

/* Across its direction a run has the slope that it is scaled by. One that has the same along it,
 * and no other part in the derivative, needs no reflection. */
static void follow_lengths(const pg_function *h, const pg_runs *runs, const pg_prox *at) {
  size_t parts = runs->parts;
  bool turns_all = runs->inner.kernels.rotate != NULL;
  pg_fill(h->size, 0, h->reals);
  pg_fill(h->size, 0, at->x);
  pg_fill(h->size, 0, at->slope);
  for (size_t k = 0, first = 0; k < runs->count; k++, first += parts) {
    runs->pivots[k] = (int)first;
    if (runs->moved[k] == 0 && runs->slope[k] == 0 && !turns_all)
      continue;
    pg_real kept = runs->lengths[k] == 0 ? runs->slope[k] : runs->moved[k] / runs->lengths[k];
    for (size_t i = first; i < first + parts; i++) {
      h->reals[i] = at->p[i] / (runs->lengths[k] > 0 ? runs->lengths[k] : 1);
      at->x[i] = kept * at->p[i] + 0;
      at->slope[i] = pg_clamp(kept, 0, 1);
    }
    runs->pivots[k] = pg_make_mirror(pg_groups_of(h), (int)k, h->reals);
    at->slope[runs->pivots[k]] = runs->slope[k];
  }
}

static pg_real moduli_prox(const pg_function *h, const pg_prox *at) {
  const pg_runs runs = pg_runs_of(h);
  const pg_prox own = prox_of_lengths(&runs, at);
  pg_real value = runs.inner.kernels.prox(&runs.inner, &own);
  follow_lengths(h, &runs, at);
  return value;
}

static pg_real moduli_minimizer(const pg_function *h, const pg_prox *at) {
  const pg_runs runs = pg_runs_of(h);
  const pg_prox own = prox_of_lengths(&runs, at);
  pg_fill(runs.count, 0, runs.moved);
  pg_real least = runs.inner.kernels.minimizer(&runs.inner, &own);
  follow_lengths(h, &runs, at);
  return least;
}

static pg_real moduli_project(const pg_function *h, const pg_prox *at, pg_real radius,
                              pg_real *border) {
  const pg_runs runs = pg_runs_of(h);
  const pg_prox own = prox_of_lengths(&runs, at);
  pg_real theta =
      runs.inner.kernels.project(&runs.inner, &own, radius, border ? runs.border : NULL);
  follow_lengths(h, &runs, at);
  if (!border)
    return theta;
  pg_fill(h->size, 0, border);
  for (size_t k = 0; k < runs.count; k++)
    border[runs.pivots[k]] = radial_sign(h, &runs, k) * runs.border[k];
  return theta;
}

/* For an inner function that has a rotation of its own, which acts on the radial coordinates. */
static void moduli_rotate(const pg_function *h, pg_real *v, bool back) {
  const pg_runs runs = pg_runs_of(h);
  if (!back)
    pg_rotate_groups(h, v, back);
  for (size_t k = 0; k < runs.count; k++)
    runs.border[k] = radial_sign(h, &runs, k) * v[runs.pivots[k]];
  runs.inner.kernels.rotate(&runs.inner, runs.border, back);
  for (size_t k = 0; k < runs.count; k++)
    v[runs.pivots[k]] = radial_sign(h, &runs, k) * runs.border[k];
  if (back)
    pg_rotate_groups(h, v, back);
}

static void clip_lengths(const pg_function *h, bool is_dual, pg_real *x) {
  const pg_runs runs = pg_runs_of(h);
  pg_real *clipped = runs.border;
  pg_copy(runs.count, pg_measure_runs(&runs, x, runs.lengths), clipped);
  (is_dual ? runs.inner.kernels.clip_dual : runs.inner.kernels.clip)(&runs.inner, clipped);
  for (size_t k = 0; k < runs.count; k++)
    if (clipped[k] != runs.lengths[k])
      pg_scale(runs.parts, clipped[k] / runs.lengths[k], x + k * runs.parts, x + k * runs.parts);
}

static void moduli_clip(const pg_function *h, pg_real *x) {
  clip_lengths(h, false, x);
}

static void moduli_clip_dual(const pg_function *h, pg_real *s) {
  clip_lengths(h, true, s);
}

static void moduli_tie(const pg_function *h, pg_real *values) {
  const pg_runs runs = pg_runs_of(h);
  for (size_t k = 0; k < runs.count; k++) {
    pg_real sum = 0;
    for (size_t i = 0; i < runs.parts; i++)
      sum += values[k * runs.parts + i];
    runs.border[k] = sum / (pg_real)runs.parts;
  }
  if (runs.inner.kernels.tie)
    runs.inner.kernels.tie(&runs.inner, runs.border);
  for (size_t k = 0; k < runs.count; k++)
    for (size_t i = 0; i < runs.parts; i++)
      values[k * runs.parts + i] = runs.border[k];
}

void pg_moduli(pg_function *h, size_t parts, void (*define)(pg_function *h), bool has_dead_zone) {
  if (parts == 1) {
    define(h);
    return;
  }
  h->parts = parts;
  h->entry = define;
  const pg_runs runs = pg_runs_of(h);
  const pg_function *inner = &runs.inner;
  const pg_kernels *its = &inner->kernels;
  h->kernels = (pg_kernels){.prepare = moduli_prepare,
                            .value = moduli_value,
                            .prox = moduli_prox,
                            .minimizer = moduli_minimizer,
                            .rotate = its->rotate ? moduli_rotate : pg_rotate_groups,
                            .clip = its->clip ? moduli_clip : NULL,
                            .clip_dual = its->clip_dual ? moduli_clip_dual : NULL,
                            .polar = moduli_polar,
                            .conjugate = its->conjugate ? moduli_conjugate : NULL,
                            .tie = moduli_tie,
                            .project = its->project && !its->rotate ? moduli_project : NULL};
  if (PG_HAS_INTERIOR)
    h->cone = inner->cone && !its->tie ? pg_moduli_cone : NULL;
  h->weights = inner->weights;
  h->labels = inner->labels;
  h->ranked = inner->ranked;
  h->sparse = inner->sparse;
  h->has_curved[PG_DOMAIN] = its->clip != NULL;
  h->has_curved[PG_MINIMIZERS] = has_dead_zone;
  h->effort = 1 + pg_kernel_cost(inner) / PG_COST_OF_PROX / (pg_real)h->size;
  h->real_count = runs.real_count;
  h->int_count = runs.int_count;
}
