/* They are the domain of a function that is only ever a set, and so needs few kernels. */
#include "polargen/problem/bounds.h"

#include "polargen/problem/stated.h"

static bool check_end(const pg_entries *end, size_t size, pg_real never, pg_error *error) {
  const char *name = end->name ? end->name : "bounds";
  if (end->name && !end->array)
    return pg_refuse(error, name, "must be set", PG_NO_INDEX);
  for (size_t j = 0; j < size; j++)
    if (!(pg_entry_of(end, j) < never || pg_entry_of(end, j) > never))
      return pg_refuse(error, name, "must leave room for a finite x", end->name ? j : PG_NO_INDEX);
  return true;
}

static bool bounds_prepare(pg_function *h, pg_error *error) {
  const pg_entries *lo = h->params, *hi = lo + 1;
  if (!check_end(lo, h->size, PG_INF, error) || !check_end(hi, h->size, -PG_INF, error))
    return false;
  for (size_t j = 0; j < h->size; j++) {
    if (pg_entry_of(lo, j) <= pg_entry_of(hi, j))
      continue;
    if (lo->name)
      return pg_refuse(error, lo->name, "must not exceed the upper bound", j);
    if (hi->name)
      return pg_refuse(error, hi->name, "must not be under the lower bound", j);
    return pg_refuse(error, "bounds", "must have the lower one first", PG_NO_INDEX);
  }
  return true;
}

static void bounds_clip(const pg_function *h, pg_real *x) {
  const pg_entries *ends = h->params, lo = ends[0], hi = ends[1];
  for (size_t j = 0; j < h->size; j++)
    x[j] = pg_clamp(x[j], pg_entry_of(&lo, j), pg_entry_of(&hi, j));
}

void pg_keep_between(pg_statement *s, pg_entries lo, pg_entries hi) {
  pg_function fresh = pg_blank_function(s, s->data->A.cols);
  s->ends[0] = lo;
  s->ends[1] = hi;
  fresh.params = s->ends;
  fresh.kernels = (pg_kernels){.prepare = bounds_prepare, .clip = bounds_clip};
  s->bounds = pg_keep_function(s, &fresh);
}
