#include "polargen/linear/known_entries.h"

#include "polargen/base/vector.h"

/* Entries come in any order, so W is read by panels whose rows are one cache line each: eight real
 * columns, or the real and then the imaginary parts of four. */
enum { PANEL = 8, HALF_PANEL = PANEL / 2 };

size_t pg_scratch_of_entries(const pg_lifting *l) {
  return pg_size_product(2 * l->length + 1, PANEL);
}

static pg_real *aligned_panel(const pg_lifting *l) {
  size_t past = (uintptr_t)l->scratch / sizeof(pg_real) % PANEL;
  return l->scratch + (PANEL - past) % PANEL;
}

static pg_tile panel_from(pg_tile w, size_t first) {
  return pg_tile_columns(w, first, pg_fewer(PANEL / w.parts, w.cols - first));
}

static void pack_panel(pg_tile w, pg_real *panel) {
  for (size_t i = 0; i < w.rows; i++, panel += PANEL) {
    for (size_t k = 0; k < PANEL; k++)
      panel[k] = 0;
    for (size_t part = 0; part < w.parts; part++)
      for (size_t k = 0; k < w.cols; k++)
        panel[part * HALF_PANEL + k] = pg_tile_column(w, k)[i * w.parts + part];
  }
}

static void unpack_panel(const pg_real *panel, pg_real scale, pg_tile w) {
  for (size_t i = 0; i < w.rows; i++, panel += PANEL)
    for (size_t part = 0; part < w.parts; part++)
      for (size_t k = 0; k < w.cols; k++)
        pg_tile_column(w, k)[i * w.parts + part] = scale * panel[part * HALF_PANEL + k];
}

/* The sum of a_k b_k + sign c_k d_k over half a panel. */
PG_INLINE pg_real paired_dots(const pg_real *a, const pg_real *b, pg_real sign, const pg_real *c,
                              const pg_real *d) {
  pg_real lanes[HALF_PANEL];
  for (size_t k = 0; k < HALF_PANEL; k++)
    lanes[k] = a[k] * b[k] + sign * (c[k] * d[k]);
  return (lanes[0] + lanes[2]) + (lanes[1] + lanes[3]);
}

PG_HOT
static void add_entries_of_panel(const pg_lifting *l, const pg_real *left, const pg_real *right,
                                 pg_real *restrict fit) {
  const pg_measurements given = l->given;
  const size_t parts = l->parts;
  for (size_t e = 0; e < given.count; e++) {
    const pg_real *u = left + PANEL * (size_t)given.row_of[e];
    const pg_real *v = right + PANEL * (size_t)given.col_of[e];
    fit[parts * e] += paired_dots(u, v, 1, u + HALF_PANEL, v + HALF_PANEL);
    if (parts == 2)
      fit[2 * e + 1] += paired_dots(u + HALF_PANEL, v, -1, u, v + HALF_PANEL);
  }
}

void pg_measure_entries(const pg_lifting *l, pg_tile w, pg_real *fit) {
  pg_real *panel = aligned_panel(l);
  pg_fill(l->m, 0, fit);
  for (size_t k = 0; k < w.cols; k += PANEL / w.parts) {
    pack_panel(panel_from(w, k), panel);
    add_entries_of_panel(l, panel, panel + PANEL * (l->length - l->given.cols), fit);
  }
}

PG_INLINE void add_real_row(pg_real y, const pg_real *restrict row, pg_real *restrict sum) {
  PG_SIMD
  for (size_t k = 0; k < PANEL; k++)
    sum[k] += y * row[k];
}

PG_INLINE void add_complex_row(pg_real re, pg_real im, const pg_real *restrict row,
                               pg_real *restrict sum) {
  PG_SIMD
  for (size_t k = 0; k < HALF_PANEL; k++) {
    sum[k] += re * row[k] - im * row[HALF_PANEL + k];
    sum[HALF_PANEL + k] += re * row[HALF_PANEL + k] + im * row[k];
  }
}

PG_HOT
static void spread_over_panel(const pg_lifting *l, const pg_real *y, const pg_real *panel,
                              pg_real *sums) {
  const pg_measurements given = l->given;
  const size_t parts = l->parts, below = l->length - given.cols;
  for (size_t e = 0; e < given.count; e++) {
    size_t i = PANEL * (size_t)given.row_of[e], j = PANEL * (below + (size_t)given.col_of[e]);
    if (parts == 1) {
      add_real_row(y[e], panel + j, sums + i);
      add_real_row(y[e], panel + i, sums + j);
    } else {
      add_complex_row(y[2 * e], y[2 * e + 1], panel + j, sums + i);
      add_complex_row(y[2 * e], -y[2 * e + 1], panel + i, sums + j);
    }
  }
}

/* For a semidefinite X the two halves of S fall on the same rows, and M is their mean. */
void pg_entries_times(const pg_lifting *l, const pg_real *y, pg_tile w, pg_tile out) {
  pg_real *panel = aligned_panel(l), *sums = panel + PANEL * l->length;
  for (size_t k = 0; k < w.cols; k += PANEL / w.parts) {
    pack_panel(panel_from(w, k), panel);
    pg_fill(PANEL * l->length, 0, sums);
    spread_over_panel(l, y, panel, sums);
    unpack_panel(sums, 1 / (2 * l->share), panel_from(out, k));
  }
}
