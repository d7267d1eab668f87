/* The linear system of a second-order step, and the choice of a way to solve it.
 *
 * Both methods model f by dx = F F' ds and g by dy = G' G dr. With C = G K F their steps solve
 *
 *   u - C' w = p,   w + C u = q,   where dx = F u and dy = G' w,
 *
 * which takes a factor of I + C' C or of I + C C'. Each level adds a row to C, from its part of
 * the border: G gains that as a row if the level is on the rows, and otherwise C gains -border' F.
 */
#ifndef PG_SYSTEM_H
#define PG_SYSTEM_H

#include "polargen/base/traits.h"

#if PG_HAS_SYSTEM

#include "polargen/base/arena.h"
#include "polargen/problem/problem.h"

/* F = T' diag(scale), and G = diag(scale) T. */
typedef struct pg_side {
  pg_real *scale; /* a zero on F's side takes the column out */
  void (*rotate)(const void *context, pg_real *v, bool back); /* T, or T' if `back`; or NULL */
  const void *context;
  pg_real *border;
} pg_side;

typedef struct pg_dense_system {
  size_t largest_order, panel_size;
  pg_real *factor, *panel;
  size_t room; /* of those two, which lie end to end */
  int *active; /* the columns that are in */
  size_t active_count;
  bool tall;
  pg_real *last_rows; /* of C */
} pg_dense_system;

typedef struct pg_system {
  const pg_problem *p;
  pg_side f, g;
  bool careful; /* factor by reflections, because Cholesky's accuracy has run out */
  bool direct;  /* factor, because conjugate gradients have been too slow */

  pg_dense_system dense;
#if PG_HAS_SPARSE_FACTOR
  int *sparse;    /* what that factor remembers, or NULL if there is none */
  bool is_sparse; /* the latest factor */
#endif
  pg_real *spare_x, *spare_y, *unknown, *du, *dw, *more[3];
} pg_system;

/* Takes the arrays, for any part of this problem and for `limit` numbers in the dense ones. */
PG_API void pg_take_system(pg_system *system, const pg_problem *whole, size_t limit,
                           pg_arena *arena);

/* The most rows that C has, whatever the roles, and the row of level k. */
PG_INLINE size_t pg_most_system_rows(const pg_problem *p) {
  return p->m + p->count;
}

PG_API size_t pg_row_of_level(const pg_problem *p, size_t k);

PG_INLINE size_t pg_rows_of_c(const pg_system *system) {
  return pg_row_of_level(system->p, system->p->count);
}

/* The time to factor with this many active columns, as pg_product_cost counts it. Infinite if no
 * factor is known to fit. */
PG_API pg_real pg_factor_cost(const pg_system *system, size_t active_count);

/* Whether one fits, with every column active. */
PG_API bool pg_can_factor(const pg_system *system);

PG_API bool pg_factor(pg_system *system);

/* u and p have n entries, w and q have one for each row of C; a NULL p is zero. Refines the
 * solution, and factors again if it must. False if it is of no use. */
PG_API bool pg_solve_factored(pg_system *system, const pg_real *p, const pg_real *q, pg_real *u,
                              pg_real *w);

/* w alone for p = 0, by a factor or by conjugate gradients, whichever is the cheaper. */
PG_API bool pg_solve_somehow(pg_system *system, const pg_real *q, pg_real accuracy, pg_real *w);

/* dx := F u, p := F' s, dy := G' w and q := G r. Each may work in place. */
PG_API void pg_times_f(const pg_system *system, const pg_real *u, pg_real *dx);
PG_API void pg_times_f_transposed(const pg_system *system, const pg_real *s, pg_real *p);
PG_API void pg_times_g_transposed(const pg_system *system, const pg_real *w, pg_real *dy);
PG_API void pg_times_g(const pg_system *system, const pg_real *r, pg_real *q);

/* ---- For the factors ---- */

/* w := C u, and u := C' w. */
PG_API void pg_times_c(const pg_system *system, const pg_real *u, pg_real *w);
PG_API void pg_times_c_transposed(const pg_system *system, const pg_real *w, pg_real *u);

PG_INLINE void pg_rotate_side(const pg_side *side, pg_real *v, bool back) {
  if (side->rotate)
    side->rotate(side->context, v, back);
}

/* The times of an entry of a panel, or of a vector on its way through C; of a side's rotation; and
 * of a product with C. */
enum { PG_COST_OF_SCALING = 4 };
PG_API pg_real pg_rotation_cost(const pg_system *system, bool on_x);
PG_API pg_real pg_cost_of_c(const pg_system *system);

#endif
#endif
