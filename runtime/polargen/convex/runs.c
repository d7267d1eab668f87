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
  runs.latest = pg_take(&arena, h->size);
  pg_real **each[] = {&runs.lengths, &runs.radii,  &runs.moved,
                      &runs.slope,   &runs.metric, &runs.border};
  for (size_t k = 0; k < sizeof each / sizeof *each; k++)
    *each[k] = pg_take(&arena, runs.count);
  runs.inner.reals = pg_take(&arena, runs.inner.real_count);
  pg_take_ints(&arena, pg_groups_needs(h->size));
  runs.one_group = pg_take_ints(&arena, pg_groups_needs(h->parts));
  runs.inner.ints = pg_take_ints(&arena, runs.inner.int_count);
  runs.real_count = arena.real_count;
  runs.int_count = arena.int_count;
  return runs;
}

/* Squares that add up to less than this may have lost digits to underflow. */
#define LEAST_SOUND_SQUARES PG_BY_PRECISION(1e-250, 1e-25)

/* These two return the sum of all the squares. */
PG_HOT
static pg_real measure_pairs(size_t count, const pg_real *x, pg_real *lengths) {
  pg_real total = 0;
  PG_SIMD_SUM(total)
  for (size_t k = 0; k < count; k++) {
    pg_real squares = x[2 * k] * x[2 * k] + x[2 * k + 1] * x[2 * k + 1];
    lengths[k] = pg_sqrt(squares);
    total += squares;
  }
  return total;
}

static pg_real measure_rows_of(size_t count, size_t parts, const pg_real *x, pg_real *lengths) {
  pg_real total = 0;
  for (size_t k = 0; k < count; k++) {
    pg_real squares = 0;
    PG_SIMD_SUM(squares)
    for (size_t i = k * parts; i < (k + 1) * parts; i++)
      squares += x[i] * x[i];
    lengths[k] = pg_sqrt(squares);
    total += squares;
  }
  return total;
}

pg_real *pg_measure_runs(const pg_runs *runs, const pg_real *x, pg_real *lengths) {
  size_t parts = runs->parts, count = runs->count;
  pg_real total =
      parts == 2 ? measure_pairs(count, x, lengths) : measure_rows_of(count, parts, x, lengths);
  if ((total > LEAST_SOUND_SQUARES && total < PG_INF) || pg_largest(count * parts, x) == 0)
    return lengths;
  for (size_t k = 0; k < count; k++)
    lengths[k] = pg_norm(parts, x + k * parts);
  return lengths;
}
