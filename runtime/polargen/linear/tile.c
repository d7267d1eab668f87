#include "polargen/linear/tile.h"

#include "polargen/base/vector.h"
#include "polargen/linear/blas.h"
#include "polargen/linear/matrix.h"

#ifdef PG_FLOAT
#define COMPLEX_CBLAS(name, ...) cblas_c##name(CblasColMajor, __VA_ARGS__)
#define COMPLEX_LAPACKE(name, ...) LAPACKE_c##name##_work(LAPACK_COL_MAJOR, __VA_ARGS__)
#else
#define COMPLEX_CBLAS(name, ...) cblas_z##name(CblasColMajor, __VA_ARGS__)
#define COMPLEX_LAPACKE(name, ...) LAPACKE_z##name##_work(LAPACK_COL_MAJOR, __VA_ARGS__)
#endif

/* For each column: the entries that let LAPACK block, and the reals that its complex routines add.
 */
enum { BLOCKING_ENTRIES = 67, FURTHER_REALS = 5 };

void pg_copy_tile(pg_tile from, pg_tile to) {
  for (size_t k = 0; k < from.cols; k++)
    pg_copy(pg_tile_height(from), pg_tile_column(from, k), pg_tile_column(to, k));
}

static void tile_times_column(const pg_real weight[2], pg_tile a, pg_sense sense, const pg_real *x,
                              const pg_real kept[2], pg_real *y) {
  if (a.parts == 1)
    PG_CBLAS(gemv, PG_SENSE_IN_CBLAS(sense), (int)a.rows, (int)a.cols, *weight, a.at, (int)a.stride,
             x, 1, *kept, y, 1);
  else
    COMPLEX_CBLAS(gemv, PG_SENSE_IN_CBLAS(sense), (int)a.rows, (int)a.cols, weight, a.at,
                  (int)a.stride, x, 1, kept, y, 1);
}

void pg_tile_product(pg_real weight, pg_tile a, pg_sense sense_a, pg_tile b, pg_sense sense_b,
                     pg_real kept, pg_tile c) {
  const pg_real alpha[2] = {weight, 0}, beta[2] = {kept, 0};
  int inner = (int)(sense_a == PG_AS_IS ? a.cols : a.rows);
  if (c.rows == 0 || c.cols == 0)
    return;
  if (c.cols == 1 && sense_b == PG_AS_IS && inner > 0) {
    pg_fill(kept == 0 ? pg_tile_height(c) : 0, 0, c.at); /* some gemv multiply by that 0 */
    tile_times_column(alpha, a, sense_a, b.at, beta, c.at);
  } else if (c.parts == 1) {
    PG_CBLAS(gemm, PG_SENSE_IN_CBLAS(sense_a), PG_SENSE_IN_CBLAS(sense_b), (int)c.rows, (int)c.cols,
             inner, weight, a.at, (int)a.stride, b.at, (int)b.stride, kept, c.at, (int)c.stride);
  } else {
    COMPLEX_CBLAS(gemm, PG_SENSE_IN_CBLAS(sense_a), PG_SENSE_IN_CBLAS(sense_b), (int)c.rows,
                  (int)c.cols, inner, alpha, a.at, (int)a.stride, b.at, (int)b.stride, beta, c.at,
                  (int)c.stride);
  }
}

size_t pg_tile_work(size_t cols) {
  return (2 * BLOCKING_ENTRIES + FURTHER_REALS) * cols;
}

static bool is_finite_tile(pg_tile a) {
  for (size_t k = 0; k < a.cols; k++)
    if (!pg_is_finite(pg_largest(pg_tile_height(a), pg_tile_column(a, k))))
      return false;
  return true;
}

static lapack_int eigen_by_lapack(pg_tile a, char job, pg_real *values, pg_real *work) {
  lapack_int n = (lapack_int)a.cols, stride = (lapack_int)a.stride, room = BLOCKING_ENTRIES * n;
  if (a.parts == 1)
    return PG_LAPACKE(syev, job, 'L', n, a.at, stride, values, work, room);
  return COMPLEX_LAPACKE(heev, job, 'L', n, a.at, stride, values, work, room,
                         work + 2 * (size_t)room);
}

bool pg_tile_eigen(pg_tile a, bool with_vectors, pg_real *values, pg_real *work) {
  if (a.cols == 0 ||
      (is_finite_tile(a) && eigen_by_lapack(a, with_vectors ? 'V' : 'N', values, work) == 0))
    return true;
  pg_fill(a.cols, PG_NAN, values);
  return false;
}

static lapack_int svd_by_lapack(pg_tile a, pg_real *values, pg_tile v, pg_real *work) {
  lapack_int n = (lapack_int)a.cols, stride = (lapack_int)a.stride, room = BLOCKING_ENTRIES * n;
  if (a.parts == 1)
    return PG_LAPACKE(gesvd, 'O', 'S', n, n, a.at, stride, values, a.at, stride, v.at,
                      (lapack_int)v.stride, work, room);
  return COMPLEX_LAPACKE(gesvd, 'O', 'S', n, n, a.at, stride, values, a.at, stride, v.at,
                         (lapack_int)v.stride, work, room, work + 2 * (size_t)room);
}

bool pg_tile_svd(pg_tile a, pg_real *values, pg_tile v_adjoint, pg_real *work) {
  if (a.cols == 0 || (is_finite_tile(a) && svd_by_lapack(a, values, v_adjoint, work) == 0))
    return true;
  pg_fill(a.cols, PG_NAN, values);
  return false;
}

void pg_project_out(pg_tile q, pg_tile a, pg_real *overlap) {
  pg_tile shares = pg_tile_at(a.parts, q.cols, a.cols, overlap);
  if (q.cols == 0)
    return;
  pg_tile_product(1, q, PG_ADJOINT, a, PG_AS_IS, 0, shares);
  pg_tile_product(-1, q, PG_AS_IS, shares, PG_AS_IS, 1, a);
}

/* A projection that leaves half of a column's length has left it orthogonal to rounding. A column
 * of rounding errors needs three, and a random one that follows it two. */
enum { MOST_PROJECTIONS = 8 };

void pg_orthonormalize(pg_tile a, uint32_t *seed, pg_real *work) {
  size_t height = pg_tile_height(a);
  for (size_t k = 0; k < a.cols; k++) {
    pg_real *column = pg_tile_column(a, k), before = pg_norm(height, column);
    for (int pass = 0; pass < MOST_PROJECTIONS; pass++) {
      pg_project_out(pg_tile_columns(a, 0, k), pg_tile_columns(a, k, 1), work);
      pg_real after = pg_norm(height, column);
      if (!(after > PG_EPSILON * before && 1 / after < PG_INF)) {
        pg_fill_random(height, seed, column);
        before = pg_norm(height, column);
        continue;
      }
      pg_scale(height, 1 / after, column, column);
      if (2 * after > before)
        break;
      before = 1;
    }
  }
}
