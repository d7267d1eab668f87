#include "polargen/linear/survey.h"

#include "polargen/base/vector.h"
#include "polargen/linear/widened.h"

bool pg_check_array(const pg_real *array, const char *name, size_t count, pg_error *error) {
  if (!array)
    return pg_refuse(error, name, "must be set", PG_NO_INDEX);
  for (size_t i = 0; i < count; i++)
    if (!pg_is_finite(array[i]))
      return pg_refuse(error, name, "must be finite", i);
  return true;
}

#if PG_HAS_SPARSE
static bool check_compressed(const pg_matrix *a, pg_error *error) {
  size_t lines = a->layout == PG_CSC ? a->cols : a->rows, length = a->rows + a->cols - lines;
  if (!a->starts || (a->starts[lines] > 0 && !(a->indices && a->values)))
    return pg_refuse(error, "A", "needs starts, indices and values", PG_NO_INDEX);
  for (size_t k = 0; k <= lines; k++)
    if (a->starts[k] < (k > 0 ? a->starts[k - 1] : 0))
      return pg_refuse(error, "A.starts", "must not be negative or decrease", k);
  for (int64_t e = a->starts[0]; e < a->starts[lines]; e++)
    if ((uint32_t)a->indices[e] >= length)
      return pg_refuse(error, "A.indices", "must lie within the matrix", (size_t)e);
  return true;
}
#endif

bool pg_check_matrix(const pg_matrix *matrix, pg_error *error) {
  const char *fault = NULL;
  pg_matrix given = *matrix, *a = &given;
  if (PG_HAS_WIDTH)
    given = pg_narrow(matrix);
  if (a->rows == 0 || a->cols == 0)
    fault = "must have a row and a column";
  else if (a->rows >= INT32_MAX || a->cols >= INT32_MAX)
    fault = "must have fewer than 2^31 - 1 rows and columns";
  else if (PG_HAS_SPARSE && (a->layout == PG_CSR || a->layout == PG_CSC))
    return check_compressed(a, error);
  else if (a->layout == PG_OPERATOR)
    fault = a->times && a->transposed_times ? NULL : "needs both of its products";
  else if (a->layout == PG_IDENTITY)
    fault = a->rows == a->cols ? NULL : "must be square, to be the identity";
  else if (!pg_is_dense(a) || !a->values)
    fault = "needs a layout and values";
  else if (a->stride < (a->layout == PG_COL_MAJOR ? a->rows : a->cols) || a->stride > INT32_MAX)
    fault = "must have a stride from the length of a line to 2^31 - 1";
  return !fault || pg_refuse(error, "A", fault, PG_NO_INDEX);
}

static pg_real squares_about(size_t n, const pg_real *x, pg_real centre) {
  pg_real sum = 0;
  PG_SIMD_SUM(sum)
  for (size_t i = 0; i < n; i++)
    sum += (x[i] - centre) * (x[i] - centre);
  return sum;
}

static void survey_by_columns(const pg_matrix *a, pg_real *means, pg_real *squares) {
  for (size_t j = 0; j < a->cols; j++) {
    const pg_real *column = a->values + j * a->stride;
    if (means)
      means[j] = pg_sum(a->rows, column) / (pg_real)a->rows;
    squares[j] = means ? squares_about(a->rows, column, means[j]) : pg_dot(a->rows, column, column);
  }
}

static void add_squares_about(size_t n, const pg_real *row, const pg_real *centres, pg_real *sums) {
  PG_SIMD
  for (size_t j = 0; j < n; j++)
    sums[j] += (row[j] - centres[j]) * (row[j] - centres[j]);
}

#if PG_HAS_SPARSE
/* Each column starts as if it held zeros alone, and each stored entry corrects that. */
static void survey_compressed(const pg_matrix *a, const pg_real *centres, pg_real *squares) {
  bool by_columns = a->layout == PG_CSC;
  for (size_t j = 0; j < a->cols; j++)
    squares[j] = (pg_real)a->rows * centres[j] * centres[j];
  for (size_t k = 0; k < (by_columns ? a->cols : a->rows); k++)
    for (int64_t e = a->starts[k]; e < a->starts[k + 1]; e++) {
      size_t j = by_columns ? k : (size_t)a->indices[e];
      squares[j] += a->values[e] * (a->values[e] - 2 * centres[j]);
    }
}
#endif

#if PG_HAS_CALLBACKS
/* With this many probes, an estimate is hardly ever too large or too small by these factors, even
 * among millions of columns. */
enum { PROBES = 12, NOISE_ABOVE = 6, NOISE_BELOW = 50 };

/* For a random v with variance 1/3, the mean of 3 (A' v)_j^2 is the sum of squares of column j.
 * Estimates that differ from their average by no more than the noise are replaced by it. */
static void survey_operator(const pg_matrix *a, bool centred, pg_real *squares, pg_real *work) {
  size_t m = a->rows, n = a->cols;
  pg_real *probe = work, *image = work + m;
  uint32_t seed = PG_FIRST_SEED;
  size_t width = pg_width_of(a), probes = (PROBES + width - 1) / width; /* each has `width` in it */
  for (size_t k = 0; k < probes; k++) {
    pg_fill_random(m, &seed, probe);
    pg_real mean = centred ? pg_sum(m, probe) / (pg_real)m : 0;
    for (size_t i = 0; i < m; i++)
      probe[i] -= mean;
    if (PG_HAS_WIDTH && centred && a->width > 1)
      pg_centre_each(a, probe);
    pg_matrix_transposed_times(a, probe, image);
    for (size_t j = 0; j < n; j++)
      squares[j] += 3 * image[j] * image[j] / (pg_real)probes;
  }
  if (PG_HAS_WIDTH && width > 1)
    pg_average_rows(a, squares);
  pg_real average = pg_sum(n, squares) / (pg_real)n;
  for (size_t j = 0; j < n; j++)
    if (squares[j] < NOISE_ABOVE * average && NOISE_BELOW * squares[j] > average)
      squares[j] = average;
}
#endif

/* The first row whose entry in column j is not finite, if it can be found. */
static size_t find_bad_row(const pg_matrix *a, size_t j) {
  if (PG_HAS_WIDTH && a->layout == PG_WIDENED)
    return pg_find_bad_widened_row(a, j / a->width);
  if (pg_is_dense(a)) {
    for (size_t i = 0; i < a->rows; i++)
      if (!pg_is_finite(
              a->values[a->layout == PG_ROW_MAJOR ? i * a->stride + j : i + j * a->stride]))
        return i;
  } else if (PG_HAS_SPARSE && a->layout != PG_OPERATOR) {
    bool by_columns = a->layout == PG_CSC;
    for (size_t k = 0; k < (by_columns ? a->cols : a->rows); k++)
      for (int64_t e = a->starts[k]; e < a->starts[k + 1]; e++)
        if (!pg_is_finite(a->values[e]) && j == (by_columns ? k : (size_t)a->indices[e]))
          return by_columns ? (size_t)a->indices[e] : k;
  }
  return PG_NO_INDEX;
}

static void survey_by_rows_or_entries(const pg_matrix *a, pg_real *means, pg_real *squares,
                                      pg_real *work) {
  pg_real *centres = means ? means : work + a->rows;
  pg_fill(a->cols, 0, centres);
  pg_fill(a->cols, 0, squares);
  pg_fill(a->rows, 1 / (pg_real)a->rows, work);
  if (PG_HAS_WIDTH && a->width > 1)
    pg_fill_averager(a, work);
  if (means)
    pg_matrix_transposed_times(a, work, means);
  if (PG_HAS_CALLBACKS && a->layout == PG_OPERATOR)
    survey_operator(a, means != NULL, squares, work);
  else if (a->layout == PG_IDENTITY)
    pg_fill(a->cols, 1 - centres[0], squares);
  else if (PG_HAS_WIDTH && a->layout == PG_WIDENED)
    pg_find_widened_squares(a, centres, squares);
  else if (PG_HAS_SPARSE && a->layout != PG_ROW_MAJOR)
    survey_compressed(a, centres, squares);
  else
    for (size_t i = 0; i < a->rows; i++)
      add_squares_about(a->cols, a->values + i * a->stride, centres, squares);
}

bool pg_survey_columns(const pg_matrix *a, pg_real *means, pg_real *squares, pg_real *work,
                       pg_error *error) {
  if (a->layout == PG_COL_MAJOR)
    survey_by_columns(a, means, squares);
  else
    survey_by_rows_or_entries(a, means, squares, work);
  for (size_t j = 0; j < a->cols; j++) {
    if (pg_is_finite(squares[j]))
      continue;
    size_t row = find_bad_row(a, j);
    bool overflow = row == PG_NO_INDEX && a->layout != PG_OPERATOR;
    pg_refuse(error, "A", overflow ? "has entries too large to square" : "must be finite", row);
    error->col = j / pg_width_of(a);
    return false;
  }
  return true;
}
