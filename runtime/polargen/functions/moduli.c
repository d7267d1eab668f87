#include "polargen/functions/moduli.h"

#include "polargen/base/vector.h"
#include "polargen/cones/moduli_cone.h"
#include "polargen/convex/level.h"
#include "polargen/convex/runs.h"

static bool has_fixed_groups(const pg_function *h) {
  return h->kernels.rotate == pg_rotate_groups && !h->ranked;
}

static void widen_groups(const pg_function *h, const pg_runs *runs) {
  const pg_groups narrow = pg_groups_of(&runs->inner), wide = pg_groups_of(h);
  int parts = (int)runs->parts;
  *wide.count = *narrow.count;
  for (int k = 0; k <= *narrow.count; k++)
    wide.starts[k] = parts * narrow.starts[k];
  for (int e = 0; e < (int)h->size; e++)
    wide.order[e] = parts * narrow.order[e / parts] + e % parts;
}

static bool moduli_prepare(pg_function *h, pg_error *error) {
  pg_runs runs = pg_runs_of(h);
  pg_make_consecutive_groups(h, runs.parts);
  pg_make_consecutive_groups(&(pg_function){.size = runs.parts, .ints = runs.one_group},
                             runs.parts);
  if (runs.inner.kernels.prepare && !runs.inner.kernels.prepare(&runs.inner, error))
    return false;
  if (has_fixed_groups(&runs.inner))
    widen_groups(h, &runs);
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

/* ---- The rotation, which reflects the direction of each run onto one of its coordinates ---- */

/* Only x >= 0 sets some entries of a run to zero. Those must stay out of its reflection. */
static size_t pivot_of(const pg_function *h, const pg_runs *runs, size_t k) {
  size_t first = k * runs->parts, pivot = first;
  for (size_t i = first; h->nonnegative && i < first + runs->parts; i++)
    pivot = runs->latest[i] > runs->latest[pivot] ? i : pivot;
  return pivot;
}

/* What the reflection multiplies the radial coordinate by. */
static pg_real radial_sign(const pg_runs *runs, size_t pivot) {
  return -pg_copysign(1, runs->latest[pivot]);
}

/* For the direction d, its mirror is along d + sign(d_pivot) e_pivot. */
PG_INLINE void reflect_run(size_t parts, const pg_real *p, pg_real radius, size_t pivot,
                           pg_real *v) {
  pg_real sign = pg_copysign(1, p[pivot]), along = 0;
  for (size_t i = 0; i < parts; i++)
    along += p[i] * v[i];
  pg_real share = (along / radius + sign * v[pivot]) / (radius + pg_abs(p[pivot]));
  for (size_t i = 0; i < parts; i++)
    v[i] -= share * p[i];
  v[pivot] -= share * sign * radius;
}

/* A run whose slopes are all 0 needs no reflection, unless the inner function mixes the runs. */
static void reflect_runs(const pg_function *h, const pg_runs *runs, pg_real *v) {
  bool turns_all = runs->inner.kernels.rotate != NULL;
  for (size_t k = 0, first = 0; k < runs->count; k++, first += runs->parts)
    if ((turns_all || runs->moved[k] != 0 || runs->slope[k] != 0) && runs->radii[k] > 0)
      reflect_run(runs->parts, runs->latest + first, runs->radii[k], pivot_of(h, runs, k) - first,
                  v + first);
}

/* A rotation of the inner function acts on the radial coordinates. */
static void moduli_rotate(const pg_function *h, pg_real *v, bool back) {
  const pg_runs runs = pg_runs_of(h);
  if (!back)
    reflect_runs(h, &runs, v);
  if (runs.inner.kernels.rotate) {
    for (size_t k = 0, first = 0; k < runs.count; k++, first += runs.parts)
      runs.border[k] = radial_sign(&runs, first) * v[first];
    runs.inner.kernels.rotate(&runs.inner, runs.border, back);
    for (size_t k = 0, first = 0; k < runs.count; k++, first += runs.parts)
      v[first] = radial_sign(&runs, first) * runs.border[k];
  }
  if (back)
    reflect_runs(h, &runs, v);
}

/* ---- Kernels that move a point ---- */

/* The same question, of the lengths. */
static pg_prox prox_of_lengths(const pg_runs *runs, const pg_prox *at) {
  for (size_t k = 0; at->metric && k < runs->count; k++)
    runs->metric[k] = at->metric[k * runs->parts];
  return (pg_prox){at->theta, at->metric ? runs->metric : NULL,
                   pg_measure_runs(runs, at->p, runs->radii), runs->moved, runs->slope};
}

/* The factor that a run is scaled by, which is also its slope across its direction. */
PG_INLINE pg_real share_kept(pg_real radius, pg_real moved, pg_real slope) {
  pg_real share = moved / (radius == 0 ? 1 : radius);
  return radius == 0 ? slope : share;
}

PG_HOT
static void follow_moduli_of_pairs(const pg_runs *runs, const pg_prox *at) {
  const pg_real *p = at->p, *radii = runs->radii, *moved = runs->moved, *radial = runs->slope;
  pg_real *x = at->x, *slope = at->slope, *latest = runs->latest;
  size_t count = runs->count;
  PG_SIMD
  for (size_t k = 0; k < count; k++) {
    pg_real kept = share_kept(radii[k], moved[k], radial[k]), re = p[2 * k], im = p[2 * k + 1];
    latest[2 * k] = re;
    latest[2 * k + 1] = im;
    x[2 * k] = kept * re + 0;
    x[2 * k + 1] = kept * im + 0;
    slope[2 * k] = radial[k];
    slope[2 * k + 1] = pg_clamp(kept, 0, 1);
  }
}

static void follow_lengths(const pg_function *h, const pg_runs *runs, const pg_prox *at) {
  if (runs->parts == 2 && !h->nonnegative) {
    follow_moduli_of_pairs(runs, at);
    return;
  }
  pg_copy(h->size, at->p, runs->latest);
  for (size_t k = 0, first = 0; k < runs->count; k++, first += runs->parts) {
    pg_real kept = share_kept(runs->radii[k], runs->moved[k], runs->slope[k]);
    pg_real across = pg_clamp(kept, 0, 1);
    PG_SIMD
    for (size_t i = first; i < first + runs->parts; i++) {
      at->x[i] = kept * at->p[i] + 0;
      at->slope[i] = across;
    }
    at->slope[pivot_of(h, runs, k)] = runs->slope[k];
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
  for (size_t k = 0; k < runs.count; k++) {
    size_t pivot = pivot_of(h, &runs, k);
    border[pivot] = radial_sign(&runs, pivot) * runs.border[k];
  }
  return theta;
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
                            .rotate = moduli_rotate,
                            .clip = its->clip ? moduli_clip : NULL,
                            .clip_dual = its->clip_dual ? moduli_clip_dual : NULL,
                            .polar = moduli_polar,
                            .conjugate = its->conjugate ? moduli_conjugate : NULL,
                            .tie = moduli_tie,
                            .project = its->project && !its->rotate ? moduli_project : NULL};
  if (PG_HAS_INTERIOR)
    pg_choose_moduli_cone(h, inner);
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
