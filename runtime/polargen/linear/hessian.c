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

static pg_real share_of_centring(const pg_hessian *h, const pg_real *state, size_t j,
                                 pg_real mean) {
  const pg_real *extras = state + h->K->rows;
  if (extras[0] == 0)
    return -mean * extras[1];
  pg_diagonal_of(h, j);
  return extras[0] * h->sums[j] - mean * extras[1];
}

pg_real pg_read_state(const pg_hessian *h, const pg_real *state, size_t j) {
  if (h->gram)
    return state[j];
  const stored_column c = column_as_stored(h->K, j);
  if (PG_HAS_SPARSE && c.rows)
    return pg_sparse_dot(h->K->a, c.source, state) + share_of_centring(h, state, j, c.mean);
  return pg_dot(c.count, c.values, state) + share_of_centring(h, state, j, c.mean);
}

/* False unless the bundle is full, and of dense columns. */
static bool open_bundle(const pg_hessian *h, const pg_bundle *bundle, const pg_real **values,
                        pg_real *means) {
  for (size_t e = 0; e < PG_BUNDLE && bundle->count == PG_BUNDLE; e++) {
    const stored_column c = column_as_stored(h->K, bundle->at[e]);
    if (c.rows || !c.values)
      return false;
    values[e] = c.values;
    means[e] = c.mean;
  }
  return bundle->count == PG_BUNDLE;
}

void pg_read_bundle(const pg_hessian *h, const pg_real *state, pg_bundle *bundle) {
  const pg_real *values[PG_BUNDLE];
  pg_real means[PG_BUNDLE];
  bool is_dense = !h->gram && open_bundle(h, bundle, values, means);
  if (is_dense)
    pg_dot_four_columns(h->K->rows, values, state, bundle->value);
  for (size_t e = 0; e < bundle->count; e++)
    bundle->value[e] = is_dense
                           ? bundle->value[e] + share_of_centring(h, state, bundle->at[e], means[e])
                           : pg_read_state(h, state, bundle->at[e]);
}

PG_HOT
static void add_weighted_column(size_t n, pg_real step, const pg_real *w, const pg_real *a,
                                pg_real *u) {
  PG_SIMD
  for (size_t i = 0; i < n; i++)
    u[i] += step * w[i] * a[i];
}

static void follow_centring(const pg_hessian *h, size_t j, pg_real mean, pg_real step,
                            pg_real *state) {
  state[h->K->rows] -= step * mean;
  state[h->K->rows + 1] += step * (h->sums[j] - mean * h->total);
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
  follow_centring(h, j, c.mean, step, state);
}

void pg_move_state(const pg_hessian *h, size_t j, pg_real step, pg_real *state) {
  add_to_state(h, h->is_plain ? NULL : h->weights, j, step, state);
}

void pg_add_bundle(const pg_hessian *h, const pg_bundle *bundle, pg_real *state) {
  const pg_real *values[PG_BUNDLE];
  pg_real means[PG_BUNDLE];
  if (h->gram && bundle->count == PG_BUNDLE) {
    for (size_t e = 0; e < PG_BUNDLE; e++)
      values[e] = h->gram->at + bundle->at[e] * h->gram->room;
    pg_add_four_columns(h->K->cols, values, bundle->value, state);
  } else if (!h->gram && open_bundle(h, bundle, values, means)) {
    pg_add_four_columns(h->K->rows, values, bundle->value, state);
    for (size_t e = 0; e < PG_BUNDLE; e++)
      follow_centring(h, bundle->at[e], means[e], bundle->value[e], state);
  } else {
    for (size_t e = 0; e < bundle->count; e++)
      add_to_state(h, NULL, bundle->at[e], bundle->value[e], state);
  }
}

void pg_weigh_state(const pg_hessian *h, pg_real *state) {
  if (!h->gram && !h->is_plain)
    pg_multiply(h->K->rows, h->weights, state, state);
}
