#include "polargen/linear/operator.h"

#include "polargen/base/vector.h"

/* The column of A behind column j of K, which is not the intercept's. */
static size_t source_column(const pg_operator *k, size_t j) {
  j -= k->means != NULL;
  return k->columns ? (size_t)k->columns[j] : j;
}

static bool is_stored_by_columns(const pg_matrix *a) {
  return a->layout == PG_COL_MAJOR || a->layout == PG_CSC;
}

static void times_chosen_columns(const pg_operator *k, const pg_real *x, pg_real *v) {
  pg_fill(k->a->cols, 0, k->spare_row);
  for (size_t j = k->means != NULL; j < k->cols; j++)
    k->spare_row[source_column(k, j)] = x[j];
  pg_matrix_times(k->a, k->spare_row, v);
}

void pg_times(const pg_operator *k, const pg_real *x, pg_real *v) {
  size_t m = k->rows, first = k->means != NULL;
  if (k->packed) {
    pg_dense_times((pg_dense){m, k->cols, m, k->packed}, x, v);
    return;
  }
  if (!k->columns) {
    pg_matrix_times(k->a, x + first, v);
  } else if (k->a->layout == PG_CSC) {
    pg_fill(m, 0, v);
    for (size_t j = first; j < k->cols; j++)
      pg_sparse_add(k->a, source_column(k, j), x[j], v);
  } else {
    times_chosen_columns(k, x, v);
  }
  if (k->means) {
    pg_real constant = x[0];
    for (size_t j = 1; j < k->cols; j++)
      constant -= k->means[source_column(k, j)] * x[j];
    for (size_t i = 0; i < m; i++)
      v[i] += constant;
  }
  if (k->signs)
    pg_multiply(m, k->signs, v, v);
}

static void dot_chosen_columns(const pg_operator *k, const pg_real *y, pg_real *s) {
  const pg_matrix *a = k->a;
  if (!is_stored_by_columns(a))
    pg_matrix_transposed_times(a, y, k->spare_row);
  for (size_t j = k->means != NULL; j < k->cols; j++) {
    size_t source = source_column(k, j);
    if (a->layout == PG_COL_MAJOR)
      s[j] = pg_dot(a->rows, a->values + source * a->stride, y);
    else
      s[j] = a->layout == PG_CSC ? pg_sparse_dot(a, source, y) : k->spare_row[source];
  }
}

void pg_transposed_times(const pg_operator *k, const pg_real *y, pg_real *s) {
  size_t m = k->rows;
  if (k->packed) {
    pg_dense_transposed_times((pg_dense){m, k->cols, m, k->packed}, y, s);
    return;
  }
  if (k->signs) {
    pg_multiply(m, k->signs, y, k->spare_column);
    y = k->spare_column;
  }
  if (k->columns)
    dot_chosen_columns(k, y, s);
  else
    pg_matrix_transposed_times(k->a, y, s + (k->means != NULL));
  if (k->means) {
    s[0] = pg_sum(m, y);
    for (size_t j = 1; j < k->cols; j++)
      s[j] -= k->means[source_column(k, j)] * s[0];
  }
}

static void copy_source_column(const pg_operator *k, size_t j, size_t first, size_t count,
                               pg_real *to) {
  const pg_matrix *a = k->a;
  if (a->layout == PG_COL_MAJOR) {
    pg_copy(count, a->values + first + j * a->stride, to);
  } else if (a->layout == PG_ROW_MAJOR) {
    for (size_t i = 0; i < count; i++)
      to[i] = a->values[(first + i) * a->stride + j];
  } else if (a->layout == PG_CSC) {
    pg_fill(count, 0, to);
    for (int64_t e = a->starts[j]; e < a->starts[j + 1]; e++)
      if ((size_t)a->indices[e] - first < count)
        to[(size_t)a->indices[e] - first] += a->values[e];
  } else if (a->layout == PG_IDENTITY) {
    for (size_t i = 0; i < count; i++)
      to[i] = first + i == j ? 1 : 0;
  } else {
    pg_fill(a->cols, 0, k->spare_row);
    k->spare_row[j] = 1;
    pg_matrix_times(a, k->spare_row, k->spare_column);
    pg_copy(count, k->spare_column + first, to);
  }
}

void pg_copy_column(const pg_operator *k, size_t j, size_t first, size_t count, pg_real *to) {
  if (k->packed) {
    pg_copy(count, k->packed + first + j * k->rows, to);
    return;
  }
  if (k->means && j == 0) {
    pg_fill(count, 1, to);
  } else {
    copy_source_column(k, source_column(k, j), first, count, to);
    pg_real mean = k->means ? k->means[source_column(k, j)] : 0;
    for (size_t i = 0; mean != 0 && i < count; i++)
      to[i] -= mean;
  }
  if (k->signs)
    pg_multiply(count, k->signs + first, to, to);
}

bool pg_has_columns(const pg_operator *k) {
  return k->packed || (k->a->layout != PG_CSR && k->a->layout != PG_OPERATOR);
}

/* Of a stored entry and of a line of a sparse matrix, and of an entry of a fast transform. */
enum { COST_OF_ENTRY = 5, COST_OF_LINE = 20, COST_OF_TRANSFORM = 50 };

pg_real pg_product_cost(const pg_operator *k) {
  const pg_matrix *a = k->a;
  pg_real m = (pg_real)k->rows, n = (pg_real)a->cols;
  if (k->packed || a->layout == PG_COL_MAJOR)
    return m * (pg_real)k->cols;
  if (a->layout == PG_ROW_MAJOR)
    return m * n;
  if (a->layout == PG_IDENTITY)
    return COST_OF_ENTRY * m;
  if (a->layout == PG_OPERATOR)
    return pg_min(m * n, COST_OF_TRANSFORM * (m + n));
  pg_real entries = (pg_real)(size_t)a->starts[a->layout == PG_CSC ? a->cols : a->rows];
  if (a->layout == PG_CSC)
    return (COST_OF_ENTRY * entries / n + COST_OF_LINE) * (pg_real)k->cols + m;
  return COST_OF_ENTRY * entries + COST_OF_LINE * m;
}
