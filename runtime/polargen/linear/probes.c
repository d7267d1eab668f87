#include "polargen/linear/probes.h"

#include "polargen/base/vector.h"

pg_tile pg_stored_probes(const pg_lifting *l) {
  const pg_measurements *given = &l->given;
  pg_real *at = (pg_real *)given->probes;
  if (given->by_rows)
    return (pg_tile){l->parts, given->rows, given->count, given->stride, at};
  return (pg_tile){l->parts, given->count, given->rows, given->stride, at};
}

size_t pg_scratch_of_probes(const pg_lifting *l, size_t rank) {
  return pg_size_product(l->parts * (l->is_semidefinite ? 1 : 2) * rank, l->given.count);
}

/* The columns of left and of right, in turn. */
static pg_tile unstacked(const pg_lifting *l, pg_tile w) {
  return pg_tile_at(w.parts, l->given.rows, l->is_semidefinite ? w.cols : 2 * w.cols, w.at);
}

/* Column i is W^H a_i. */
static pg_tile probe_readings(const pg_lifting *l, pg_tile w) {
  return pg_tile_at(w.parts, unstacked(l, w).cols, l->given.count, l->scratch);
}

static void multiply_by_probes(const pg_lifting *l, bool probes_first, pg_tile operand,
                               pg_tile out) {
  const pg_pairing how = {probes_first, l->given.by_rows ? PG_AS_IS : PG_TRANSPOSED, PG_ADJOINT};
  if (l->singles)
    pg_quick_product(l->singles, l->anchors ? &l->anchors[probes_first] : NULL, how, operand, out);
  else
    pg_exact_product(pg_stored_probes(l), how, operand, out);
}

static void read_probes(const pg_lifting *l, pg_tile w) {
  multiply_by_probes(l, false, unstacked(l, w), probe_readings(l, w));
}

/* The sum of conj(u) v over the pairs (u, v) of one probe's readings. */
static void multiply_readings(pg_tile readings, const pg_real *pair, pg_real *fit) {
  pg_fill(readings.parts, 0, fit);
  for (size_t k = 0; k < readings.rows; k += 2, pair += 2 * readings.parts) {
    if (readings.parts == 1) {
      fit[0] += pair[0] * pair[1];
    } else {
      fit[0] += pair[0] * pair[2] + pair[1] * pair[3];
      fit[1] += pair[0] * pair[3] - pair[1] * pair[2];
    }
  }
}

void pg_measure_probes(const pg_lifting *l, pg_tile w, pg_real *fit) {
  pg_tile readings = probe_readings(l, w);
  read_probes(l, w);
  for (size_t i = 0; i < readings.cols; i++) {
    const pg_real *own = pg_tile_column(readings, i);
    if (l->is_semidefinite)
      fit[i] = pg_dot(pg_tile_height(readings), own, own);
    else
      multiply_readings(readings, own, fit + i * l->parts);
  }
}

/* (u, v) := (conj(y) v, y u), for each pair. */
static void exchange_readings(pg_tile readings, const pg_real *y, pg_real *pair) {
  for (size_t k = 0; k < readings.rows; k += 2, pair += 2 * readings.parts) {
    pg_real u = pair[0];
    if (readings.parts == 1) {
      pair[0] = y[0] * pair[1];
      pair[1] = y[0] * u;
    } else {
      pg_real u_im = pair[1], v = pair[2], v_im = pair[3];
      pair[0] = y[0] * v + y[1] * v_im;
      pair[1] = y[0] * v_im - y[1] * v;
      pair[2] = y[0] * u - y[1] * u_im;
      pair[3] = y[0] * u_im + y[1] * u;
    }
  }
}

void pg_probes_times(const pg_lifting *l, const pg_real *y, pg_tile w, bool just_measured,
                     pg_tile out) {
  pg_tile readings = probe_readings(l, w);
  if (!just_measured)
    read_probes(l, w);
  for (size_t i = 0; i < readings.cols; i++) {
    pg_real *own = pg_tile_column(readings, i);
    if (l->is_semidefinite)
      pg_scale(pg_tile_height(readings), y[i], own, own);
    else
      exchange_readings(readings, y + i * l->parts, own);
  }
  multiply_by_probes(l, true, readings, unstacked(l, out));
}
