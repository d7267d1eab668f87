#include "polargen/functions/nuclear.h"

#include "polargen/base/arena.h"
#include "polargen/base/vector.h"
#include "polargen/cones/nuclear_cone.h"
#include "polargen/functions/gauge.h"
#include "polargen/linear/spectral.h"

#include <string.h>

/* The last p of a prox and its decomposition, which a search over theta uses again and again. */
typedef struct nuclear_space {
  size_t rows, cols, rank;
  pg_real *p, *u, *v, *values, *spare;
  pg_spectral_work work;
  size_t real_count;
} nuclear_space;

static nuclear_space nuclear_space_of(const pg_function *h) {
  pg_arena arena = {h->reals, NULL, 0, 0};
  nuclear_space space = {.rows = h->shape[0], .cols = h->shape[1]};
  space.rank = pg_fewer(space.rows, space.cols);
  space.p = pg_take(&arena, h->size);
  space.u = pg_take(&arena, pg_size_product(space.rows, space.rows));
  space.v = pg_take(&arena, pg_size_product(space.cols, space.cols));
  space.values = pg_take(&arena, space.rank);
  space.spare = pg_take(&arena, space.rank);
  space.work =
      (pg_spectral_work){pg_take(&arena, pg_spectral_reals(space.rows, space.cols)), h->ints};
  space.real_count = arena.real_count;
  return space;
}

static bool nuclear_prepare(pg_function *h, pg_error *error) {
  nuclear_space space = nuclear_space_of(h);
  (void)error;
  pg_fill(h->size, 0, space.p);
  pg_svd(space.rows, space.cols, space.p, space.values, space.u, space.v, space.work);
  return true;
}

static const pg_real *singular_values(const pg_function *h, const pg_real *x) {
  nuclear_space space = nuclear_space_of(h);
  pg_svd(space.rows, space.cols, x, space.spare, NULL, NULL, space.work);
  return space.spare;
}

static pg_real nuclear_value(const pg_function *h, const pg_real *x) {
  return pg_sum(pg_fewer(h->shape[0], h->shape[1]), singular_values(h, x));
}

static pg_real nuclear_polar(const pg_function *h, const pg_real *s) {
  return singular_values(h, s)[0];
}

/* In the basis of singular vectors, the symmetric part of a pair of entries has a divided
 * difference as its slope, and the skew part a divided sum. Beyond the square, values are zero. */
static void nuclear_slopes(const nuclear_space *space, pg_real cut, pg_real *slope) {
  for (size_t j = 0; j < space->cols; j++)
    for (size_t i = 0; i < space->rows; i++) {
      pg_real a = i < space->rank ? space->values[i] : 0,
              b = j < space->rank ? space->values[j] : 0;
      pg_real kept = pg_max(a - cut, 0) + pg_max(b - cut, 0);
      pg_real of_skew = kept > 0 ? kept / (a + b) : 0;
      slope[i + j * space->rows] = i <= j ? pg_ramp_slope(a, b, cut) : of_skew;
    }
}

/* Soft thresholding of the singular values. */
static pg_real nuclear_prox(const pg_function *h, const pg_prox *at) {
  nuclear_space space = nuclear_space_of(h);
  pg_real cut = pg_uniform_step(at);
  if (memcmp(space.p, at->p, h->size * sizeof *at->p) != 0) {
    pg_copy(h->size, at->p, space.p);
    pg_svd(space.rows, space.cols, space.p, space.values, space.u, space.v, space.work);
  }
  for (size_t k = 0; k < space.rank; k++)
    space.spare[k] = pg_max(0, space.values[k] - cut);
  pg_compose(space.rows, space.cols, space.u, space.spare, space.v, at->x, space.work);
  nuclear_slopes(&space, cut, at->slope);
  return pg_sum(space.rank, space.spare);
}

static void nuclear_rotate(const pg_function *h, pg_real *v, bool back) {
  nuclear_space space = nuclear_space_of(h);
  if (back)
    pg_split_pairs(space.rows, space.cols, v);
  pg_sandwich(space.rows, space.cols, space.u, v, space.v, !back, space.work);
  if (!back)
    pg_split_pairs(space.rows, space.cols, v);
}

void pg_nuclear(pg_function *h, size_t rows, size_t cols) {
  h->kernels = (pg_kernels){.prepare = nuclear_prepare,
                            .value = nuclear_value,
                            .prox = nuclear_prox,
                            .minimizer = pg_minimizer_at_zero,
                            .rotate = nuclear_rotate,
                            .polar = nuclear_polar,
                            .tie = pg_tie_all};
  if (PG_HAS_INTERIOR)
    h->cone = pg_nuclear_cone;
  h->shape[0] = rows;
  h->shape[1] = cols;
  h->effort = PG_EFFORT_OF_DECOMPOSITION + (pg_real)(rows + cols) / 2;
  h->real_count = nuclear_space_of(h).real_count;
  h->int_count = pg_spectral_ints(rows + cols, rows + cols); /* for the cone too */
}
