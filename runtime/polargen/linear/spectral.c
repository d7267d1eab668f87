#include "polargen/linear/spectral.h"

#include "polargen/base/arena.h"
#include "polargen/base/vector.h"
#include "polargen/linear/blas.h"
#include "polargen/linear/dense.h"

/* Enough for gesdd with all vectors and for syevd, by their documents, with room for blocking. */
static size_t lapack_reals(size_t rows, size_t cols) {
  size_t least = pg_fewer(rows, cols);
  return pg_size_sum(pg_size_product(4 * least + 7, least), 64 * (rows + cols));
}

size_t pg_spectral_reals(size_t rows, size_t cols) {
  return pg_size_sum(pg_size_product(rows, cols), lapack_reals(rows, cols));
}

/* Enough for gesdd and for syevd, by their documents. */
static size_t lapack_ints(size_t rows, size_t cols) {
  return 8 * pg_fewer(rows, cols) + 3;
}

/* A header's size of the workspace must hold for every LAPACK, so there is always room for integers
 * of 64 bits, and for one more to align them. */
size_t pg_spectral_ints(size_t rows, size_t cols) {
  return (lapack_ints(rows, cols) + 1) * (sizeof(int64_t) / sizeof(int));
}

static lapack_int *aligned_ints(pg_spectral_work work) {
  size_t past = (uintptr_t)work.ints % sizeof(lapack_int);
  return (void *)((char *)work.ints + (sizeof(lapack_int) - past) % sizeof(lapack_int));
}

static void transpose_square(size_t order, pg_real *x) {
  for (size_t j = 0; j < order; j++)
    for (size_t i = 0; i < j; i++) {
      pg_real upper = x[i + j * order];
      x[i + j * order] = x[j + i * order];
      x[j + i * order] = upper;
    }
}

bool pg_svd(size_t rows, size_t cols, const pg_real *a, pg_real *values, pg_real *u, pg_real *v,
            pg_spectral_work work) {
  lapack_int m = (lapack_int)rows, n = (lapack_int)cols;
  pg_copy(rows * cols, a, work.reals);
  if (!pg_is_finite(pg_largest(rows * cols, a)) ||
      PG_LAPACKE(gesdd, u ? 'A' : 'N', m, n, work.reals, m, values, u, m, v, n,
                 work.reals + rows * cols, (lapack_int)lapack_reals(rows, cols),
                 aligned_ints(work)) != 0) {
    pg_fill(pg_fewer(rows, cols), PG_NAN, values);
    return false;
  }
  if (u)
    transpose_square(cols, v);
  return true;
}

bool pg_eigen(size_t order, const pg_real *a, pg_real *values, pg_real *q, pg_spectral_work work) {
  lapack_int n = (lapack_int)order;
  pg_real *matrix = q ? q : work.reals;
  pg_copy(order * order, a, matrix);
  pg_symmetrize(order, matrix);
  if (pg_is_finite(pg_largest(order * order, matrix)) &&
      PG_LAPACKE(syevd, q ? 'V' : 'N', 'L', n, matrix, n, values, work.reals + order * order,
                 (lapack_int)lapack_reals(order, order), aligned_ints(work),
                 (lapack_int)lapack_ints(order, order)) == 0)
    return true;
  pg_fill(order, PG_NAN, values);
  return false;
}

void pg_sandwich(size_t rows, size_t cols, const pg_real *u, pg_real *x, const pg_real *v,
                 bool transposed, pg_spectral_work work) {
  pg_dense left = {rows, rows, rows, (pg_real *)u}, half = {rows, cols, rows, work.reals};
  pg_real *line = work.reals + rows * cols;
  for (size_t j = 0; j < cols; j++)
    (transposed ? pg_dense_transposed_times : pg_dense_times)(left, x + j * rows,
                                                              half.at + j * rows);
  for (size_t j = 0; j < cols; j++) {
    for (size_t k = 0; k < cols; k++)
      line[k] = transposed ? v[k + j * cols] : v[j + k * cols];
    pg_dense_times(half, line, x + j * rows);
  }
}

void pg_compose(size_t rows, size_t cols, const pg_real *u, const pg_real *weights,
                const pg_real *v, pg_real *x, pg_spectral_work work) {
  pg_dense left = {rows, pg_fewer(rows, cols), rows, (pg_real *)u};
  for (size_t j = 0; j < cols; j++) {
    for (size_t k = 0; k < left.cols; k++)
      work.reals[k] = weights[k] * v[j + k * cols];
    pg_dense_times(left, work.reals, x + j * rows);
  }
}

void pg_split_pairs(size_t rows, size_t cols, pg_real *x) {
  const pg_real root_half = PG_REAL(0.70710678118654752440);
  for (size_t j = 0; j < pg_fewer(rows, cols); j++)
    for (size_t i = 0; i < j; i++) {
      pg_real upper = x[i + j * rows], lower = x[j + i * rows];
      x[i + j * rows] = root_half * (upper + lower);
      x[j + i * rows] = root_half * (upper - lower);
    }
}

void pg_symmetrize(size_t order, pg_real *x) {
  for (size_t j = 0; j < order; j++)
    for (size_t i = 0; i < j; i++)
      x[i + j * order] = x[j + i * order] = (x[i + j * order] + x[j + i * order]) / 2;
}
