#include "polargen/convex/runs.h"

#include "polargen/base/vector.h"

/* The weights and the labels are h's own once it has any, since a working set changes them. */
pg_runs pg_runs_of(const pg_function *h) {
  pg_arena arena = {h->reals, h->ints, 0, 0};
  pg_runs runs = {.count = h->size / h->parts, .parts = h->parts};
  runs.inner = (pg_function){.size = runs.count, .params = h->params, .factor = 1, .unit = 1};
  h->entry(&runs.inner);
  runs.inner.weights = h->weights ? h->weights : runs.inner.weights;
  runs.inner.labels = h->labels ? h->labels : runs.inner.labels;
  pg_take(&arena, h->size);
  pg_real **each[] = {&runs.lengths, &runs.moved, &runs.slope, &runs.metric, &runs.border};
  for (size_t k = 0; k < sizeof each / sizeof *each; k++)
    *each[k] = pg_take(&arena, runs.count);
  runs.inner.reals = pg_take(&arena, runs.inner.real_count);
  pg_take_ints(&arena, pg_groups_needs(h->size));
  runs.pivots = pg_take_ints(&arena, runs.count);
  runs.one_group = pg_take_ints(&arena, pg_groups_needs(h->parts));
  runs.inner.ints = pg_take_ints(&arena, runs.inner.int_count);
  runs.real_count = arena.real_count;
  runs.int_count = arena.int_count;
  return runs;
}

/* A sum of squares under this may have lost digits to underflow. */
#define LEAST_SOUND_SQUARE PG_BY_PRECISION(1e-280, 1e-30)

PG_HOT
static void measure_pairs(size_t count, const pg_real *x, pg_real *lengths) {
  PG_SIMD
  for (size_t k = 0; k < count; k++)
    lengths[k] = pg_sqrt(x[2 * k] * x[2 * k] + x[2 * k + 1] * x[2 * k + 1]);
}

pg_real *pg_measure_runs(const pg_runs *runs, const pg_real *x, pg_real *lengths) {
  size_t parts = runs->parts;
  if (parts == 2)
    measure_pairs(runs->count, x, lengths);
  for (size_t k = 0; parts != 2 && k < runs->count; k++) {
    pg_real squares = 0;
    for (size_t i = k * parts; i < (k + 1) * parts; i++)
      squares += x[i] * x[i];
    lengths[k] = pg_sqrt(squares);
  }
  pg_real longest = pg_largest(runs->count, lengths);
  if ((longest * longest > LEAST_SOUND_SQUARE && longest < PG_INF) ||
      pg_largest(runs->count * parts, x) == 0)
    return lengths;
  for (size_t k = 0; k < runs->count; k++)
    lengths[k] = pg_norm(parts, x + k * parts);
  return lengths;
}
