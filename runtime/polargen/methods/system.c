#include "polargen/methods/system.h"

#include "polargen/base/vector.h"

/* A panel has at least the lines that let a Gram product run at full speed, and more if it then
 * still fits the second-level cache. */
enum { PANEL_LINES = 192, CACHED_ENTRIES = 32768 };

/* The factor and the panel each get this part of the limit. A copy of K gets the other half. */
enum { LIMIT_OVER_FACTOR = 4 };

/* Times, where an entry of a dense product takes 1. */
enum {
  COST_OF_SCALING = 4,       /* of an entry of a panel, or of a vector on its way through C */
  SPEEDUP_OF_GRAM = 5,       /* over a product, for each multiplication */
  SPEEDUP_OF_CHOLESKY = 12,  /* over the cube of the order */
  COST_OF_FACTOR_ENTRY = 10, /* to clear it, and for the solves with it */
  PROX_OVER_ROTATION = 4
};

/* Refinement stops at this residual, or when a round fails to gain this factor. A residual that
 * stays over the last figure means that Cholesky's accuracy has run out. */
#define REFINED PG_BY_PRECISION(1e-6, 1e-3)
enum { REFINEMENT_GAIN = 3, MOST_REFINEMENTS = 5 };
#define USELESS_RESIDUAL PG_REAL(0.01)

/* Conjugate gradients are tried where a factor costs over the first count of their steps. Past the
 * second, what they have is a good enough direction. */
enum { FEWEST_CG_STEPS = 100, MOST_CG_STEPS = 1000 };

size_t pg_row_of_level(const pg_problem *p, size_t k) {
  size_t row = p->m;
  while (k-- > 0)
    row += p->terms[k].role == PG_LEVEL;
  return row;
}

static size_t rows_of_c(const pg_system *system) {
  return pg_row_of_level(system->p, system->p->count);
}

/* The misfit and f are never both levels, and a term with no function is never one. */
static size_t most_levels(const pg_problem *p) {
  size_t count = 1;
  for (size_t k = PG_FURTHER; k < p->count; k++)
    count += !p->terms[k].on_x;
  return count;
}

void pg_take_system(pg_system *system, const pg_problem *whole, size_t limit, pg_arena *arena) {
  size_t n = whole->n, rows = whole->m + most_levels(whole);
  size_t order = pg_fewer(pg_fewer(rows, n), (size_t)pg_sqrt((pg_real)limit / LIMIT_OVER_FACTOR));
  size_t thinnest = pg_size_product(order, most_levels(whole) + 1);
  system->largest_order = order;
  system->panel_size =
      pg_fewer(pg_size_product(rows, n), pg_more(limit / LIMIT_OVER_FACTOR, thinnest));
  system->factor = pg_take(arena, order * order);
  system->panel = pg_take(arena, system->panel_size);
  system->active = pg_take_ints(arena, n);
  system->last_rows = pg_take(arena, pg_size_product(most_levels(whole), n));
  pg_real **of_x[] = {&system->f.scale, &system->f.border, &system->spare_x, &system->du,
                      &system->unknown};
  pg_real **of_y[] = {&system->g.scale, &system->g.border, &system->spare_y, &system->dw,
                      &system->more[0], &system->more[1],  &system->more[2]};
  for (size_t k = 0; k < sizeof of_x / sizeof *of_x; k++)
    *of_x[k] = pg_take(arena, n);
  for (size_t k = 0; k < sizeof of_y / sizeof *of_y; k++)
    *of_y[k] = pg_take(arena, rows);
}

static void rotate_side(const pg_side *side, pg_real *v, bool back) {
  if (side->rotate)
    side->rotate(side->context, v, back);
}

void pg_times_f(const pg_system *system, const pg_real *u, pg_real *dx) {
  pg_multiply(system->p->n, system->f.scale, u, dx);
  rotate_side(&system->f, dx, true);
}

void pg_times_f_transposed(const pg_system *system, const pg_real *s, pg_real *p) {
  pg_copy(system->p->n, s, p);
  rotate_side(&system->f, p, false);
  pg_multiply(system->p->n, system->f.scale, p, p);
}

/* v += sign times the border of each level on this side, times its entry of w. */
static void add_borders(const pg_system *system, bool on_x, pg_real sign, const pg_real *w,
                        pg_real *v) {
  const pg_problem *p = system->p;
  const pg_real *border = on_x ? system->f.border : system->g.border;
  for (size_t k = 0; k < p->count; k++) {
    const pg_term *t = &p->terms[k];
    if (t->role == PG_LEVEL && t->on_x == on_x)
      pg_add(t->size, v + t->at, sign * w[pg_row_of_level(p, k)], border + t->at, v + t->at);
  }
}

/* The transpose of that: each level's entry of w gains sign <its border, v>. */
static void gain_by_borders(const pg_system *system, bool on_x, pg_real sign, const pg_real *v,
                            pg_real *w) {
  const pg_problem *p = system->p;
  const pg_real *border = on_x ? system->f.border : system->g.border;
  for (size_t k = 0; k < p->count; k++) {
    const pg_term *t = &p->terms[k];
    if (t->role == PG_LEVEL && t->on_x == on_x)
      w[pg_row_of_level(p, k)] += sign * pg_dot(t->size, border + t->at, v + t->at);
  }
}

void pg_times_g_transposed(const pg_system *system, const pg_real *w, pg_real *dy) {
  pg_multiply(system->p->m, system->g.scale, w, dy);
  rotate_side(&system->g, dy, true);
  add_borders(system, false, 1, w, dy);
}

void pg_times_g(const pg_system *system, const pg_real *r, pg_real *q) {
  size_t m = system->p->m;
  pg_fill(rows_of_c(system) - m, 0, q + m);
  gain_by_borders(system, false, 1, r, q);
  pg_copy(m, r, q);
  rotate_side(&system->g, q, false);
  pg_multiply(m, system->g.scale, q, q);
}

static void times_c(const pg_system *system, const pg_real *u, pg_real *w) {
  pg_times_f(system, u, system->spare_x);
  pg_times(&system->p->K, system->spare_x, w);
  pg_times_g(system, w, w);
  gain_by_borders(system, true, -1, system->spare_x, w);
}

static void times_c_transposed(const pg_system *system, const pg_real *w, pg_real *u) {
  pg_times_g_transposed(system, w, system->spare_y);
  pg_transposed_times(&system->p->K, system->spare_y, u);
  add_borders(system, true, -1, w, u);
  pg_times_f_transposed(system, u, u);
}

static void find_active_columns(pg_system *system) {
  system->active_count = 0;
  for (size_t j = 0; j < system->p->n; j++)
    if (system->f.scale[j] != 0)
      system->active[system->active_count++] = (int)j;
  system->tall = system->active_count < rows_of_c(system);
}

static pg_dense factor_of(const pg_system *system) {
  size_t order = pg_fewer(system->active_count, rows_of_c(system));
  return (pg_dense){order, order, order, system->factor};
}

/* A rotation needs whole lines of K, so one along the longer side needs all of K in one panel. */
static bool needs_one_panel(const pg_system *system, bool tall) {
  return system->f.rotate || (tall && system->g.rotate);
}

static pg_real side_cost(const pg_problem *p, bool on_x) {
  pg_real cost = 0;
  for (const pg_term *t = p->terms; t < p->terms + p->count; t++)
    cost += t->h && t->on_x == on_x ? pg_kernel_cost(t->h) : 0;
  return cost;
}

static pg_real cost_by_panels(const pg_system *system, size_t active_count) {
  const pg_problem *p = system->p;
  size_t width = system->f.rotate ? p->n : active_count;
  if (!pg_has_columns(&p->K) || (needs_one_panel(system, active_count < rows_of_c(system)) &&
                                 pg_size_product(rows_of_c(system), width) > system->panel_size))
    return PG_INF;
  pg_real rotations =
      system->f.rotate ? side_cost(p, true) * (pg_real)p->m / PROX_OVER_ROTATION : 0;
  rotations +=
      system->g.rotate ? side_cost(p, false) * (pg_real)active_count / PROX_OVER_ROTATION : 0;
  return (pg_real)p->m * (pg_real)active_count *
             (COST_OF_SCALING + (pg_real)pg_fewer(active_count, p->m) / SPEEDUP_OF_GRAM) +
         rotations;
}

static pg_real cost_of_c(const pg_system *system) {
  const pg_problem *p = system->p;
  return pg_product_cost(&p->K) + COST_OF_SCALING * (pg_real)(p->m + p->n) +
         (system->f.rotate ? side_cost(p, true) / PROX_OVER_ROTATION : 0) +
         (system->g.rotate ? side_cost(p, false) / PROX_OVER_ROTATION : 0);
}

static pg_real cost_by_products(const pg_system *system, size_t active_count) {
  return 2 * cost_of_c(system) * (pg_real)pg_fewer(active_count, system->p->m);
}

pg_real pg_factor_cost(const pg_system *system, size_t active_count) {
  size_t order = pg_fewer(active_count, rows_of_c(system));
  if (order > system->largest_order)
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
      pg_copy_column(&p->K, (size_t)system->active[from + k], top, panel.rows,
                     panel.at + k * panel.stride);
    return;
  }
  for (size_t j = 0; j < p->n; j++)
    pg_copy_column(&p->K, j, top, panel.rows, panel.at + j * panel.stride);
  for (size_t i = 0; i < panel.rows && !pg_must_stop(p->watch); i++) {
    for (size_t j = 0; j < p->n; j++)
      system->spare_x[j] = panel.at[i + j * panel.stride];
    rotate_side(&system->f, system->spare_x, false);
    for (size_t k = 0; k < panel.cols; k++)
      panel.at[i + k * panel.stride] = system->spare_x[system->active[k]];
  }
}

/* Adds a block of C to the factor: rows from `top`, and active columns from `from`. The borders
 * go with the last rows. */
static void add_block_of_c(const pg_system *system, size_t top, size_t rows, size_t from,
                           size_t cols) {
  size_t levels = rows_of_c(system) - system->p->m;
  pg_dense panel = {rows, cols, rows + levels, system->panel};
  if (pg_must_stop(system->p->watch))
    return;
  gather_panel(system, panel, top, from);
  for (size_t k = 0; k < cols; k++) {
    if (system->g.rotate && pg_must_stop(system->p->watch))
      return;
    pg_real *column = panel.at + k * panel.stride,
            scale = system->f.scale[system->active[from + k]];
    const pg_real *scales = system->g.scale + top;
    rotate_side(&system->g, column, false);
    PG_SIMD
    for (size_t i = 0; i < rows; i++)
      column[i] *= scale * scales[i];
    for (size_t l = 0; l < levels; l++)
      column[rows + l] = system->last_rows[l * system->p->n + (size_t)system->active[from + k]];
  }
  panel.rows += top + rows == system->p->m ? levels : 0;
  (system->careful ? pg_add_gram_to_factor : pg_add_gram)(panel, !system->tall, factor_of(system));
}

static void add_gram_by_panels(const pg_system *system) {
  size_t m = system->p->m, count = system->active_count, order = factor_of(system).rows;
  size_t lines = pg_fewer(system->panel_size / order, pg_more(PANEL_LINES, CACHED_ENTRIES / order));
  size_t levels = rows_of_c(system) - m;
  for (size_t l = 0; l < levels; l++) {
    pg_fill(m + levels, 0, system->dw);
    system->dw[m + l] = 1;
    times_c_transposed(system, system->dw, system->last_rows + l * system->p->n);
  }
  if (needs_one_panel(system, system->tall))
    add_block_of_c(system, 0, m, 0, count);
  else if (system->tall)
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
    pg_fill(system->tall ? system->p->n : gram.rows, 0, system->tall ? u : w);
    if (system->tall) {
      u[system->active[k]] = 1;
      times_c(system, u, w);
      times_c_transposed(system, w, u);
    } else {
      w[k] = 1;
      times_c_transposed(system, w, u);
      times_c(system, u, w);
    }
    for (size_t i = k; i < gram.rows; i++)
      gram.at[i + k * gram.stride] += system->tall ? u[system->active[i]] : w[i];
  }
}

/* Where no reflections can be had, a careful factor makes do with a slightly larger diagonal. */
static bool factor_once(pg_system *system) {
  find_active_columns(system);
  pg_dense factor = factor_of(system);
  size_t order = factor.rows;
  if (order > system->largest_order || order == 0)
    return order == 0;
  pg_fill(order * order, 0, factor.at);
  for (size_t k = 0; k < order; k++)
    factor.at[k * (order + 1)] = 1;
  pg_real by_panels = cost_by_panels(system, system->active_count);
  if (system->careful && by_panels < PG_INF) {
    add_gram_by_panels(system);
    return !pg_must_stop(system->p->watch) && pg_is_finite(factor.at[order * order - 1]);
  }
  (by_panels <= cost_by_products(system, system->active_count) ? add_gram_by_panels
                                                               : add_gram_by_products)(system);
  for (size_t k = 0; system->careful && k < order; k++)
    factor.at[k * (order + 1)] *= 1 + (pg_real)order * PG_FEW_ROUNDINGS;
  return !pg_must_stop(system->p->watch) && pg_cholesky(factor);
}

static void solve_with_factor(const pg_system *system, pg_real *x) {
  if (system->active_count == 0)
    return;
  pg_triangular_solve(factor_of(system), false, x);
  pg_triangular_solve(factor_of(system), true, x);
}

/* Corrects the unknown on the short side by its equation's residual, whose norm it returns, and the
 * other unknown so that its equation holds. With `threshold` or less left, it changes nothing. */
static pg_real correct_solution(const pg_system *system, const pg_real *p, const pg_real *q,
                                pg_real *u, pg_real *w, pg_real threshold) {
  size_t n = system->p->n, rows = rows_of_c(system), count = system->active_count;
  pg_real *du = system->du, *dw = system->dw, *packed = system->more[0], residual;
  if (system->tall) {
    times_c_transposed(system, w, du);
    for (size_t k = 0; k < count; k++)
      packed[k] = du[system->active[k]] + (p ? p[system->active[k]] : 0) - u[system->active[k]];
    if ((residual = pg_norm(count, packed)) <= threshold)
      return residual;
    solve_with_factor(system, packed);
    pg_fill(n, 0, du);
    for (size_t k = 0; k < count; k++)
      du[system->active[k]] = packed[k];
    times_c(system, du, dw);
  } else {
    times_c(system, u, dw);
    for (size_t i = 0; i < rows; i++)
      dw[i] = q[i] - w[i] - dw[i];
    if ((residual = pg_norm(rows, dw)) <= threshold)
      return residual;
    solve_with_factor(system, dw);
    times_c_transposed(system, dw, du);
  }
  pg_add(n, u, 1, du, u);
  pg_add(rows, w, system->tall ? -1 : 1, dw, w);
  return residual;
}

/* Returns the residual, relative to the solution. */
static pg_real refine_solution(const pg_system *system, const pg_real *p, const pg_real *q,
                               pg_real *u, pg_real *w) {
  size_t n = system->p->n, rows = rows_of_c(system);
  if (p && !system->tall)
    pg_copy(n, p, u);
  else
    pg_fill(n, 0, u);
  pg_scale(rows, system->tall ? 1 : 0, q, w);
  pg_real last = correct_solution(system, p, q, u, w, 0);
  for (int step = 0;; step++) {
    pg_real size = pg_norm(n, u) + pg_norm(rows, w), enough = REFINED * size;
    pg_real residual = correct_solution(system, p, q, u, w, enough);
    if (residual <= enough || step == MOST_REFINEMENTS || !(REFINEMENT_GAIN * residual < last))
      return residual == 0 ? 0 : residual / size;
    last = residual;
  }
}

static bool factor_carefully(pg_system *system) {
  bool first_time = !system->careful;
  system->careful = true;
  return first_time && !pg_must_stop(system->p->watch) && factor_once(system);
}

bool pg_factor(pg_system *system) {
  return factor_once(system) || factor_carefully(system);
}

bool pg_solve_factored(pg_system *system, const pg_real *p, const pg_real *q, pg_real *u,
                       pg_real *w) {
  pg_real residual = refine_solution(system, p, q, u, w);
  if (!(residual <= USELESS_RESIDUAL) && !system->careful)
    residual = factor_carefully(system) ? refine_solution(system, p, q, u, w) : PG_NAN;
  return pg_is_finite(residual);
}

/* On (I + C C') w = q, scaled by an estimate of the diagonal. Returns whether it converged. */
static bool conjugate_gradients(const pg_system *system, const pg_real *q, pg_real accuracy,
                                long most_steps, pg_real *w) {
  size_t m = system->p->m, rows = rows_of_c(system);
  pg_real *residual = system->more[0], *direction = system->more[1], *inverse = system->more[2];
  pg_real *image = system->dw, row_size = pg_length_of(system->p, system->f.scale);
  row_size *= row_size / (pg_real)m;
  for (size_t i = 0; i < m; i++)
    inverse[i] = 1 / (1 + row_size * system->g.scale[i] * system->g.scale[i]);
  pg_fill(rows - m, 0, inverse + m);
  gain_by_borders(system, false, row_size, system->g.border, inverse);
  pg_times_f_transposed(system, system->f.border, system->du);
  pg_times_f(system, system->du, system->du);
  gain_by_borders(system, true, 1, system->du, inverse);
  for (size_t i = m; i < rows; i++)
    inverse[i] = 1 / (1 + inverse[i]);
  pg_copy(rows, q, residual);
  pg_fill(rows, 0, direction);
  pg_fill(rows, 0, w);
  pg_real last = PG_INF, goal = 0;
  for (long step = 0; step < most_steps && !pg_must_stop(system->p->watch); step++) {
    pg_multiply(rows, inverse, residual, image);
    pg_real size = pg_dot(rows, image, residual);
    goal = step == 0 ? accuracy * accuracy * size : goal;
    if (!(size > goal))
      return true;
    pg_add(rows, image, size / last, direction, direction);
    times_c_transposed(system, direction, system->du);
    times_c(system, system->du, image);
    pg_add(rows, image, 1, direction, image);
    pg_real length = size / pg_dot(rows, direction, image);
    pg_add(rows, w, length, direction, w);
    pg_add(rows, residual, -length, image, residual);
    last = size;
  }
  return false;
}

bool pg_solve_somehow(pg_system *system, const pg_real *q, pg_real accuracy, pg_real *w) {
  find_active_columns(system);
  pg_real steps = pg_factor_cost(system, system->active_count) / (2 * cost_of_c(system));
  if (steps == PG_INF || (steps > FEWEST_CG_STEPS && !system->direct)) {
    if (conjugate_gradients(system, q, accuracy, (long)pg_min(steps, MOST_CG_STEPS), w) ||
        steps == PG_INF)
      return pg_is_finite(w[0]) && !pg_must_stop(system->p->watch);
    system->direct = true;
  }
  return pg_factor(system) && pg_solve_factored(system, NULL, q, system->unknown, w);
}
