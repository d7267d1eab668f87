#include "polargen/methods/dense_system.h"

/* A panel has at least the lines that let a Gram product run at full speed, and more if it then
 * still fits the second-level cache. */
enum { PANEL_LINES = 192, CACHED_ENTRIES = 32768 };

/* The factor and the panel each get this part of the limit. A copy of K gets the other half. */
enum { LIMIT_OVER_FACTOR = 4 };

/* Times, where an entry of a dense product takes 1. */
enum {
  SPEEDUP_OF_GRAM = 5,      /* over a product, for each multiplication */
  SPEEDUP_OF_CHOLESKY = 12, /* over the cube of the order */
  COST_OF_FACTOR_ENTRY = 10 /* to clear it, and for the solves with it */
};

/* Refinement stops at this residual, or when a round fails to gain this factor. */
#define REFINED PG_BY_PRECISION(1e-6, 1e-3)
enum { REFINEMENT_GAIN = 3, MOST_REFINEMENTS = 5 };

void pg_take_dense_system(pg_dense_system *dense, const pg_problem *whole, size_t levels,
                          size_t limit, pg_arena *arena) {
  size_t n = whole->n, rows = whole->m + levels;
  size_t order = pg_fewer(pg_fewer(rows, n), (size_t)pg_sqrt((pg_real)limit / LIMIT_OVER_FACTOR));
  size_t thinnest = pg_size_product(order, levels + 1);
  dense->largest_order = order;
  dense->panel_size =
      pg_fewer(pg_size_product(rows, n), pg_more(limit / LIMIT_OVER_FACTOR, thinnest));
  dense->room = pg_size_sum(order * order, dense->panel_size);
  dense->factor = pg_take(arena, order * order);
  dense->panel = pg_take(arena, dense->panel_size);
  dense->active = pg_take_ints(arena, n);
  dense->last_rows = pg_take(arena, pg_size_product(levels, n));
}

void pg_find_active_columns(pg_system *system) {
  system->dense.active_count = 0;
  for (size_t j = 0; j < system->p->n; j++)
    if (system->f.scale[j] != 0)
      system->dense.active[system->dense.active_count++] = (int)j;
  system->dense.tall = system->dense.active_count < pg_rows_of_c(system);
}

static pg_dense factor_of(const pg_system *system) {
  size_t order = pg_fewer(system->dense.active_count, pg_rows_of_c(system));
  return (pg_dense){order, order, order, system->dense.factor};
}

/* A rotation needs whole lines of K, so one along the longer side needs all of K in one panel. */
static bool needs_one_panel(const pg_system *system, bool tall) {
  return system->f.rotate || (tall && system->g.rotate);
}

static pg_real cost_by_panels(const pg_system *system, size_t active_count) {
  const pg_problem *p = system->p;
  size_t width = system->f.rotate ? p->n : active_count;
  if (!pg_has_columns(&p->K) ||
      (needs_one_panel(system, active_count < pg_rows_of_c(system)) &&
       pg_size_product(pg_rows_of_c(system), width) > system->dense.panel_size))
    return PG_INF;
  pg_real rotations = pg_rotation_cost(system, true) * (pg_real)p->m +
                      pg_rotation_cost(system, false) * (pg_real)active_count;
  return (pg_real)p->m * (pg_real)active_count *
             (PG_COST_OF_SCALING + (pg_real)pg_fewer(active_count, p->m) / SPEEDUP_OF_GRAM) +
         rotations;
}

static pg_real cost_by_products(const pg_system *system, size_t active_count) {
  return 2 * pg_cost_of_c(system) * (pg_real)pg_fewer(active_count, system->p->m);
}

pg_real pg_dense_factor_cost(const pg_system *system, size_t active_count) {
  size_t order = pg_fewer(active_count, pg_rows_of_c(system));
  if (order > system->dense.largest_order)
    return PG_INF;
  return (pg_real)order * (pg_real)order *
             (COST_OF_FACTOR_ENTRY + (pg_real)order / SPEEDUP_OF_CHOLESKY) +
         pg_min(cost_by_panels(system, active_count), cost_by_products(system, active_count));
}

/* Fills the panel with K T' from row `top`, in the active columns from `from`. */
static void gather_panel(const pg_system *system, pg_dense panel, size_t top, size_t from) {
  const pg_problem *p = system->p;
  if (!system->f.rotate) {
    for (size_t k = 0; k < panel.cols; k++)
      pg_copy_column(&p->K, (size_t)system->dense.active[from + k], top, panel.rows,
                     panel.at + k * panel.stride);
    return;
  }
  for (size_t j = 0; j < p->n; j++)
    pg_copy_column(&p->K, j, top, panel.rows, panel.at + j * panel.stride);
  for (size_t i = 0; i < panel.rows && !pg_must_stop(p->watch); i++) {
    for (size_t j = 0; j < p->n; j++)
      system->spare_x[j] = panel.at[i + j * panel.stride];
    pg_rotate_side(&system->f, system->spare_x, false);
    for (size_t k = 0; k < panel.cols; k++)
      panel.at[i + k * panel.stride] = system->spare_x[system->dense.active[k]];
  }
}

/* Adds a block of C to the factor: rows from `top`, and active columns from `from`. The borders
 * go with the last rows. */
PG_HOT
static void add_block_of_c(const pg_system *system, size_t top, size_t rows, size_t from,
                           size_t cols) {
  size_t levels = pg_rows_of_c(system) - system->p->m;
  pg_dense panel = {rows, cols, rows + levels, system->dense.panel};
  if (pg_must_stop(system->p->watch))
    return;
  gather_panel(system, panel, top, from);
  for (size_t k = 0; k < cols; k++) {
    if (system->g.rotate && pg_must_stop(system->p->watch))
      return;
    pg_real *column = panel.at + k * panel.stride,
            scale = system->f.scale[system->dense.active[from + k]];
    const pg_real *scales = system->g.scale + top;
    pg_rotate_side(&system->g, column, false);
    PG_SIMD
    for (size_t i = 0; i < rows; i++)
      column[i] *= scale * scales[i];
    for (size_t l = 0; l < levels; l++)
      column[rows + l] =
          system->dense.last_rows[l * system->p->n + (size_t)system->dense.active[from + k]];
  }
  panel.rows += top + rows == system->p->m ? levels : 0;
  (system->careful ? pg_add_gram_to_factor : pg_add_gram)(panel, !system->dense.tall,
                                                          factor_of(system));
}

static void add_gram_by_panels(const pg_system *system) {
  size_t m = system->p->m, count = system->dense.active_count, order = factor_of(system).rows;
  size_t lines =
      pg_fewer(system->dense.panel_size / order, pg_more(PANEL_LINES, CACHED_ENTRIES / order));
  size_t levels = pg_rows_of_c(system) - m;
  for (size_t l = 0; l < levels; l++) {
    pg_fill(m + levels, 0, system->dw);
    system->dw[m + l] = 1;
    pg_times_c_transposed(system, system->dw, system->dense.last_rows + l * system->p->n);
  }
  if (needs_one_panel(system, system->dense.tall))
    add_block_of_c(system, 0, m, 0, count);
  else if (system->dense.tall)
    for (size_t i = 0; i < m; i += lines - levels)
      add_block_of_c(system, i, pg_fewer(lines - levels, m - i), 0, count);
  else
    for (size_t k = 0; k < count; k += lines)
      add_block_of_c(system, 0, m, k, pg_fewer(lines, count - k));
}

/* Column by column, for a K that is sparse or known only by its products. */
static void add_gram_by_products(const pg_system *system) {
  pg_dense gram = factor_of(system);
  pg_real *u = system->du, *w = system->dw;
  for (size_t k = 0; k < gram.cols && !pg_must_stop(system->p->watch); k++) {
    pg_fill(system->dense.tall ? system->p->n : gram.rows, 0, system->dense.tall ? u : w);
    if (system->dense.tall) {
      u[system->dense.active[k]] = 1;
      pg_times_c(system, u, w);
      pg_times_c_transposed(system, w, u);
    } else {
      w[k] = 1;
      pg_times_c_transposed(system, w, u);
      pg_times_c(system, u, w);
    }
    for (size_t i = k; i < gram.rows; i++)
      gram.at[i + k * gram.stride] += system->dense.tall ? u[system->dense.active[i]] : w[i];
  }
}

/* Where no reflections can be had, a careful factor makes do with a slightly larger diagonal. */
bool pg_factor_densely(const pg_system *system) {
  pg_dense factor = factor_of(system);
  size_t order = factor.rows;
  if (order > system->dense.largest_order || order == 0)
    return order == 0;
  pg_fill(order * order, 0, factor.at);
  for (size_t k = 0; k < order; k++)
    factor.at[k * (order + 1)] = 1;
  pg_real by_panels = cost_by_panels(system, system->dense.active_count);
  if (system->careful && by_panels < PG_INF) {
    add_gram_by_panels(system);
    return !pg_must_stop(system->p->watch) && pg_is_finite(factor.at[order * order - 1]);
  }
  (by_panels <= cost_by_products(system, system->dense.active_count)
       ? add_gram_by_panels
       : add_gram_by_products)(system);
  for (size_t k = 0; system->careful && k < order; k++)
    factor.at[k * (order + 1)] *= 1 + (pg_real)order * PG_FEW_ROUNDINGS;
  return !pg_must_stop(system->p->watch) && pg_cholesky(factor);
}

static void solve_with_factor(const pg_system *system, pg_real *x) {
  if (system->dense.active_count == 0)
    return;
  pg_triangular_solve(factor_of(system), false, x);
  pg_triangular_solve(factor_of(system), true, x);
}

/* Corrects the unknown on the short side by its equation's residual, whose norm it returns, and the
 * other unknown so that its equation holds. With `threshold` or less left, it changes nothing. */
static pg_real correct_solution(const pg_system *system, const pg_real *p, const pg_real *q,
                                pg_real *u, pg_real *w, pg_real threshold) {
  size_t n = system->p->n, rows = pg_rows_of_c(system), count = system->dense.active_count;
  pg_real *du = system->du, *dw = system->dw, *packed = system->more[0], residual;
  if (system->dense.tall) {
    pg_times_c_transposed(system, w, du);
    for (size_t k = 0; k < count; k++)
      packed[k] = du[system->dense.active[k]] + (p ? p[system->dense.active[k]] : 0) -
                  u[system->dense.active[k]];
    if ((residual = pg_norm(count, packed)) <= threshold)
      return residual;
    solve_with_factor(system, packed);
    pg_fill(n, 0, du);
    for (size_t k = 0; k < count; k++)
      du[system->dense.active[k]] = packed[k];
    pg_times_c(system, du, dw);
  } else {
    pg_times_c(system, u, dw);
    for (size_t i = 0; i < rows; i++)
      dw[i] = q[i] - w[i] - dw[i];
    if ((residual = pg_norm(rows, dw)) <= threshold)
      return residual;
    solve_with_factor(system, dw);
    pg_times_c_transposed(system, dw, du);
  }
  pg_add(n, u, 1, du, u);
  pg_add(rows, w, system->dense.tall ? -1 : 1, dw, w);
  return residual;
}

pg_real pg_solve_densely(const pg_system *system, const pg_real *p, const pg_real *q, pg_real *u,
                         pg_real *w) {
  size_t n = system->p->n, rows = pg_rows_of_c(system);
  if (p && !system->dense.tall)
    pg_copy(n, p, u);
  else
    pg_fill(n, 0, u);
  pg_scale(rows, system->dense.tall ? 1 : 0, q, w);
  pg_real last = correct_solution(system, p, q, u, w, 0);
  for (int step = 0;; step++) {
    pg_real size = pg_norm(n, u) + pg_norm(rows, w), enough = REFINED * size;
    pg_real residual = correct_solution(system, p, q, u, w, enough);
    if (residual <= enough || step == MOST_REFINEMENTS || !(REFINEMENT_GAIN * residual < last))
      return residual == 0 ? 0 : residual / size;
    last = residual;
  }
}
