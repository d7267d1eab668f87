#include "polargen/linear/hessian.h"

#include "polargen/base/vector.h"

/* A column as it is stored. The intercept's is an empty one whose mean is -1. */
typedef struct stored_column {
  const pg_real *values;
  const int32_t *rows; /* NULL if it is dense */
  size_t count, source;
  pg_real mean;
} stored_column;

static inline stored_column column_as_stored(const pg_operator *k, size_t j) {
  const pg_matrix *a = k->a;
  if (k->packed)
    return (stored_column){k->packed + j * k->rows, NULL, k->rows, 0, 0};
  if (j < pg_lead(k))
    return (stored_column){NULL, NULL, 0, 0, -1};
  size_t source = pg_index_in_whole(k, j) - pg_lead(k);
  pg_real mean = k->means ? k->means[source] : 0;
  if (a->layout == PG_COL_MAJOR)
    return (stored_column){a->values + source * a->stride, NULL, k->rows, source, mean};
  size_t first = (size_t)a->starts[source], count = (size_t)a->starts[source + 1] - first;
  if (count == 0)
    return (stored_column){NULL, NULL, 0, source, mean};
  return (stored_column){a->values + first, a->indices + first, count, source, mean};
}

/* Returns the weighted squares of the centred column, and writes the weighted sum of the other. */
PG_HOT
static pg_real weigh_column(stored_column c, const pg_real *w, pg_real total, pg_real *sum) {
  pg_real first = 0, second = 0, seen = 0;
  if (c.rows) {
    for (size_t e = 0; e < c.count; e++) {
      first += w[c.rows[e]] * c.values[e];
      second += w[c.rows[e]] * (c.values[e] - c.mean) * (c.values[e] - c.mean);
      seen += w[c.rows[e]];
    }
  } else if (c.count > 0) {
    PG_SIMD_SUM(first, second)
    for (size_t i = 0; i < c.count; i++) {
      first += w[i] * c.values[i];
      second += w[i] * (c.values[i] - c.mean) * (c.values[i] - c.mean);
    }
    seen = total;
  }
  *sum = first;
  return second + (pg_max(0, total - seen) + PG_MANY_ROUNDINGS * total) * c.mean * c.mean;
}

void pg_weigh_hessian(pg_hessian *h, const pg_real *weights) {
  const pg_operator *k = h->K;
  h->total = pg_sum(k->rows, weights);
  h->weights = weights;
  h->is_plain = h->total == (pg_real)k->rows && pg_largest(k->rows, weights) == 1;
  pg_fill(k->cols, PG_NAN, h->diagonal);
}

pg_real pg_diagonal_of(const pg_hessian *h, size_t j) {
  if (h->gram)
    h->diagonal[j] = h->gram->at[j * (h->gram->room + 1)];
  else if (!(h->diagonal[j] >= 0))
    h->diagonal[j] = weigh_column(column_as_stored(h->K, j), h->weights, h->total, h->sums + j);
  return h->diagonal[j];
}

void pg_load_state(const pg_hessian *h, const pg_real *y, const pg_real *s, pg_real *state) {
  const pg_operator *k = h->K;
  pg_copy(h->gram ? k->cols : k->rows, h->gram ? s : y, state);
  if (h->gram)
    return;
  if (k->signs && !k->packed)
    pg_multiply(k->rows, k->signs, state, state);
  state[k->rows] = 0;
  state[k->rows + 1] = pg_sum(k->rows, state);
}

pg_real pg_read_state(const pg_hessian *h, const pg_real *state, size_t j) {
  if (h->gram)
    return state[j];
  const stored_column c = column_as_stored(h->K, j);
  const pg_real *extras = state + h->K->rows;
  pg_real of_centring = extras[0] * h->sums[j] - c.mean * extras[1];
  if (PG_HAS_SPARSE && c.rows)
    return pg_sparse_dot(h->K->a, c.source, state) + of_centring;
  return pg_dot(c.count, c.values, state) + of_centring;
}

PG_HOT
static void add_weighted_column(size_t n, pg_real step, const pg_real *w, const pg_real *a,
                                pg_real *u) {
  PG_SIMD
  for (size_t i = 0; i < n; i++)
    u[i] += step * w[i] * a[i];
}

static void add_to_state(const pg_hessian *h, const pg_real *w, size_t j, pg_real step,
                         pg_real *state) {
  if (h->gram) {
    pg_add(h->K->cols, state, step, h->gram->at + j * h->gram->room, state);
    return;
  }
  const stored_column c = column_as_stored(h->K, j);
  if (c.rows && w)
    for (size_t e = 0; e < c.count; e++)
      state[c.rows[e]] += step * c.values[e] * w[c.rows[e]];
  else if (PG_HAS_SPARSE && c.rows)
    pg_sparse_add(h->K->a, c.source, step, state);
  else if (w)
    add_weighted_column(c.count, step, w, c.values, state);
  else
    pg_add(c.count, state, step, c.values, state);
  state[h->K->rows] -= step * c.mean;
  state[h->K->rows + 1] += step * (h->sums[j] - c.mean * h->total);
}

void pg_move_state(const pg_hessian *h, size_t j, pg_real step, pg_real *state) {
  add_to_state(h, h->is_plain ? NULL : h->weights, j, step, state);
}

void pg_add_unweighted(const pg_hessian *h, size_t j, pg_real step, pg_real *state) {
  add_to_state(h, NULL, j, step, state);
}

void pg_weigh_state(const pg_hessian *h, pg_real *state) {
  if (!h->gram && !h->is_plain)
    pg_multiply(h->K->rows, h->weights, state, state);
}
