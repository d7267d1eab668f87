#include "polargen/linear/watch.h"

#include "polargen/base/vector.h"

/* A method that has run off may pass entries over this, and then an overflow is its own fault. */
#define LARGEST_ORDINARY_ENTRY PG_BY_PRECISION(1e100, 1e15)

static void check_product(pg_watch *watch, size_t from, const pg_real *in, size_t to,
                          const pg_real *out) {
  if (!pg_is_finite(pg_sum(to, out)) && pg_largest(from, in) < LARGEST_ORDINARY_ENTRY)
    watch->spoiled = true;
}

static void watched_times(void *context, const pg_real *x, pg_real *y) {
  pg_watch *watch = context;
  watch->given.times(watch->given.context, x, y);
  check_product(watch, watch->given.cols, x, watch->given.rows, y);
}

static void watched_transposed_times(void *context, const pg_real *y, pg_real *x) {
  pg_watch *watch = context;
  watch->given.transposed_times(watch->given.context, y, x);
  check_product(watch, watch->given.rows, y, watch->given.cols, x);
}

pg_matrix pg_watch_matrix(pg_watch *watch, const pg_matrix *a) {
  pg_matrix watched = watch->given = *a;
  if (a->layout == PG_OPERATOR && a->times && a->transposed_times) {
    watched.times = watched_times;
    watched.transposed_times = watched_transposed_times;
    watched.context = watch;
  }
  return watched;
}
