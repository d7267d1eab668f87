#include "polargen/linear/thin_svd.h"

#include "polargen/base/vector.h"
#include "polargen/linear/blas.h"

/* For each column, by the documents of geqrf, ormqr and gesvd, with room for blocking; and the
 * triangle of a block of reflections. The last is gesvd's real work for a complex matrix. */
enum { WORK_PER_COLUMN = 70, WORK_OF_BLOCK = 65 * 64, REAL_WORK_PER_COLUMN = 5 };

static size_t thin_work_size(const pg_thin_svd *svd) {
  return pg_size_sum(pg_size_product(WORK_PER_COLUMN, svd->cols), WORK_OF_BLOCK);
}

pg_thin_svd pg_take_thin_svd(size_t rows, size_t cols, size_t parts, pg_arena *arena) {
  pg_thin_svd svd = {.rows = rows, .cols = cols, .parts = parts};
  svd.reflections = pg_take(arena, rows * cols * parts);
  svd.scales = pg_take(arena, cols * parts);
  svd.u = pg_take(arena, cols * cols * parts);
  svd.v_adjoint = pg_take(arena, cols * cols * parts);
  svd.values = pg_take(arena, cols);
  svd.work = pg_take(arena, thin_work_size(&svd) * parts + REAL_WORK_PER_COLUMN * cols);
  return svd;
}

static bool reflect_to_triangle(const pg_thin_svd *svd) {
  lapack_int m = (lapack_int)svd->rows, n = (lapack_int)svd->cols;
  lapack_int size = (lapack_int)thin_work_size(svd);
  if (PG_HAS_COMPLEX && svd->parts == 2)
    return PG_COMPLEX_LAPACKE(geqrf, m, n, svd->reflections, m, svd->scales, svd->work, size) == 0;
  return PG_LAPACKE(geqrf, m, n, svd->reflections, m, svd->scales, svd->work, size) == 0;
}

/* U takes the triangle's place. */
static bool decompose_triangle(const pg_thin_svd *svd, bool with_vectors) {
  lapack_int n = (lapack_int)svd->cols, size = (lapack_int)thin_work_size(svd);
  char left = with_vectors ? 'O' : 'N', right = with_vectors ? 'A' : 'N';
  pg_fill(svd->cols * svd->cols * svd->parts, 0, svd->u);
  for (size_t j = 0; j < svd->cols; j++)
    pg_copy((j + 1) * svd->parts, svd->reflections + j * svd->rows * svd->parts,
            svd->u + j * svd->cols * svd->parts);
  if (PG_HAS_COMPLEX && svd->parts == 2)
    return PG_COMPLEX_LAPACKE(gesvd, left, right, n, n, svd->u, n, svd->values, NULL, n,
                              svd->v_adjoint, n, svd->work, size,
                              svd->work + 2 * thin_work_size(svd)) == 0;
  return PG_LAPACKE(gesvd, left, right, n, n, svd->u, n, svd->values, NULL, n, svd->v_adjoint, n,
                    svd->work, size) == 0;
}

void pg_find_thin_svd(const pg_thin_svd *svd, bool with_vectors) {
  if (!pg_is_finite(pg_largest(svd->rows * svd->cols * svd->parts, svd->reflections)) ||
      !reflect_to_triangle(svd) || !decompose_triangle(svd, with_vectors))
    pg_fill(svd->cols, PG_NAN, svd->values);
}

/* out := X S for the square S, or S times the top of X if `from_left`; with S' if `adjoint`. */
static void multiply_by_square(const pg_thin_svd *svd, const pg_real *square, bool from_left,
                               bool adjoint, const pg_real *x, pg_real *out) {
  int m = (int)svd->rows, n = (int)svd->cols, rows = from_left ? n : m;
  const pg_real *left = from_left ? square : x, *right = from_left ? x : square;
  int left_stride = from_left ? n : m, right_stride = from_left ? m : n;
  bool turns_left = from_left && adjoint, turns_right = !from_left && adjoint;
  if (PG_HAS_COMPLEX && svd->parts == 2) {
    static const pg_real one[2] = {1, 0}, zero[2] = {0, 0};
    PG_COMPLEX_CBLAS(gemm, CblasColMajor, turns_left ? CblasConjTrans : CblasNoTrans,
                     turns_right ? CblasConjTrans : CblasNoTrans, rows, n, n, one, left,
                     left_stride, right, right_stride, zero, out, m);
    return;
  }
  PG_CBLAS(gemm, turns_left ? CblasTrans : CblasNoTrans, turns_right ? CblasTrans : CblasNoTrans,
           rows, n, n, 1, left, left_stride, right, right_stride, 0, out, m);
}

void pg_scale_singular_values(const pg_thin_svd *svd, const pg_real *factors, pg_real *x,
                              pg_real *spare) {
  size_t length = svd->rows * svd->parts;
  multiply_by_square(svd, svd->v_adjoint, false, true, x, spare);
  for (size_t j = 0; j < svd->cols; j++)
    pg_scale(length, factors[j], spare + j * length, spare + j * length);
  multiply_by_square(svd, svd->v_adjoint, false, false, spare, x);
}

static void apply_reflections(const pg_thin_svd *svd, bool adjoint, pg_real *x) {
  lapack_int m = (lapack_int)svd->rows, n = (lapack_int)svd->cols;
  lapack_int size = (lapack_int)thin_work_size(svd);
  if (PG_HAS_COMPLEX && svd->parts == 2)
    PG_COMPLEX_LAPACKE(unmqr, 'L', adjoint ? 'C' : 'N', m, n, n, svd->reflections, m, svd->scales,
                       x, m, svd->work, size);
  else
    PG_LAPACKE(ormqr, 'L', adjoint ? 'T' : 'N', m, n, n, svd->reflections, m, svd->scales, x, m,
               svd->work, size);
}

void pg_turn_to_singular_vectors(const pg_thin_svd *svd, bool back, pg_real *x, pg_real *spare) {
  if (!back)
    apply_reflections(svd, true, x);
  multiply_by_square(svd, svd->v_adjoint, false, !back, x, spare);
  pg_copy(svd->rows * svd->cols * svd->parts, spare, x);
  multiply_by_square(svd, svd->u, true, !back, spare, x);
  if (back)
    apply_reflections(svd, false, x);
}
