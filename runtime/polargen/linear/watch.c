#include "polargen/linear/watch.h"

#include "polargen/base/vector.h"

#if PG_HAS_CALLBACKS
/* A method that has run off may pass entries over this, and then an overflow is its own fault. */
#define LARGEST_ORDINARY_ENTRY PG_BY_PRECISION(1e100, 1e15)

static void check_product(const pg_watched *a, size_t from, const pg_real *in, size_t to,
                          const pg_real *out) {
  if (!pg_is_finite(pg_sum(to, out)) && pg_largest(from, in) < LARGEST_ORDINARY_ENTRY)
    a->watch->spoiled = a->name;
}

static void watched_times(void *context, const pg_real *x, pg_real *y) {
  const pg_watched *a = context;
  a->given.times(a->given.context, x, y);
  check_product(a, a->given.cols, x, a->given.rows, y);
}

static void watched_transposed_times(void *context, const pg_real *y, pg_real *x) {
  const pg_watched *a = context;
  a->given.transposed_times(a->given.context, y, x);
  check_product(a, a->given.rows, y, a->given.cols, x);
}
#endif

pg_matrix pg_watch_matrix(pg_watched *watched) {
  pg_matrix a = watched->given;
  if (PG_HAS_CALLBACKS && a.layout == PG_OPERATOR && a.times && a.transposed_times) {
    a.times = watched_times;
    a.transposed_times = watched_transposed_times;
    a.context = watched;
  }
  return a;
}
