#include "polargen/linear/dense.h"

#include "polargen/base/vector.h"

#include <string.h>

/* One vector register of the baseline instruction set. */
#if defined(__GNUC__) && (defined(__SSE2__) || defined(__aarch64__))
typedef pg_real packet __attribute__((vector_size(16)));
#else
typedef pg_real packet;
#endif
#define PACKET_SIZE (sizeof(packet) == sizeof(pg_real) ? 1 : 16 / sizeof(pg_real))

PG_INLINE packet load_packet(const pg_real *from) {
  packet loaded;
  memcpy(&loaded, from, sizeof loaded);
  return loaded;
}

PG_HOT
void pg_add_four_columns(size_t n, const pg_real *const *column, const pg_real *weight,
                         pg_real *y) {
  const pg_real *a = column[0], *b = column[1], *c = column[2], *d = column[3];
  pg_real p = weight[0], q = weight[1], r = weight[2], s = weight[3];
  size_t i = 0;
#ifndef PG_OPENMP_SIMD /* with which the compiler picks the width itself */
  for (; i + PACKET_SIZE <= n; i += PACKET_SIZE) {
    packet sum = load_packet(y + i) + ((p * load_packet(a + i) + q * load_packet(b + i)) +
                                       (r * load_packet(c + i) + s * load_packet(d + i)));
    memcpy(y + i, &sum, sizeof sum);
  }
#endif
  PG_SIMD
  for (size_t k = i; k < n; k++)
    y[k] += (p * a[k] + q * b[k]) + (r * c[k] + s * d[k]);
}

PG_HOT
void pg_dot_four_columns(size_t n, const pg_real *const *column, const pg_real *x, pg_real *dot) {
  const pg_real *a = column[0], *b = column[1], *c = column[2], *d = column[3];
  pg_real p = 0, q = 0, r = 0, s = 0, lanes[4][PACKET_SIZE] = {{0}};
  size_t i = 0;
#ifndef PG_OPENMP_SIMD
  packet sums[4] = {0};
  for (; i + PACKET_SIZE <= n; i += PACKET_SIZE) {
    packet entries = load_packet(x + i);
    sums[0] += entries * load_packet(a + i);
    sums[1] += entries * load_packet(b + i);
    sums[2] += entries * load_packet(c + i);
    sums[3] += entries * load_packet(d + i);
  }
  memcpy(lanes, sums, sizeof lanes);
#endif
  PG_SIMD_SUM(p, q, r, s)
  for (size_t k = i; k < n; k++) {
    p += a[k] * x[k];
    q += b[k] * x[k];
    r += c[k] * x[k];
    s += d[k] * x[k];
  }
  const pg_real rests[] = {p, q, r, s};
  for (size_t k = 0; k < 4; k++) {
    dot[k] = rests[k];
    for (size_t lane = 0; lane < PACKET_SIZE; lane++)
      dot[k] += lanes[k][lane];
  }
}

/* y += sign A x, where the entries of x lie `step` apart. */
static void add_columns(pg_dense a, pg_real sign, const pg_real *x, size_t step, pg_real *y) {
  const pg_real *column[4];
  pg_real weight[4];
  size_t held = 0;
  for (size_t j = 0; j < a.cols; j++) {
    column[held] = a.at + j * a.stride;
    weight[held] = sign * x[j * step];
    if (weight[held] != 0 && ++held == 4) {
      pg_add_four_columns(a.rows, column, weight, y);
      held = 0;
    }
  }
  for (size_t k = 0; k < held; k++)
    pg_add(a.rows, y, weight[k], column[k], y);
}

/* y += A' x. Each quarter of A is read as one long stream, which the processor can fetch ahead. */
static void add_column_dots(pg_dense a, const pg_real *x, pg_real *y) {
  size_t quarter = a.cols / 4, apart = quarter * a.stride;
  for (size_t j = 0; j < quarter; j++) {
    const pg_real *first = a.at + j * a.stride;
    const pg_real *column[] = {first, first + apart, first + 2 * apart, first + 3 * apart};
    pg_real dot[4];
    pg_dot_four_columns(a.rows, column, x, dot);
    for (size_t k = 0; k < 4; k++)
      y[j + k * quarter] += dot[k];
  }
  for (size_t j = 4 * quarter; j < a.cols; j++)
    y[j] += pg_dot(a.rows, a.at + j * a.stride, x);
}

#ifdef POLARGEN_USE_BLAS

#include "polargen/linear/blas.h"

void pg_dense_times(pg_dense a, const pg_real *x, pg_real *y) {
  size_t nonzeros = 0;
  for (size_t j = 0; j < a.cols; j++)
    nonzeros += x[j] != 0;
  pg_fill(a.rows, 0, y);
  if (4 * nonzeros <= 3 * a.cols) /* skipping a quarter makes up for narrower registers */
    add_columns(a, 1, x, 1, y);
  else
    PG_CBLAS(gemv, CblasNoTrans, (int)a.rows, (int)a.cols, 1, a.at, (int)a.stride, x, 1, 1, y, 1);
}

/* BLAS reads neighbouring columns side by side. Where those are short and A is out of the cache,
 * that is a third slower, until A is so large that its threads make up for it. */
enum { SHORT_COLUMN = 1024, CACHED_MATRIX = 1 << 19, THREADED_MATRIX = 1 << 23 };

void pg_dense_transposed_times(pg_dense a, const pg_real *x, pg_real *y) {
  size_t entries = a.rows * a.cols;
  pg_fill(a.cols, 0, y);
  if (a.rows <= SHORT_COLUMN && entries > CACHED_MATRIX && entries < THREADED_MATRIX)
    add_column_dots(a, x, y);
  else
    PG_CBLAS(gemv, CblasTrans, (int)a.rows, (int)a.cols, 1, a.at, (int)a.stride, x, 1, 1, y, 1);
}

#if PG_HAS_SWEEPS
void pg_add_cross(pg_dense a, pg_dense b, pg_dense c) {
  PG_CBLAS(gemm, CblasTrans, CblasNoTrans, (int)c.rows, (int)c.cols, (int)a.rows, 1, a.at,
           (int)a.stride, b.at, (int)b.stride, 1, c.at, (int)c.stride);
}
#endif

#if PG_HAS_FACTORS
void pg_add_gram(pg_dense a, bool outer, pg_dense c) {
  PG_CBLAS(syrk, CblasLower, outer ? CblasNoTrans : CblasTrans, (int)c.rows,
           (int)(outer ? a.cols : a.rows), 1, a.at, (int)a.stride, 1, c.at, (int)c.stride);
}

/* OpenBLAS takes NaN for a positive pivot. Any entry that is not finite reaches the diagonal. */
bool pg_cholesky(pg_dense c) {
  if (PG_LAPACKE(potrf, 'L', (lapack_int)c.rows, c.at, (lapack_int)c.stride) != 0)
    return false;
  for (size_t j = 0; j < c.cols; j++)
    if (!pg_is_finite(c.at[j + j * c.stride]))
      return false;
  return true;
}

void pg_triangular_solve(pg_dense l, bool transposed, pg_real *x) {
  PG_CBLAS(trsv, CblasLower, transposed ? CblasTrans : CblasNoTrans, CblasNonUnit, (int)l.rows,
           l.at, (int)l.stride, x, 1);
}
#endif

#else

void pg_dense_times(pg_dense a, const pg_real *x, pg_real *y) {
  pg_fill(a.rows, 0, y);
  add_columns(a, 1, x, 1, y);
}

void pg_dense_transposed_times(pg_dense a, const pg_real *x, pg_real *y) {
  pg_fill(a.cols, 0, y);
  add_column_dots(a, x, y);
}

#if PG_HAS_SWEEPS
void pg_add_cross(pg_dense a, pg_dense b, pg_dense c) {
  for (size_t j = 0; j < c.cols; j++)
    add_column_dots(a, b.at + j * b.stride, c.at + j * c.stride);
}
#endif

#if PG_HAS_FACTORS
static pg_dense dense_corner(pg_dense a, size_t row, size_t col) {
  return (pg_dense){a.rows - row, a.cols - col, a.stride, a.at + row + col * a.stride};
}

void pg_add_gram(pg_dense a, bool outer, pg_dense c) {
  for (size_t j = 0; j < c.cols; j++) {
    if (outer)
      add_columns(dense_corner(a, j, 0), 1, a.at + j, a.stride, dense_corner(c, j, j).at);
    else
      add_column_dots(dense_corner(a, 0, j), a.at + j * a.stride, dense_corner(c, j, j).at);
  }
}

bool pg_cholesky(pg_dense c) {
  for (size_t j = 0; j < c.cols; j++) {
    pg_dense done = {c.rows - j, j, c.stride, c.at + j};
    pg_real *column = dense_corner(c, j, j).at;
    add_columns(done, -1, done.at, c.stride, column);
    if (!(column[0] > 0 && column[0] < PG_INF))
      return false;
    pg_scale(done.rows, 1 / pg_sqrt(column[0]), column, column);
  }
  return true;
}

void pg_triangular_solve(pg_dense l, bool transposed, pg_real *x) {
  for (size_t k = 0; k < l.cols; k++) {
    size_t j = transposed ? l.cols - 1 - k : k, below = l.rows - j - 1;
    const pg_real *column = dense_corner(l, j, j).at;
    if (transposed)
      x[j] -= pg_dot(below, column + 1, x + j + 1);
    x[j] /= column[0];
    if (!transposed)
      pg_add(below, x + j + 1, -x[j], column + 1, x + j + 1);
  }
}
#endif

#endif

#if PG_HAS_FACTORS
void pg_triangular_times(pg_dense l, bool transposed, pg_real *x) {
  for (size_t k = 0; k < l.cols; k++) {
    size_t j = transposed ? k : l.cols - 1 - k, below = l.rows - j - 1;
    const pg_real *column = l.at + j * (l.stride + 1);
    if (!transposed)
      pg_add(below, x + j + 1, x[j], column + 1, x + j + 1);
    x[j] = transposed ? pg_dot(below + 1, column, x + j) : column[0] * x[j];
  }
}

static pg_real spaced_dot(size_t n, size_t step, const pg_real *x, const pg_real *y) {
  if (step == 1)
    return pg_dot(n, x, y);
  pg_real sum = 0;
  for (size_t i = 0; i < n; i++)
    sum += x[i * step] * y[i * step];
  return sum;
}

/* Reflection j folds vector j of A, a row if `outer` and a column otherwise, into L's diagonal. */
void pg_add_gram_to_factor(pg_dense a, bool outer, pg_dense l) {
  size_t n = outer ? a.cols : a.rows, step = outer ? a.stride : 1, next = outer ? 1 : a.stride;
  for (size_t j = 0; j < l.cols; j++) {
    const pg_real *v = a.at + j * next;
    pg_real *column = l.at + j * l.stride;
    pg_real length = pg_sqrt(column[j] * column[j] + spaced_dot(n, step, v, v));
    pg_real head = column[j] + length;
    column[j] = length;
    for (size_t k = j + 1; k < l.cols; k++) {
      pg_real *w = a.at + k * next;
      pg_real share = (head * column[k] + spaced_dot(n, step, v, w)) / (head * length);
      column[k] = share * head - column[k];
      for (size_t i = 0; i < n; i++)
        w[i * step] -= share * v[i * step];
    }
  }
}
#endif
