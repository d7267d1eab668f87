#include "polargen/linear/operator.h"

#include "polargen/base/vector.h"
#include "polargen/linear/intercepts.h"
#include "polargen/linear/widened.h"

#if PG_HAS_COLUMNS
/* The column of A behind column j of K, which is not the intercept's. */
static size_t source_column(const pg_operator *k, size_t j) {
  return pg_index_in_whole(k, j) - pg_lead(k);
}
#endif

#if PG_HAS_WORKING_SET
/* x without the intercept, and with an entry for every column of A. */
static const pg_real *coefficients_in(const pg_operator *k, const pg_real *x) {
  if (!k->columns)
    return x + pg_lead(k);
  pg_fill(k->a->cols, 0, k->spare_row);
  for (size_t j = pg_lead(k); j < k->cols; j++)
    k->spare_row[source_column(k, j)] = x[j];
  return k->spare_row;
}

#if PG_HAS_TEAM
static bool share_chosen(const pg_operator *k, bool combine, const pg_real *in, pg_real *out) {
  return k->a->layout == PG_CSC &&
         pg_share_product(k->a, k->columns, k->cols - pg_lead(k), combine, in, out);
}
#endif

#if PG_HAS_WIDTH
/* False if it takes all of A. Neither vector has the intercept. */
static bool multiply_chosen_widened(const pg_operator *k, bool transposed, const pg_real *in,
                                    pg_real *out) {
  if (k->gathered)
    pg_widened_product(k->gathered, transposed, in, out);
  else if (k->a->layout == PG_WIDENED && pg_is_stored_by_columns(k->a))
    pg_product_of_columns(k->a, k->columns, k->cols - pg_lead(k), transposed, in, out);
  else
    return false;
  return true;
}
#endif

static void times_chosen_columns(const pg_operator *k, const pg_real *x, pg_real *fit) {
  if (PG_HAS_TEAM && share_chosen(k, true, x + pg_lead(k), fit))
    return;
  if (PG_HAS_WIDTH && multiply_chosen_widened(k, false, x + pg_lead(k), fit))
    return;
  if (PG_HAS_SPARSE && k->a->layout == PG_CSC) {
    pg_fill(k->a->rows, 0, fit);
    for (size_t j = pg_lead(k); j < k->cols; j++)
      pg_sparse_add(k->a, source_column(k, j), x[j], fit);
  } else {
    pg_matrix_times(k->a, coefficients_in(k, x), fit);
  }
}

static void dot_chosen_columns(const pg_operator *k, const pg_real *y, pg_real *s) {
  const pg_matrix *a = k->a;
  if (PG_HAS_TEAM && share_chosen(k, false, y, s + pg_lead(k)))
    return;
  if (PG_HAS_WIDTH && multiply_chosen_widened(k, true, y, s + pg_lead(k)))
    return;
  if (a->layout != PG_COL_MAJOR && a->layout != PG_CSC)
    pg_matrix_transposed_times(a, y, k->spare_row);
  size_t j = pg_lead(k);
  for (; a->layout == PG_COL_MAJOR && j + 4 <= k->cols; j += 4) {
    const pg_real *column[4];
    for (size_t e = 0; e < 4; e++)
      column[e] = a->values + source_column(k, j + e) * a->stride;
    pg_dot_four_columns(a->rows, column, y, s + j);
  }
  for (; j < k->cols; j++) {
    size_t source = source_column(k, j);
    if (PG_HAS_SPARSE && a->layout == PG_CSC)
      s[j] = pg_sparse_dot(a, source, y);
    else if (a->layout == PG_COL_MAJOR)
      s[j] = pg_dot(a->rows, a->values + source * a->stride, y);
    else
      s[j] = k->spare_row[source];
  }
}
#endif

void pg_fit_times(const pg_operator *k, const pg_real *x, pg_real *fit) {
  if (PG_HAS_WORKING_SET && k->columns)
    times_chosen_columns(k, x, fit);
  else
    pg_matrix_times(k->a, x + pg_lead(k), fit);
  if (PG_HAS_INTERCEPT && k->means) {
    if (PG_HAS_WIDTH && k->a->width > 1) {
      pg_add_intercepts(k, x, fit);
      return;
    }
    pg_real constant = x[0];
    for (size_t j = 1; j < k->cols; j++)
      constant -= k->means[source_column(k, j)] * x[j];
    for (size_t i = 0; i < k->a->rows; i++)
      fit[i] += constant;
  }
}

void pg_times(const pg_operator *k, const pg_real *x, pg_real *v) {
  if (PG_HAS_WORKING_SET && k->packed) {
    pg_dense_times((pg_dense){k->rows, k->cols, k->rows, k->packed}, x, v);
  } else if (PG_HAS_STACK && k->stack) {
    pg_fit_times(k, x, k->spare_column);
    pg_stack_times(k->stack, k->spare_column, coefficients_in(k, x), v);
  } else {
    pg_fit_times(k, x, v);
    if (PG_HAS_SIGNS && k->signs)
      pg_multiply(k->rows, k->signs, v, v);
  }
}

static void fit_transposed_times(const pg_operator *k, const pg_real *y, pg_real *s) {
  if (PG_HAS_WORKING_SET && k->columns)
    dot_chosen_columns(k, y, s);
  else
    pg_matrix_transposed_times(k->a, y, s + pg_lead(k));
  if (PG_HAS_INTERCEPT && k->means) {
    if (PG_HAS_WIDTH && k->a->width > 1) {
      pg_add_intercepts_transposed(k, y, s);
      return;
    }
    s[0] = pg_sum(k->a->rows, y);
    for (size_t j = 1; j < k->cols; j++)
      s[j] -= k->means[source_column(k, j)] * s[0];
  }
}

void pg_transposed_times(const pg_operator *k, const pg_real *y, pg_real *s) {
  if (PG_HAS_WORKING_SET && k->packed) {
    pg_dense_transposed_times((pg_dense){k->rows, k->cols, k->rows, k->packed}, y, s);
  } else if (PG_HAS_STACK && k->stack) {
    pg_gather_stack(k->stack, true, y, k->a->rows, k->spare_column);
    fit_transposed_times(k, k->spare_column, s);
    pg_gather_stack(k->stack, false, y, k->a->cols, k->spare_row);
    for (size_t j = pg_lead(k); j < k->cols; j++)
      s[j] += k->spare_row[source_column(k, j)];
  } else if (PG_HAS_SIGNS && k->signs) {
    pg_multiply(k->rows, k->signs, y, k->spare_column);
    fit_transposed_times(k, k->spare_column, s);
  } else {
    fit_transposed_times(k, y, s);
  }
}

#if PG_HAS_COLUMNS
static void copy_source_column(const pg_operator *k, size_t j, size_t from, size_t count,
                               pg_real *to) {
  const pg_matrix *a = k->a;
  if (a->layout == PG_COL_MAJOR) {
    pg_copy(count, a->values + from + j * a->stride, to);
  } else if (a->layout == PG_ROW_MAJOR) {
    for (size_t i = 0; i < count; i++)
      to[i] = a->values[(from + i) * a->stride + j];
  } else if (PG_HAS_SPARSE && a->layout == PG_CSC) {
    pg_fill(count, 0, to);
    for (int64_t e = a->starts[j]; e < a->starts[j + 1]; e++)
      if ((size_t)a->indices[e] - from < count)
        to[(size_t)a->indices[e] - from] += a->values[e];
  } else if (PG_HAS_WIDTH && a->layout == PG_WIDENED && a->stored != PG_CSR) {
    pg_copy_widened_column(a, j, from, count, to);
  } else if (a->layout == PG_IDENTITY) {
    for (size_t i = 0; i < count; i++)
      to[i] = from + i == j ? 1 : 0;
  } else {
    pg_fill(a->cols, 0, k->spare_row);
    k->spare_row[j] = 1;
    pg_matrix_times(a, k->spare_row, k->spare_column);
    pg_copy(count, k->spare_column + from, to);
  }
}

static void copy_fit_column(const pg_operator *k, size_t j, size_t from, size_t count,
                            pg_real *to) {
  if (PG_HAS_WIDTH && k->a->width > 1) {
    if (j < pg_lead(k))
      pg_fill(count, 0, to);
    else
      copy_source_column(k, source_column(k, j), from, count, to);
    if (PG_HAS_INTERCEPT && k->means)
      pg_add_intercepts_of_column(k, j, from, count, to);
    return;
  }
  if (j < pg_lead(k)) {
    pg_fill(count, 1, to);
    return;
  }
  copy_source_column(k, source_column(k, j), from, count, to);
  pg_real mean = k->means ? k->means[source_column(k, j)] : 0;
  for (size_t i = 0; mean != 0 && i < count; i++)
    to[i] -= mean;
}

void pg_copy_column(const pg_operator *k, size_t j, size_t from, size_t count, pg_real *to) {
  if (k->packed) {
    pg_copy(count, k->packed + from + j * k->rows, to);
  } else if (PG_HAS_STACK && k->stack) {
    copy_fit_column(k, j, 0, k->a->rows, k->spare_column);
    pg_fill(k->a->cols, 0, k->spare_row);
    if (j >= pg_lead(k))
      k->spare_row[source_column(k, j)] = 1;
    pg_copy_stack_rows(k->stack, k->spare_column, k->spare_row, from, count, to);
  } else {
    copy_fit_column(k, j, from, count, to);
    if (PG_HAS_SIGNS && k->signs)
      pg_multiply(count, k->signs + from, to, to);
  }
}
#endif

#if PG_HAS_WORKING_SET
bool pg_has_columns(const pg_operator *k) {
  if (PG_HAS_WIDTH && k->a->layout == PG_WIDENED)
    return k->a->stored != PG_CSR;
  return k->packed || (k->a->layout != PG_CSR && k->a->layout != PG_OPERATOR);
}

pg_real pg_product_cost(const pg_operator *k) {
  if (k->packed)
    return (pg_real)k->rows * (pg_real)k->cols;
  const pg_matrix *a = k->a;
  if (PG_HAS_WIDTH && k->gathered)
    a = k->gathered;
  if (PG_HAS_STACK && k->stack)
    return pg_matrix_cost(a, k->cols) + pg_stack_cost(k->stack);
  return pg_matrix_cost(a, k->cols);
}
#endif
