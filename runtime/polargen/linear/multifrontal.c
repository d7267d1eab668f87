#include "polargen/linear/multifrontal.h"

#include "polargen/base/vector.h"
#include "polargen/linear/dense.h"

#include <string.h>

#ifdef POLARGEN_USE_BLAS
#include "polargen/linear/blas.h"
#endif

/* A lower triangle of order `size`, in two parts: the pivots' columns, and the update. */
typedef struct open_front {
  size_t size, pivots;
  const int *rows;
  pg_real *panel, *update;
} open_front;

bool pg_draw_multifrontal(pg_multifrontal *l, pg_pool *pool) {
  l->panels = pg_draw(pool, l->fronts.entries);
  l->stack = pg_draw(pool, l->fronts.stack_size);
  l->spare = pg_draw(pool, l->fronts.widest);
  l->positions = pg_draw_ints(pool, (size_t)l->fronts.rows.width);
  l->scatter = pg_draw_ints(pool, l->fronts.widest);
  l->run_ends = pg_draw_ints(pool, l->fronts.widest);
  return !pool->is_spent;
}

static inline open_front front_at(const pg_multifrontal *l, int f, pg_real *panel) {
  const pg_fronts *fronts = &l->fronts;
  return (open_front){(size_t)pg_line_length(&fronts->rows, f), pg_pivots_of(fronts, f),
                      fronts->rows.indices + fronts->rows.starts[f], panel,
                      l->stack + fronts->update_at[f]};
}

/* Column j, from its diagonal down. */
static inline pg_real *front_column(const open_front *front, size_t j) {
  if (j < front->pivots)
    return front->panel + j * (front->size + 1);
  return front->update + (j - front->pivots) * (front->size - front->pivots + 1);
}

/* From this order on, it pays to clear only the lower triangle, and to add an update in runs. */
enum { LARGE_UPDATE = 24 };

static void clear_front(const pg_multifrontal *l, const open_front *front) {
  size_t rest = front->size - front->pivots;
  if (rest < LARGE_UPDATE) {
    memset(front->panel, 0, front->size * front->pivots * sizeof(pg_real));
    memset(front->update, 0, rest * rest * sizeof(pg_real));
  }
  for (size_t j = 0; j < front->size && rest >= LARGE_UPDATE; j++)
    memset(front_column(front, j), 0, (front->size - j) * sizeof(pg_real));
  for (size_t i = 0; i < front->size; i++)
    l->positions[front->rows[i]] = (int)i;
}

static inline pg_real given_diagonal(const pg_multifrontal *l, const open_front *front,
                                     const pg_element_source *source, size_t j) {
  return source->diagonal[l->fronts.order[front->rows[j]]];
}

static inline void find_positions(const pg_multifrontal *l, size_t count, const int *places) {
  for (size_t i = 0; i < count; i++)
    l->scatter[i] = l->positions[places[i]];
}

/* Returns the order of the child's update, whose rows' positions it leaves in `scatter`. */
static size_t locate_child(const pg_multifrontal *l, int child) {
  size_t rest = pg_rest_of(&l->fronts, child);
  find_positions(l, rest, l->fronts.rows.indices + l->fronts.rows.starts[child + 1] - rest);
  return rest;
}

static size_t locate_element(const pg_multifrontal *l, int element) {
  const pg_lines *elements = &l->fronts.elements;
  size_t length = (size_t)pg_line_length(elements, element);
  find_positions(l, length, elements->indices + elements->starts[element]);
  return length;
}

/* ---- Cholesky's method ---- */

PG_HOT
static void add_in_runs(const pg_multifrontal *l, const open_front *front, size_t rest,
                        const pg_real *update) {
  const int *at = l->scatter;
  int *ends = l->run_ends;
  for (size_t i = rest; i-- > 0;)
    ends[i] = i + 1 < rest && at[i + 1] == at[i] + 1 ? ends[i + 1] : (int)i + 1;
  for (size_t j = 0; j < rest; j++, update += rest) {
    pg_real *column = front_column(front, (size_t)at[j]);
    for (size_t i = j; i < rest; i = (size_t)ends[i]) {
      pg_real *to = column + (at[i] - at[j]);
      const size_t length = (size_t)ends[i] - i;
      PG_SIMD
      for (size_t k = 0; k < length; k++)
        to[k] += update[i + k];
    }
  }
}

static void add_child(const pg_multifrontal *l, const open_front *front, int child) {
  size_t rest = locate_child(l, child);
  const pg_real *update = l->stack + l->fronts.update_at[child];
  const int *at = l->scatter;
  if (rest >= LARGE_UPDATE) {
    add_in_runs(l, front, rest, update);
    return;
  }
  for (size_t j = 0; j < rest; j++, update += rest) {
    pg_real *column = front_column(front, (size_t)at[j]);
    for (size_t i = j; i < rest; i++)
      column[at[i] - at[j]] += update[i];
  }
}

static inline void add_square(const open_front *front, size_t length, const int *at,
                              const pg_real *row, pg_real slack) {
  for (size_t j = 0; j < length; j++) {
    pg_real *column = front_column(front, (size_t)at[j]), weight = row[j];
    if (weight == 0)
      continue;
    column[0] += weight * weight * (1 + slack);
    for (size_t i = j + 1; i < length; i++)
      column[at[i] - at[j]] += weight * row[i];
  }
}

/* Takes the first `count` columns of L out of column j, four at a time. */
static inline void reduce_column(const open_front *front, size_t j, size_t count) {
  size_t size = front->size, length = size - j, k = 0;
  pg_real *column = front_column(front, j);
  const pg_real *a = front->panel + j;
  for (; k + 4 <= count; k += 4, a += 4 * size) {
    const pg_real *b = a + size, *c = b + size, *d = c + size;
    pg_real p = a[0], q = b[0], r = c[0], s = d[0];
    PG_SIMD
    for (size_t i = 0; i < length; i++)
      column[i] -= (p * a[i] + q * b[i]) + (r * c[i] + s * d[i]);
  }
  for (; k < count; k++, a += size) {
    pg_real p = a[0];
    PG_SIMD
    for (size_t i = 0; i < length; i++)
      column[i] -= p * a[i];
  }
}

/* The library's calls pay for themselves from this many multiplications on. */
enum { SMALL_FRONT = 4000 };

PG_HOT
static bool eliminate_pivots(const open_front *front) {
#ifdef POLARGEN_USE_BLAS
  int size = (int)front->size, pivots = (int)front->pivots, rest = size - pivots;
  if (front->size * front->size > 2 * (size_t)SMALL_FRONT / front->pivots) {
    pg_real *below = front->panel + pivots;
    if (!pg_cholesky((pg_dense){front->pivots, front->pivots, front->size, front->panel}))
      return false;
    if (rest == 0)
      return true;
    PG_CBLAS(trsm, CblasRight, CblasLower, CblasTrans, CblasNonUnit, rest, pivots, 1, front->panel,
             size, below, size);
    PG_CBLAS(syrk, CblasLower, CblasNoTrans, rest, pivots, -1, below, size, 1, front->update, rest);
    return true;
  }
#endif
  for (size_t j = 0; j < front->pivots; j++) {
    pg_real *column = front_column(front, j);
    reduce_column(front, j, j);
    if (!(column[0] > 0))
      return false;
    pg_real inverse = 1 / pg_sqrt(column[0]);
    for (size_t i = 0; i < front->size - j; i++)
      column[i] *= inverse;
  }
  for (size_t j = front->pivots; j < front->size; j++)
    reduce_column(front, j, front->pivots);
  return true;
}

static bool factor_front(const pg_multifrontal *l, int f, const open_front *front,
                         const pg_element_source *source, pg_real slack) {
  const pg_lines *owned = &l->fronts.owned;
  for (size_t j = 0; j < front->pivots; j++)
    *front_column(front, j) = given_diagonal(l, front, source, j) * (1 + slack);
  for (int child = l->fronts.last_child[f]; child >= 0; child = l->fronts.sibling[child])
    add_child(l, front, child);
  for (int e = owned->starts[f]; e < owned->starts[f + 1]; e++) {
    size_t length = locate_element(l, owned->indices[e]);
    size_t rows = source->write(source->context, owned->indices[e], source->block);
    for (size_t r = 0; r < rows; r++)
      add_square(front, length, l->scatter, source->block + r * length, slack);
  }
  return eliminate_pivots(front);
}

/* ---- Rotations, for which a front and its update are factors from the start ---- */

/* Folds in the row that has these values at these positions. */
static void fold_row(const pg_multifrontal *l, const open_front *front, size_t length,
                     const int *at, const pg_real *values) {
  pg_real *row = l->spare;
  for (size_t i = (size_t)at[0]; i < front->size; i++)
    row[i] = 0;
  for (size_t i = 0; i < length; i++)
    row[at[i]] = values[i];
  for (size_t j = (size_t)at[0]; j < front->size; j++) {
    pg_real *column = front_column(front, j), square = row[j] * row[j];
    if (square == 0)
      continue;
    pg_real diagonal = pg_sqrt(column[0] * column[0] + square);
    pg_real cosine = column[0] / diagonal, sine = row[j] / diagonal;
    column[0] = diagonal;
    for (size_t i = 1; i < front->size - j; i++) {
      pg_real kept = column[i];
      column[i] = cosine * kept + sine * row[j + i];
      row[j + i] = cosine * row[j + i] - sine * kept;
    }
  }
}

static void rotate_into_front(const pg_multifrontal *l, int f, const open_front *front,
                              const pg_element_source *source) {
  const pg_lines *owned = &l->fronts.owned;
  for (size_t j = 0; j < front->pivots; j++)
    *front_column(front, j) = pg_sqrt(given_diagonal(l, front, source, j));
  for (int child = l->fronts.last_child[f]; child >= 0; child = l->fronts.sibling[child]) {
    const pg_real *update = l->stack + l->fronts.update_at[child];
    for (size_t rest = locate_child(l, child), j = 0; j < rest; j++)
      fold_row(l, front, rest - j, l->scatter + j, update + j * (rest + 1));
  }
  for (int e = owned->starts[f]; e < owned->starts[f + 1]; e++) {
    size_t length = locate_element(l, owned->indices[e]);
    size_t rows = source->write(source->context, owned->indices[e], source->block);
    for (size_t r = 0; r < rows; r++)
      fold_row(l, front, length, l->scatter, source->block + r * length);
  }
}

/* ---- The whole tree ---- */

static bool invert_diagonal(const open_front *front) {
  for (size_t j = 0; j < front->pivots; j++) {
    pg_real *diagonal = front_column(front, j);
    if (!(*diagonal < PG_INF))
      return false;
    *diagonal = 1 / *diagonal;
  }
  return true;
}

/* A front of this size takes far longer than a look at the clock. */
enum { WATCHED_FRONT = 64 };

static bool sweep_fronts(const pg_multifrontal *l, const pg_element_source *source, bool rotates,
                         pg_real slack, const pg_watch *watch) {
  pg_real *panel = l->panels;
  for (int f = 0; f < l->fronts.rows.count; f++) {
    const open_front front = front_at(l, f, panel);
    clear_front(l, &front);
    if (rotates)
      rotate_into_front(l, f, &front, source);
    else if (!factor_front(l, f, &front, source, slack))
      return false;
    if (!invert_diagonal(&front) || (front.size >= WATCHED_FRONT && pg_must_stop(watch)))
      return false;
    panel += front.size * front.pivots;
  }
  return true;
}

bool pg_factor_fronts(const pg_multifrontal *l, const pg_element_source *source, pg_real slack,
                      const pg_watch *watch) {
  return sweep_fronts(l, source, false, slack, watch);
}

bool pg_rotate_into_fronts(const pg_multifrontal *l, const pg_element_source *source,
                           const pg_watch *watch) {
  return sweep_fronts(l, source, true, 0, watch);
}

/* ---- Solves ---- */

/* From this many pivots on, a front's rows are gathered for the dense kernels. */
enum { MANY_PIVOTS = 12 };

static pg_dense below_pivots(const open_front *front) {
  return (pg_dense){front->size - front->pivots, front->pivots, front->size,
                    front->panel + front->pivots};
}

static void solve_up_large(const open_front *front, pg_real *x, pg_real *spare) {
  pg_real *own = x + front->rows[0];
  for (size_t j = 0; j < front->pivots; j++) {
    const pg_real *column = front_column(front, j);
    own[j] *= column[0];
    pg_add(front->pivots - j - 1, own + j + 1, -own[j], column + 1, own + j + 1);
  }
  pg_dense_times(below_pivots(front), own, spare);
  for (size_t i = front->pivots; i < front->size; i++)
    x[front->rows[i]] -= spare[i - front->pivots];
}

static void solve_down_large(const open_front *front, pg_real *x, pg_real *spare) {
  pg_real *own = x + front->rows[0];
  for (size_t i = front->pivots; i < front->size; i++)
    spare[i] = x[front->rows[i]];
  pg_dense_transposed_times(below_pivots(front), spare + front->pivots, spare);
  for (size_t j = front->pivots; j-- > 0;) {
    const pg_real *column = front_column(front, j);
    own[j] -= spare[j] + pg_dot(front->pivots - j - 1, column + 1, own + j + 1);
    own[j] *= column[0];
  }
}

static inline void solve_up_small(const open_front *front, pg_real *x) {
  const pg_real *column = front->panel;
  for (size_t j = 0; j < front->pivots; j++, column += front->size) {
    pg_real solved = x[front->rows[j]] * column[j];
    x[front->rows[j]] = solved;
    for (size_t i = j + 1; i < front->size; i++)
      x[front->rows[i]] -= column[i] * solved;
  }
}

/* The latest unknown enters each sum last, so that the rest need not wait for it. */
static inline void solve_down_small(const open_front *front, pg_real *x) {
  for (size_t j = front->pivots; j-- > 0;) {
    const pg_real *column = front->panel + j * front->size;
    pg_real rest = x[front->rows[j]];
    for (size_t i = front->size; --i > j;)
      rest -= column[i] * x[front->rows[i]];
    x[front->rows[j]] = rest * column[j];
  }
}

void pg_solve_up_fronts(const pg_multifrontal *l, pg_real *x) {
  pg_real *panel = l->panels;
  for (int f = 0; f < l->fronts.rows.count; f++) {
    const open_front front = front_at(l, f, panel);
    if (front.pivots >= MANY_PIVOTS)
      solve_up_large(&front, x, l->spare);
    else
      solve_up_small(&front, x);
    panel += front.size * front.pivots;
  }
}

void pg_solve_down_fronts(const pg_multifrontal *l, pg_real *x) {
  pg_real *panel = l->panels + l->fronts.entries;
  for (int f = l->fronts.rows.count; f-- > 0;) {
    panel -= (size_t)pg_line_length(&l->fronts.rows, f) * pg_pivots_of(&l->fronts, f);
    const open_front front = front_at(l, f, panel);
    if (front.pivots >= MANY_PIVOTS)
      solve_down_large(&front, x, l->spare);
    else
      solve_down_small(&front, x);
  }
}
