#include "polargen/linear/lifting.h"

#include "polargen/base/vector.h"
#include "polargen/linear/known_entries.h"
#include "polargen/linear/probes.h"

static size_t scratch_of_lifting(const pg_lifting *l, size_t rank) {
  if (l->given.kind == PG_ENTRIES)
    return pg_scratch_of_entries(l);
  if (l->given.kind == PG_PROBES)
    return pg_scratch_of_probes(l, rank);
  return l->is_semidefinite ? 0 : pg_size_product(2 * l->parts * l->length, rank);
}

void pg_take_lifting(pg_lifting *l, size_t rank, pg_arena *arena) {
  l->length = l->given.rows + (l->is_semidefinite ? 0 : l->given.cols);
  l->m = l->given.count * (l->is_semidefinite ? 1 : l->parts);
  l->share = l->is_semidefinite ? 1 : PG_REAL(0.5);
  l->scratch = pg_take(arena, scratch_of_lifting(l, pg_more(rank, PG_WIDE_PRODUCT)));
}

/* ---- Checks ---- */

static bool refuse_measurements(pg_error *error, const char *message) {
  return pg_refuse(error, "A", message, PG_NO_INDEX);
}

bool pg_check_sides(const pg_lifting *l, pg_error *error) {
  const pg_measurements *given = &l->given;
  const size_t longest = INT32_MAX / 4; /* so that BLAS can count a stacked complex column */
  if ((size_t)given->kind > PG_CALLBACKS)
    return refuse_measurements(error, "must be entries, probes or callbacks");
  if (given->count == 0 || given->rows == 0 || given->cols == 0)
    return refuse_measurements(error, "must have a measurement, a row and a column");
  if (given->count > longest || given->rows > longest || given->cols > longest)
    return refuse_measurements(error, "must have under 2^29 measurements, rows and columns");
  if (given->rows != given->cols && (l->is_semidefinite || given->kind == PG_PROBES))
    return refuse_measurements(error, "must measure a square matrix");
  if (given->kind == PG_ENTRIES && l->is_semidefinite && l->parts == 2)
    return refuse_measurements(error,
                               "cannot be entries: a complex psd_trace has real measurements");
  return true;
}

static bool check_positions(const pg_measurements *given, pg_error *error) {
  if (!given->row_of || !given->col_of)
    return refuse_measurements(error, "must have the row and the column of each entry");
  for (size_t e = 0; e < given->count; e++)
    if ((size_t)given->row_of[e] >= given->rows || (size_t)given->col_of[e] >= given->cols)
      return pg_refuse(error, "A", "has an entry outside the matrix", e);
  return true;
}

static bool check_probes(const pg_lifting *l, pg_error *error) {
  pg_tile stored = pg_stored_probes(l);
  if (!stored.at)
    return refuse_measurements(error, "must have the values of its probes");
  if (stored.stride < stored.rows || stored.stride > INT32_MAX)
    return refuse_measurements(error, "must have a stride that spans a row, or a column");
  for (size_t k = 0; k < stored.cols; k++)
    for (size_t i = 0; i < pg_tile_height(stored); i++)
      if (!pg_is_finite(pg_tile_column(stored, k)[i])) {
        pg_refuse(error, "A", "must be finite", l->given.by_rows ? k : i / l->parts);
        error->col = l->given.by_rows ? i / l->parts : k;
        return false;
      }
  return true;
}

bool pg_check_measurements(const pg_lifting *l, pg_error *error) {
  if (l->given.kind == PG_ENTRIES)
    return check_positions(&l->given, error);
  if (l->given.kind == PG_PROBES)
    return check_probes(l, error);
  return (l->given.measure && l->given.adjoint) ||
         refuse_measurements(error, "must have both callbacks");
}

/* ---- Callbacks ---- */

typedef struct factor_pair {
  pg_tile left, right;
} factor_pair;

/* Room for the two halves of a stacked W, each without padding. */
static factor_pair pair_at(const pg_lifting *l, size_t rank, pg_real *at) {
  pg_tile left = pg_tile_at(l->parts, l->given.rows, rank, at);
  return (factor_pair){left, pg_tile_at(l->parts, l->given.cols, rank, at + pg_tile_size(left))};
}

static factor_pair split_factor(const pg_lifting *l, pg_tile w) {
  if (l->is_semidefinite)
    return (factor_pair){w, w};
  factor_pair pair = pair_at(l, w.cols, l->scratch);
  pg_copy_tile(pg_left_of(l, w), pair.left);
  pg_copy_tile(pg_right_of(l, w), pair.right);
  return pair;
}

static void call_adjoint(const pg_lifting *l, const pg_real *y, pg_tile w, pg_tile out) {
  factor_pair in = split_factor(l, w);
  if (l->is_semidefinite) {
    l->given.adjoint(l->given.context, y, w.cols, w.at, w.at, out.at, NULL);
    return;
  }
  factor_pair made = pair_at(l, w.cols, l->scratch + pg_tile_size(w));
  l->given.adjoint(l->given.context, y, w.cols, in.left.at, in.right.at, made.left.at,
                   made.right.at);
  pg_copy_tile(made.left, pg_left_of(l, out));
  pg_copy_tile(made.right, pg_right_of(l, out));
}

/* No sound callback overflows on numbers under this. */
#define ORDINARY_ENTRY PG_BY_PRECISION(1e50, 1e8)

static void watch_output(const pg_lifting *l, pg_real largest_in, size_t count,
                         const pg_real *out) {
  if (largest_in < ORDINARY_ENTRY && !pg_is_finite(pg_largest(count, out)))
    l->watch->spoiled = "A";
}

/* ---- Products ---- */

void pg_measure_factor(const pg_lifting *l, pg_tile w, pg_real *fit) {
  if (w.cols == 0) {
    pg_fill(l->m, 0, fit);
  } else if (l->given.kind == PG_ENTRIES) {
    pg_measure_entries(l, w, fit);
  } else if (l->given.kind == PG_PROBES) {
    pg_measure_probes(l, w, fit);
  } else {
    factor_pair in = split_factor(l, w);
    l->given.measure(l->given.context, w.cols, in.left.at, in.right.at, fit);
    watch_output(l, pg_largest(pg_tile_size(w), w.at), l->m, fit);
  }
}

void pg_dual_times(const pg_lifting *l, const pg_real *y, pg_tile w, bool just_measured,
                   pg_real *out) {
  pg_tile product = pg_tile_at(w.parts, w.rows, w.cols, out);
  if (w.cols == 0)
    return;
  if (l->given.kind == PG_ENTRIES) {
    pg_entries_times(l, y, w, product);
  } else if (l->given.kind == PG_PROBES) {
    pg_probes_times(l, y, w, just_measured, product);
  } else {
    call_adjoint(l, y, w, product);
    watch_output(l, pg_largest(pg_tile_size(w), w.at) + pg_largest(l->m, y), pg_tile_size(w), out);
  }
}

/* Beside the usual size of the two sides below: far over rounding, and far under any slip. */
#define ADJOINT_MISMATCH PG_BY_PRECISION(1e-5, 1e-2)

/* For a Hermitian S, <y, A(u) - A(v)> = share <u + v, S(y) (u - v)>. */
bool pg_is_adjoint(const pg_lifting *l, pg_real *columns, pg_real *fits) {
  size_t m = l->m, height = l->parts * l->length;
  pg_real *u = columns, *v = u + height, *image = v + height, *y = fits + 2 * m;
  uint32_t seed = PG_FIRST_SEED;
  pg_fill_random(2 * height, &seed, columns);
  pg_fill_random(m, &seed, y);
  pg_measure_factor(l, pg_tile_at(l->parts, l->length, 1, u), fits);
  pg_measure_factor(l, pg_tile_at(l->parts, l->length, 1, v), fits + m);
  pg_add(height, u, -1, v, u);
  pg_add(height, u, 2, v, v);
  pg_dual_times(l, y, pg_tile_at(l->parts, l->length, 1, u), false, image);
  pg_real measured = pg_dot(m, y, fits) - pg_dot(m, y, fits + m);
  return pg_abs(measured - l->share * pg_dot(height, v, image)) <=
         ADJOINT_MISMATCH * pg_norm(2 * m, fits);
}

void pg_weigh_rows(const pg_lifting *l, pg_real *weights) {
  const pg_measurements *given = &l->given;
  pg_real each = 1 / (2 * l->share * (pg_real)given->count);
  pg_fill(l->length, given->kind == PG_ENTRIES ? 0 : 1, weights);
  for (size_t e = 0; given->kind == PG_ENTRIES && e < given->count; e++) {
    weights[given->row_of[e]] += each * (pg_real)given->rows;
    weights[l->length - given->cols + (size_t)given->col_of[e]] += each * (pg_real)given->cols;
  }
}
