/* The measurements A, as a quadratic map of one factor W.
 *
 *                    W              X              f(X) is at most   S(y)
 *   semidefinite     left           W W^H          |W|^2             M
 *   otherwise        [left; right]  left right^H   |W|^2 / 2         [0 M; M^H 0]
 *
 * Here M = A^H y. Either way <y, A X> = share <W, S(y) W>, with the share of |W|^2 in the third
 * column, and the polar of f at M is the largest eigenvalue of S(y), if that is positive. */
#ifndef PG_LIFTING_H
#define PG_LIFTING_H

#include "polargen/linear/measurements.h"
#include "polargen/linear/singles.h"
#include "polargen/linear/watch.h"

typedef struct pg_lifting {
  pg_measurements given;
  size_t parts; /* of an entry of X */
  bool is_semidefinite;
  pg_watch *watch;

  size_t length; /* the rows of W */
  size_t m;      /* the numbers in a fit, which is real for a semidefinite X */
  pg_real share;
  pg_real *scratch;

  /* Both are NULL, except in a method's own copy, whose products with probes are then quick ones.
   */
  const pg_singles *singles;
  pg_anchor *anchors; /* one for each of the two products, or none */
} pg_lifting;

/* A product may always have this many columns. */
enum { PG_WIDE_PRODUCT = 32 };

/* Fills in the second group of fields, for a W of up to `rank` columns. */
PG_API void pg_take_lifting(pg_lifting *l, size_t rank, pg_arena *arena);

/* Checks the sizes, the pointers, and then what they point to. */
PG_API bool pg_check_sides(const pg_lifting *l, pg_error *error);
PG_API bool pg_check_measurements(const pg_lifting *l, pg_error *error);

PG_INLINE pg_tile pg_take_factor(const pg_lifting *l, size_t cols, pg_arena *arena) {
  return pg_take_tile(arena, l->parts, l->length, cols);
}

PG_INLINE pg_tile pg_left_of(const pg_lifting *l, pg_tile w) {
  return pg_tile_rows(w, 0, l->given.rows);
}

PG_INLINE pg_tile pg_right_of(const pg_lifting *l, pg_tile w) {
  return pg_tile_rows(w, l->length - l->given.cols, l->given.cols);
}

/* fit := A X. No W below has padding. */
PG_API void pg_measure_factor(const pg_lifting *l, pg_tile w, pg_real *fit);

/* out := S(y) W. That takes half the time for probes if the last call measured this same W. */
PG_API void pg_dual_times(const pg_lifting *l, const pg_real *y, pg_tile w, bool just_measured,
                          pg_real *out);

/* Whether the two products agree on random vectors. `columns` has room for 3, and `fits` for 3. */
PG_API bool pg_is_adjoint(const pg_lifting *l, pg_real *columns, pg_real *fits);

/* How many measurements each row of W takes part in, over the mean for its side. */
PG_API void pg_weigh_rows(const pg_lifting *l, pg_real *weights);

#endif
