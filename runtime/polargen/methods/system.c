#include "polargen/methods/system.h"

#include "polargen/methods/dense_system.h"
#include "polargen/methods/sparse_system.h"

/* An error that stays over this means that Cholesky's accuracy has run out. */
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

/* The misfit and f are never both levels, and a term with no function is never one. */
static size_t most_levels(const pg_problem *p) {
  size_t count = 1;
  for (size_t k = PG_FURTHER; k < p->count; k++)
    count += !p->terms[k].on_x;
  return count;
}

void pg_take_system(pg_system *system, const pg_problem *whole, size_t limit, pg_arena *arena) {
  size_t n = whole->n, rows = whole->m + most_levels(whole);
  pg_take_dense_system(&system->dense, whole, most_levels(whole), limit, arena);
  pg_real **of_x[] = {&system->f.scale, &system->f.border, &system->spare_x, &system->du,
                      &system->unknown};
  pg_real **of_y[] = {&system->g.scale, &system->g.border, &system->spare_y, &system->dw,
                      &system->more[0], &system->more[1],  &system->more[2]};
  for (size_t k = 0; k < sizeof of_x / sizeof *of_x; k++)
    *of_x[k] = pg_take(arena, n);
  for (size_t k = 0; k < sizeof of_y / sizeof *of_y; k++)
    *of_y[k] = pg_take(arena, rows);
}

void pg_times_f(const pg_system *system, const pg_real *u, pg_real *dx) {
  pg_multiply(system->p->n, system->f.scale, u, dx);
  pg_rotate_side(&system->f, dx, true);
}

void pg_times_f_transposed(const pg_system *system, const pg_real *s, pg_real *p) {
  pg_copy(system->p->n, s, p);
  pg_rotate_side(&system->f, p, false);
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
  pg_rotate_side(&system->g, dy, true);
  add_borders(system, false, 1, w, dy);
}

void pg_times_g(const pg_system *system, const pg_real *r, pg_real *q) {
  size_t m = system->p->m;
  pg_fill(pg_rows_of_c(system) - m, 0, q + m);
  gain_by_borders(system, false, 1, r, q);
  pg_copy(m, r, q);
  pg_rotate_side(&system->g, q, false);
  pg_multiply(m, system->g.scale, q, q);
}

void pg_times_c(const pg_system *system, const pg_real *u, pg_real *w) {
  pg_times_f(system, u, system->spare_x);
  pg_times(&system->p->K, system->spare_x, w);
  pg_times_g(system, w, w);
  gain_by_borders(system, true, -1, system->spare_x, w);
}

void pg_times_c_transposed(const pg_system *system, const pg_real *w, pg_real *u) {
  pg_times_g_transposed(system, w, system->spare_y);
  pg_transposed_times(&system->p->K, system->spare_y, u);
  add_borders(system, true, -1, w, u);
  pg_times_f_transposed(system, u, u);
}

enum { PROX_OVER_ROTATION = 4 };

pg_real pg_rotation_cost(const pg_system *system, bool on_x) {
  const pg_problem *p = system->p;
  pg_real cost = 0;
  for (const pg_term *t = p->terms; t < p->terms + p->count; t++)
    cost += t->h && t->on_x == on_x ? pg_kernel_cost(t->h) : 0;
  return (on_x ? system->f.rotate : system->g.rotate) ? cost / PROX_OVER_ROTATION : 0;
}

pg_real pg_cost_of_c(const pg_system *system) {
  const pg_problem *p = system->p;
  return pg_product_cost(&p->K) + PG_COST_OF_SCALING * (pg_real)(p->m + p->n) +
         pg_rotation_cost(system, true) + pg_rotation_cost(system, false);
}

pg_real pg_factor_cost(const pg_system *system, size_t active_count) {
  pg_real cost = pg_dense_factor_cost(system, active_count);
  if (PG_HAS_SPARSE_FACTOR)
    cost = pg_min(pg_sparse_factor_cost(system, cost), cost);
  return cost;
}

bool pg_can_factor(const pg_system *system) {
  bool fits = pg_dense_factor_cost(system, system->p->n) < PG_INF;
  if (PG_HAS_SPARSE_FACTOR && !fits)
    fits = pg_sparse_factor_fits(system);
  return fits;
}

static bool factor_once(pg_system *system) {
  pg_find_active_columns(system);
  if (PG_HAS_SPARSE_FACTOR &&
      pg_choose_sparse_factor(system, pg_dense_factor_cost(system, system->dense.active_count)))
    return pg_factor_sparsely(system);
  return pg_factor_densely(system);
}

static pg_real refine_solution(pg_system *system, const pg_real *p, const pg_real *q, pg_real *u,
                               pg_real *w) {
  if (PG_HAS_SPARSE_FACTOR && system->is_sparse)
    return pg_solve_sparsely(system, p, q, u, w);
  return pg_solve_densely(system, p, q, u, w);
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
  size_t m = system->p->m, rows = pg_rows_of_c(system);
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
    pg_times_c_transposed(system, direction, system->du);
    pg_times_c(system, system->du, image);
    pg_add(rows, image, 1, direction, image);
    pg_real length = size / pg_dot(rows, direction, image);
    pg_add(rows, w, length, direction, w);
    pg_add(rows, residual, -length, image, residual);
    last = size;
  }
  return false;
}

bool pg_solve_somehow(pg_system *system, const pg_real *q, pg_real accuracy, pg_real *w) {
  pg_find_active_columns(system);
  pg_real steps = pg_factor_cost(system, system->dense.active_count) / (2 * pg_cost_of_c(system));
  if (steps == PG_INF || (steps > FEWEST_CG_STEPS && !system->direct)) {
    if (conjugate_gradients(system, q, accuracy, (long)pg_min(steps, MOST_CG_STEPS), w) ||
        steps == PG_INF)
      return pg_is_finite(w[0]) && !pg_must_stop(system->p->watch);
    system->direct = true;
  }
  return pg_factor(system) && pg_solve_factored(system, NULL, q, system->unknown, w);
}
