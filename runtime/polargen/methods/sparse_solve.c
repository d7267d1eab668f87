#include "polargen/methods/sparse_solve.h"

/* With (a, b) = (u, w) if the form is tall, and (w, -u) otherwise, the equations are
 *
 *   a - B' b = the first side,   b + B a = the second.
 *
 * Those of the sparse lines hold throughout. A residual in the others is lifted to the correction
 * that the factor would make of it: L' times that of a, and that of b on the dense lines. The
 * length of this is that of the whole correction, and is what each round minimises. */
typedef struct sparse_solve {
  const pg_sparse_form *form;
  const pg_system *system;
  size_t unknowns, lines, dense;
  pg_real *a, *b, *residual, *work;
} sparse_solve;

/* A direction is one vector: da, db, and the lifted change of the equations. */
static size_t lifted_size(const sparse_solve *s) {
  return s->unknowns + s->dense;
}

static size_t direction_size(const sparse_solve *s) {
  return s->unknowns + s->lines + lifted_size(s);
}

static pg_real *nth_direction(const sparse_solve *s, size_t k) {
  return s->residual + lifted_size(s) + k * direction_size(s);
}

static pg_real *image_of(const sparse_solve *s, pg_real *direction) {
  return direction + s->unknowns + s->lines;
}

/* From the unknowns' residual in `work`, and the dense lines' at the end of `lifted`. */
static void lift_residual(const sparse_solve *s, pg_real *lifted) {
  const pg_dense y = pg_update_of(s->form, s->system->p);
  const pg_dense small = pg_small_factor_of(s->form, s->system->p);
  pg_real *db = lifted + s->unknowns;
  pg_solve_up_form(s->form, s->work, lifted);
  if (s->dense == 0)
    return;
  for (size_t k = 0; k < s->dense; k++)
    db[k] -= pg_dot(y.rows, y.at + k * y.stride, lifted);
  pg_triangular_solve(small, false, db);
  pg_triangular_solve(small, true, db);
  pg_dense_times(y, db, s->work);
  pg_add(s->unknowns, lifted, 1, s->work, lifted);
}

/* `first` may be NULL, and so may `second`, which is multiplied by `sign`. */
static void start_solve(const sparse_solve *s, const pg_real *first, pg_real sign,
                        const pg_real *second) {
  pg_fill(s->unknowns, 0, s->a);
  if (second)
    pg_scale(s->lines, sign, second, s->b);
  else
    pg_fill(s->lines, 0, s->b);
  for (size_t k = 0; k < s->dense; k++) {
    s->residual[s->unknowns + k] = s->b[s->form->dense[k]];
    s->b[s->form->dense[k]] = 0;
  }
  pg_times_b(s->form, s->system, true, s->b, s->work);
  if (first)
    pg_add(s->unknowns, s->work, 1, first, s->work);
  lift_residual(s, s->residual);
}

static void find_next_direction(const sparse_solve *s, pg_real *direction) {
  const pg_sparse_form *form = s->form;
  pg_real *da = direction, *db = da + s->unknowns, *image = image_of(s, direction);
  pg_copy(s->unknowns, s->residual, s->work);
  pg_solve_down_fronts(&form->l, s->work);
  for (size_t k = 0; k < s->unknowns; k++)
    da[form->l.fronts.order[k]] = -s->work[k];
  pg_times_b(form, s->system, false, da, db);
  for (size_t k = 0; k < s->dense; k++) {
    pg_real own = s->residual[s->unknowns + k];
    image[s->unknowns + k] = own - db[form->dense[k]];
    db[form->dense[k]] = own;
  }
  pg_times_b(form, s->system, true, db, s->work);
  for (size_t k = 0; k < s->unknowns; k++) {
    da[k] = -da[k];
    s->work[k] = da[k] - s->work[k];
  }
  lift_residual(s, image);
}

/* Moves along direction k, once its image is orthogonal to those before. `squares` has the squared
 * lengths of the images. Returns the length of the residual, or infinity if there is no move. */
static pg_real take_round(const sparse_solve *s, size_t k, pg_real *squares) {
  size_t size = lifted_size(s);
  pg_real *direction = nth_direction(s, k), *image = image_of(s, direction);
  find_next_direction(s, direction);
  for (size_t j = 0; j < k; j++) {
    pg_real *earlier = nth_direction(s, j);
    pg_add(direction_size(s), direction, -pg_dot(size, image, image_of(s, earlier)) / squares[j],
           earlier, direction);
  }
  squares[k] = pg_dot(size, image, image);
  if (!(squares[k] > 0))
    return PG_INF;
  pg_real step = pg_dot(size, image, s->residual) / squares[k];
  pg_add(s->unknowns, s->a, step, direction, s->a);
  pg_add(s->lines, s->b, step, direction + s->unknowns, s->b);
  pg_add(size, s->residual, -step, image, s->residual);
  return pg_norm(size, s->residual);
}

/* The rounds stop at this error. Rotations leave theirs in the stiff directions too, where it would
 * spoil the dual's equations, so with them the rounds go on to the second figure while they gain.
 */
#define SOLVED PG_BY_PRECISION(1e-8, 1e-4)
#define SOLVED_WITH_CARE PG_BY_PRECISION(1e-13, 1e-6)

/* They start afresh when they have no room for another direction, if the run has gained this. */
enum { GAIN_OF_RUN = 10, MOST_ROUNDS = 3 * PG_MOST_DIRECTIONS };

/* Returns the error, and counts the rounds. */
static pg_real take_rounds(const sparse_solve *s, size_t *rounds) {
  size_t room = (s->form->spare_size - lifted_size(s)) / direction_size(s);
  room = pg_fewer(room, PG_MOST_DIRECTIONS);
  pg_real squares[PG_MOST_DIRECTIONS], error = pg_norm(lifted_size(s), s->residual) == 0 ? 0 : 1;
  pg_real goal = s->system->careful ? SOLVED_WITH_CARE : SOLVED, before_run = error;
  while (error > goal && *rounds < MOST_ROUNDS) {
    pg_real last = error, left = take_round(s, *rounds % room, squares);
    bool ends_run = ++*rounds % room == 0;
    if (left == PG_INF)
      return *rounds == 1 ? PG_INF : last;
    error = left / (pg_norm(s->unknowns, s->a) + pg_norm(s->lines, s->b));
    if ((ends_run && !(GAIN_OF_RUN * error < before_run)) ||
        (error <= SOLVED && !(GAIN_OF_RUN * error < last)) || pg_must_stop(s->system->p->watch))
      break;
    before_run = ends_run ? error : before_run;
  }
  return error;
}

/* More rounds than this cost more than rotations on narrow fronts do. */
enum { ROUNDS_OF_GOOD_FACTOR = 3 };

pg_real pg_solve_sparse_form(const pg_sparse_form *form, pg_system *system, const pg_real *p,
                             const pg_real *q, pg_real *u, pg_real *w) {
  size_t n = system->p->n, rows = pg_row_of_level(system->p, system->p->count);
  size_t dense = pg_count_dense_lines(form, system->p), rounds = 0;
  const sparse_solve s =
      form->tall ? (sparse_solve){form, system, n, rows, dense, u, w, form->spare, system->du}
                 : (sparse_solve){form, system, rows, n, dense, w, u, form->spare, system->dw};
  start_solve(&s, form->tall ? p : q, form->tall ? 1 : -1, form->tall ? q : p);
  pg_real error = take_rounds(&s, &rounds);
  if (!form->tall)
    pg_scale(n, -1, u, u);
  if (rounds > ROUNDS_OF_GOOD_FACTOR && error <= SOLVED && pg_has_narrow_fronts(form))
    system->careful = true;
  return error;
}
