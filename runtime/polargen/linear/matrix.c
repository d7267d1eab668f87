#include "polargen/linear/matrix.h"

#include "polargen/base/vector.h"
#include "polargen/linear/dense.h"
#include "polargen/linear/widened.h"

#if PG_HAS_SPARSE
void pg_sparse_add(const pg_matrix *a, size_t k, pg_real weight, pg_real *y) {
  if (weight == 0)
    return;
  const pg_real *values = a->values;
  const int32_t *at = a->indices;
  int64_t e = a->starts[k], end = a->starts[k + 1];
  for (; e + 2 <= end; e += 2) {
    y[at[e]] += weight * values[e];
    y[at[e + 1]] += weight * values[e + 1];
  }
  if (e < end)
    y[at[e]] += weight * values[e];
}

/* Four entries at a time, so that one sum does not wait for the last. */
pg_real pg_sparse_dot(const pg_matrix *a, size_t k, const pg_real *y) {
  const pg_real *values = a->values;
  const int32_t *at = a->indices;
  int64_t e = a->starts[k], end = a->starts[k + 1];
  pg_real sum = 0;
  for (; e + 4 <= end; e += 4)
    sum += (values[e] * y[at[e]] + values[e + 1] * y[at[e + 1]]) +
           (values[e + 2] * y[at[e + 2]] + values[e + 3] * y[at[e + 3]]);
  for (; e < end; e++)
    sum += values[e] * y[at[e]];
  return sum;
}
#endif

#if PG_HAS_TEAM
typedef struct shared_product {
  const pg_matrix *a;
  const int *lines;
  const pg_real *in;
  pg_real *dots; /* NULL to combine the lines */
} shared_product;

static void multiply_lines(const void *context, size_t first, size_t last, pg_real *sum) {
  const shared_product *p = context;
  for (size_t k = first; k < last; k++) {
    size_t line = p->lines ? (size_t)p->lines[k] : k;
    if (p->dots)
      p->dots[k] = pg_sparse_dot(p->a, line, p->in);
    else
      pg_sparse_add(p->a, line, p->in[k], sum);
  }
}

bool pg_share_product(const pg_matrix *a, const int *lines, size_t count, bool combine,
                      const pg_real *in, pg_real *out) {
  if (!a->team || pg_is_dense(a) || pg_matrix_cost(a, count) < PG_LEAST_SHARED_COST)
    return false;
  size_t length = a->layout == PG_CSC ? a->rows : a->cols;
  const shared_product product = {a, lines, in, combine ? NULL : out};
  const pg_shared work = {multiply_lines, &product, count, out, combine ? length : 0};
  pg_fill(work.length, 0, out);
  a->team->share(a->team, &work);
  return true;
}
#endif

/* A stored matrix is a list of lines, its rows or its columns. A product either combines the lines
 * or takes a dot product with each. */
static void stored_product(const pg_matrix *a, bool transposed, const pg_real *in, pg_real *out) {
  bool by_columns = a->layout == PG_COL_MAJOR || a->layout == PG_CSC;
  bool combine = by_columns != transposed;
  size_t length = by_columns ? a->rows : a->cols, lines = by_columns ? a->cols : a->rows;
  if (PG_HAS_TEAM && pg_share_product(a, NULL, lines, combine, in, out))
    return;
  if (pg_is_dense(a)) {
    pg_dense dense = {length, lines, a->stride, (pg_real *)a->values};
    (combine ? pg_dense_times : pg_dense_transposed_times)(dense, in, out);
  } else if (PG_HAS_SPARSE && !combine) {
    for (size_t k = 0; k < lines; k++)
      out[k] = pg_sparse_dot(a, k, in);
  } else if (PG_HAS_SPARSE && combine) {
    pg_fill(length, 0, out);
    for (size_t k = 0; k < lines; k++)
      pg_sparse_add(a, k, in[k], out);
  }
}

void pg_matrix_times(const pg_matrix *a, const pg_real *x, pg_real *y) {
  if (a->layout == PG_OPERATOR)
    a->times(a->context, x, y);
  else if (a->layout == PG_IDENTITY)
    pg_copy(a->rows, x, y);
  else if (PG_HAS_WIDTH && a->layout == PG_WIDENED)
    pg_widened_product(a, false, x, y);
  else
    stored_product(a, false, x, y);
}

void pg_matrix_transposed_times(const pg_matrix *a, const pg_real *y, pg_real *x) {
  if (a->layout == PG_OPERATOR)
    a->transposed_times(a->context, y, x);
  else if (a->layout == PG_IDENTITY)
    pg_copy(a->rows, y, x);
  else if (PG_HAS_WIDTH && a->layout == PG_WIDENED)
    pg_widened_product(a, true, y, x);
  else
    stored_product(a, true, y, x);
}

#if PG_HAS_WORKING_SET
/* Of a stored entry and of a line of a sparse matrix, and of an entry of a fast transform. */
enum { COST_OF_ENTRY = 5, COST_OF_LINE = 20, COST_OF_TRANSFORM = 50 };

static pg_real cost_as_given(const pg_matrix *a, size_t used) {
  pg_real m = (pg_real)a->rows, n = (pg_real)a->cols;
  if (pg_is_dense(a))
    return m * (a->layout == PG_COL_MAJOR ? (pg_real)used : n);
  if (a->layout == PG_IDENTITY)
    return COST_OF_ENTRY * m;
  if (a->layout == PG_OPERATOR)
    return pg_min(m * n, COST_OF_TRANSFORM * (m + n));
  pg_real entries = (pg_real)(size_t)a->starts[a->layout == PG_CSC ? a->cols : a->rows];
  if (a->layout == PG_CSC)
    return (COST_OF_ENTRY * entries / n + COST_OF_LINE) * (pg_real)used + m;
  return COST_OF_ENTRY * entries + COST_OF_LINE * m;
}

pg_real pg_matrix_cost(const pg_matrix *a, size_t used) {
  if (PG_HAS_WIDTH && a->layout == PG_WIDENED) {
    const pg_matrix given = pg_narrow(a);
    return cost_as_given(&given, used / a->width) * pg_cost_of_widening(a);
  }
  return cost_as_given(a, used);
}
#endif

void pg_fill_random(size_t n, uint32_t *seed, pg_real *x) {
  for (size_t i = 0; i < n; i++)
    x[i] = (pg_real)pg_next_random(seed) * PG_REAL(0x1p-31) - 1;
}

pg_real pg_adjoint_error(const pg_matrix *a, pg_real *work) {
  enum { PAIRS = 3 }; /* one could hide a fault by chance, though hardly down to the last digit */
  size_t m = a->rows, n = a->cols;
  pg_real *x = work, *y = x + n, *ax = y + m, *aty = ax + m, errors[PAIRS] = {0};
  uint32_t seed = PG_FIRST_SEED;
  for (size_t k = 0; k < PAIRS; k++) {
    pg_fill_random(m + n, &seed, work);
    pg_matrix_times(a, x, ax);
    pg_matrix_transposed_times(a, y, aty);
    pg_real size = pg_norm(m, ax) * pg_norm(m, y) + pg_norm(n, x) * pg_norm(n, aty);
    errors[k] = size == 0 ? 0 : (pg_dot(m, ax, y) - pg_dot(n, x, aty)) / size;
    if (size > 0 && pg_abs(errors[k]) * pg_sqrt((pg_real)pg_fewer(m, n)) <= PG_FEW_ROUNDINGS)
      break;
  }
  return pg_largest(PAIRS, errors);
}
