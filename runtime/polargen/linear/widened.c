#include "polargen/linear/widened.h"

#include "polargen/base/arena.h"
#include "polargen/base/vector.h"

pg_matrix pg_widen(pg_matrix a, size_t width) {
  a.is_complex = a.is_complex && a.layout != PG_IDENTITY;
  if (width == 1)
    return a;
  a.width = width;
  a.rows = pg_size_product(a.rows, width);
  a.cols = pg_size_product(a.cols, width);
  a.stored = a.layout;
  if (a.layout != PG_OPERATOR && a.layout != PG_IDENTITY)
    a.layout = PG_WIDENED;
  return a;
}

pg_matrix pg_narrow(const pg_matrix *a) {
  pg_matrix given = *a;
  if (a->width > 1) {
    given.layout = a->stored;
    given.rows /= a->width;
    given.cols /= a->width;
    given.width = 0;
  }
  return given;
}

void pg_fill_averager(const pg_matrix *a, pg_real *weights) {
  for (size_t i = 0; i < a->rows; i++)
    weights[i] = i % pg_parts_of_entry(a) == 0 ? (pg_real)a->width / (pg_real)a->rows : 0;
}

void pg_centre_each(const pg_matrix *a, pg_real *y) {
  for (size_t c = 0; c < a->width; c++) {
    pg_real sum = 0;
    for (size_t i = c; i < a->rows; i += a->width)
      sum += y[i];
    for (size_t i = c; i < a->rows; i += a->width)
      y[i] -= sum * (pg_real)a->width / (pg_real)a->rows;
  }
}

void pg_average_rows(const pg_matrix *a, pg_real *x) {
  for (size_t first = 0; first < a->cols; first += a->width) {
    pg_real sum = 0;
    for (size_t j = first; j < first + a->width; j++)
      sum += x[j];
    for (size_t j = first; j < first + a->width; j++)
      x[j] = sum / (pg_real)a->width;
  }
}

/* ---- The caller's rows or columns, as they are stored ---- */

typedef struct stored_line {
  const pg_real *values;
  const int32_t *indices; /* NULL if it is dense */
  size_t count;
} stored_line;

static bool has_dense_lines(const pg_matrix *a) {
  return a->stored == PG_ROW_MAJOR || a->stored == PG_COL_MAJOR;
}

static size_t count_stored_lines(const pg_matrix *a) {
  return (pg_is_stored_by_columns(a) ? a->cols : a->rows) / a->width;
}

static size_t length_of_lines(const pg_matrix *a) {
  return (pg_is_stored_by_columns(a) ? a->rows : a->cols) / a->width;
}

static stored_line stored_line_of(const pg_matrix *a, size_t k) {
  size_t parts = pg_parts_of_entry(a);
  if (has_dense_lines(a))
    return (stored_line){a->values + k * a->stride * parts, NULL, length_of_lines(a)};
  size_t first = (size_t)a->starts[k], count = (size_t)a->starts[k + 1] - first;
  if (count == 0)
    return (stored_line){NULL, NULL, 0};
  return (stored_line){a->values + first * parts, a->indices + first, count};
}

static size_t index_in_line(stored_line line, size_t e) {
  return line.indices ? (size_t)line.indices[e] : e;
}

/* ---- Products ---- */

/* to += the value times from, in each response. A `sign` of -1 conjugates it, and 0 makes it real.
 */
PG_INLINE void add_multiple(size_t width, const pg_real *value, pg_real sign, const pg_real *from,
                            pg_real *to) {
  pg_real re = value[0];
  (void)sign; /* in a real solver */
  if (PG_HAS_COMPLEX && sign != 0) {
    pg_real im = sign * value[1];
    for (size_t c = 0; c < width; c += 2) {
      pg_real a = from[c], b = from[c + 1];
      to[c] += re * a - im * b;
      to[c + 1] += re * b + im * a;
    }
    return;
  }
  PG_SIMD
  for (size_t c = 0; c < width; c++)
    to[c] += re * from[c];
}

/* Adds to the rows of `out` along the line their multiples of one row, or else to one row the
 * multiples of the rows of `in`. */
PG_INLINE void pass_line(size_t width, stored_line line, pg_real sign, bool combine,
                         const pg_real *in, pg_real *out) {
  size_t parts = sign != 0 ? 2 : 1;
  for (size_t e = 0; e < line.count; e++) {
    size_t at = index_in_line(line, e) * width;
    add_multiple(width, line.values + e * parts, sign, combine ? in : in + at,
                 combine ? out + at : out);
  }
}

static bool is_zero_row(size_t width, const pg_real *row) {
  size_t c = 0;
  while (c < width && row[c] == 0)
    c++;
  return c == width;
}

/* With the lines that these columns are of, or with the first `count` if there are none. */
static void product_by_lines(const pg_matrix *a, const int *columns, size_t count, bool transposed,
                             const pg_real *in, pg_real *out) {
  size_t width = a->width;
  bool combine = pg_is_stored_by_columns(a) != transposed;
  pg_real sign = a->is_complex ? 1 - 2 * (pg_real)transposed : 0;
  pg_fill((combine ? length_of_lines(a) : count) * width, 0, out);
  for (size_t k = 0; k < count; k++) {
    const pg_real *from = combine ? in + k * width : in;
    pg_real *to = combine ? out : out + k * width;
    if (combine && is_zero_row(width, from))
      continue;
    stored_line line = stored_line_of(a, columns ? (size_t)columns[k * width] / width : k);
    if (width == 2) /* a constant, for which the loop over a row disappears */
      pass_line(2, line, sign, combine, from, to);
    else
      pass_line(width, line, sign, combine, from, to);
  }
}

/* A x for dense rows, which reads only the columns that x uses, a batch of them at a time. */
static void times_used_columns(const pg_matrix *a, const pg_real *x, pg_real *out) {
  enum { BATCH = 64 };
  size_t width = a->width, parts = pg_parts_of_entry(a), used[BATCH], count = 0;
  pg_fill(a->rows, 0, out);
  for (size_t j = 0, cols = length_of_lines(a); j < cols; j++) {
    used[count] = j;
    count += !is_zero_row(width, x + j * width);
    if (count < BATCH && j + 1 < cols)
      continue;
    for (size_t i = 0; i < count_stored_lines(a); i++)
      for (size_t k = 0; k < count; k++)
        add_multiple(width, a->values + (i * a->stride + used[k]) * parts, (pg_real)a->is_complex,
                     x + used[k] * width, out + i * width);
    count = 0;
  }
}

#ifdef POLARGEN_USE_BLAS

#include "polargen/linear/blas.h"

/* A matrix that is stored by rows is its transpose, stored by columns. So out' = in' op(B), for the
 * B whose columns are the lines. */
static void real_product_by_blas(const pg_matrix *a, bool transposed, const pg_real *in,
                                 pg_real *out) {
  bool combine = pg_is_stored_by_columns(a) != transposed;
  int width = (int)a->width, rows = (int)a->rows / width, cols = (int)a->cols / width;
  PG_CBLAS(gemm, CblasNoTrans, combine ? CblasTrans : CblasNoTrans, width, transposed ? cols : rows,
           transposed ? rows : cols, 1, in, width, a->values, (int)a->stride, 0, out, width);
}

#if PG_HAS_COMPLEX
static void conjugate_entries(size_t n, const pg_real *from, pg_real *to) {
  for (size_t i = 0; i < n; i += 2) {
    to[i] = from[i];
    to[i + 1] = -from[i + 1];
  }
}

static void complex_product_by_responses(const pg_matrix *a, bool transposed, const pg_real *in,
                                         pg_real *out) {
  static const pg_real one[2] = {1, 0}, zero[2] = {0, 0};
  int responses = (int)a->width / 2;
  for (size_t c = 0; c < a->width; c += 2)
    PG_COMPLEX_CBLAS(gemv, pg_is_stored_by_columns(a) ? CblasColMajor : CblasRowMajor,
                     transposed ? CblasConjTrans : CblasNoTrans, (int)(a->rows / a->width),
                     (int)(a->cols / a->width), one, a->values, (int)a->stride, in + c, responses,
                     zero, out + c, responses);
}

/* BLAS cannot conjugate B without transposing it, so there the other two are conjugated instead. */
static void complex_product_by_blas(const pg_matrix *a, bool transposed, const pg_real *in,
                                    pg_real *out) {
  static const pg_real one[2] = {1, 0}, zero[2] = {0, 0};
  bool by_columns = pg_is_stored_by_columns(a), conjugates = by_columns && transposed;
  int responses = (int)a->width / 2;
  int rows = (int)(a->rows / a->width), cols = (int)(a->cols / a->width);
  if (responses == 1 || (conjugates && !a->spare)) {
    complex_product_by_responses(a, transposed, in, out);
    return;
  }
  if (conjugates)
    conjugate_entries(a->rows, in, a->spare);
  bool combine = by_columns != transposed;
  PG_COMPLEX_CBLAS(gemm, CblasColMajor, CblasNoTrans,
                   combine ? (transposed ? CblasConjTrans : CblasTrans) : CblasNoTrans, responses,
                   transposed ? cols : rows, transposed ? rows : cols, one,
                   conjugates ? a->spare : in, responses, a->values, (int)a->stride, zero, out,
                   responses);
  if (conjugates)
    conjugate_entries(a->cols, out, out);
}
#endif

/* BLAS is about this many times as quick as the loops, which can skip rows of zeros. */
enum { LOOPS_OVER_BLAS = 10 };

static bool product_by_blas(const pg_matrix *a, bool transposed, const pg_real *in, pg_real *out) {
  size_t used = 0;
  for (size_t j = 0; !transposed && j < a->cols; j += a->width)
    used += is_zero_row(a->width, in + j) ? 0 : a->width;
  if (!transposed && LOOPS_OVER_BLAS * used < a->cols)
    return false;
  pg_fill(transposed ? a->cols : a->rows, 0, out); /* some libraries multiply it by the 0 */
  if (PG_HAS_COMPLEX && a->is_complex)
    complex_product_by_blas(a, transposed, in, out);
  else
    real_product_by_blas(a, transposed, in, out);
  return true;
}

#endif

void pg_widened_product(const pg_matrix *a, bool transposed, const pg_real *in, pg_real *out) {
#ifdef POLARGEN_USE_BLAS
  if (has_dense_lines(a) && product_by_blas(a, transposed, in, out))
    return;
#endif
  if (a->stored == PG_ROW_MAJOR && !transposed)
    times_used_columns(a, in, out);
  else
    product_by_lines(a, NULL, count_stored_lines(a), transposed, in, out);
}

/* ---- The survey ---- */

static pg_real squares_from_centre(const pg_matrix *a, const pg_real *value,
                                   const pg_real *centre) {
  pg_real re = value[0] - centre[0], im = a->is_complex ? value[1] + centre[1] : 0;
  return re * re + im * im;
}

static pg_real squares_of_dense_column(const pg_matrix *a, stored_line line,
                                       const pg_real *centre) {
  size_t parts = pg_parts_of_entry(a);
  pg_real sum = 0;
  if (centre[0] == 0 && centre[parts - 1] == 0)
    return pg_dot(line.count * parts, line.values, line.values);
  for (size_t e = 0; e < line.count; e++)
    sum += squares_from_centre(a, line.values + e * parts, centre);
  return sum;
}

/* A sparse column starts as if it held zeros alone, and each stored entry corrects that. */
void pg_find_widened_squares(const pg_matrix *a, const pg_real *centres, pg_real *squares) {
  static const pg_real zero[2] = {0, 0};
  size_t width = a->width, rows = a->rows / width, parts = pg_parts_of_entry(a);
  for (size_t j = 0; j < a->cols; j += width)
    squares[j] = has_dense_lines(a) ? 0 : (pg_real)rows * squares_from_centre(a, zero, centres + j);
  for (size_t k = 0; k < count_stored_lines(a); k++) {
    const stored_line line = stored_line_of(a, k);
    if (a->stored == PG_COL_MAJOR) {
      squares[k * width] = squares_of_dense_column(a, line, centres + k * width);
      continue;
    }
    for (size_t e = 0; e < line.count; e++) {
      size_t j = (a->stored == PG_CSC ? k : index_in_line(line, e)) * width;
      squares[j] += squares_from_centre(a, line.values + e * parts, centres + j) -
                    (line.indices ? squares_from_centre(a, zero, centres + j) : 0);
    }
  }
  for (size_t j = 0; j < a->cols; j += width)
    pg_fill(width, squares[j], squares + j);
}

size_t pg_find_bad_widened_row(const pg_matrix *a, size_t j) {
  size_t parts = pg_parts_of_entry(a);
  bool by_columns = pg_is_stored_by_columns(a);
  for (size_t k = 0; k < count_stored_lines(a); k++) {
    const stored_line line = stored_line_of(a, k);
    for (size_t e = 0; e < line.count; e++)
      if (j == (by_columns ? k : index_in_line(line, e)) &&
          !pg_is_finite(pg_largest(parts, line.values + e * parts)))
        return by_columns ? index_in_line(line, e) : k;
  }
  return PG_NO_INDEX;
}

/* ---- Columns ---- */

#if PG_HAS_COLUMNS
static const pg_real *dense_entry(const pg_matrix *a, size_t i, size_t j) {
  size_t at = a->stored == PG_COL_MAJOR ? i + j * a->stride : i * a->stride + j;
  return a->values + at * pg_parts_of_entry(a);
}

/* Adds the value times 1, or times i in the column of an imaginary part, to what `to` has of that
 * response's numbers in row i. */
static void place_in_column(const pg_matrix *a, const pg_real *value, size_t i, size_t j,
                            size_t from, size_t count, pg_real *to) {
  size_t part = j % pg_parts_of_entry(a), at = i * a->width + j % a->width - from;
  if (at < count)
    to[at] += value[0];
  at = part == 0 ? at + 1 : at - 1;
  if (a->is_complex && at < count)
    to[at] += part == 0 ? value[1] : -value[1];
}

void pg_copy_widened_column(const pg_matrix *a, size_t j, size_t from, size_t count, pg_real *to) {
  pg_fill(count, 0, to);
  if (has_dense_lines(a)) {
    for (size_t i = from / a->width; i * a->width < from + count; i++)
      place_in_column(a, dense_entry(a, i, j / a->width), i, j, from, count, to);
    return;
  }
  const stored_line line = stored_line_of(a, j / a->width);
  for (size_t e = 0; e < line.count; e++)
    place_in_column(a, line.values + e * pg_parts_of_entry(a), index_in_line(line, e), j, from,
                    count, to);
}
#endif

#if PG_HAS_WORKING_SET
void pg_product_of_columns(const pg_matrix *a, const int *columns, size_t count, bool transposed,
                           const pg_real *in, pg_real *out) {
  product_by_lines(a, columns, count / a->width, transposed, in, out);
}

bool pg_gather_columns(const pg_matrix *a, const int *columns, size_t count, pg_real *room,
                       size_t room_size, pg_matrix *gathered) {
  size_t rows = a->rows / a->width, parts = pg_parts_of_entry(a);
  if (a->layout != PG_WIDENED || !has_dense_lines(a) || count == 0 ||
      pg_size_product(rows * parts, count / a->width) > room_size)
    return false;
  *gathered = *a;
  gathered->cols = count;
  gathered->values = room;
  gathered->stride = a->stored == PG_COL_MAJOR ? rows : count / a->width;
  if (a->stored == PG_COL_MAJOR) {
    for (size_t k = 0; k < count; k += a->width, room += rows * parts)
      pg_copy(rows * parts, dense_entry(a, 0, (size_t)columns[k] / a->width), room);
    return true;
  }
  for (size_t i = 0; i < rows; i++)
    for (size_t k = 0; k < count; k += a->width, room += parts) {
      const pg_real *value = dense_entry(a, i, (unsigned)columns[k] / (unsigned)a->width);
      room[0] = value[0];
      room[parts - 1] = value[parts - 1];
    }
  return true;
}

/* Fetching an entry of A is dearer than using it again, by about this factor. */
enum { FIRST_USE_OVER_LATER = 4 };

pg_real pg_cost_of_widening(const pg_matrix *a) {
  pg_real uses = 1 + (pg_real)(a->width - 1) / FIRST_USE_OVER_LATER;
  return (pg_real)pg_parts_of_entry(a) * uses;
}
#endif
