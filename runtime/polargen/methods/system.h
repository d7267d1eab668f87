/* The linear system of a second-order step, on whichever side of K is the shorter.
 *
 * Both methods model f by dx = F F' ds and g by dy = G' G dr. With C = G K F their steps solve
 *
 *   u - C' w = p,   w + C u = q,   where dx = F u and dy = G' w,
 *
 * which takes a factor of I + C' C or of I + C C'. */
#ifndef PG_SYSTEM_H
#define PG_SYSTEM_H

#include "polargen/base/arena.h"
#include "polargen/problem/problem.h"

/* F = T' diag(scale), and G = diag(scale) T with one more row, the border. */
typedef struct pg_side {
  pg_real *scale; /* a zero on F's side takes the column out */
  void (*rotate)(const void *context, pg_real *v, bool back); /* T, or T' if `back`; or NULL */
  const void *context;
} pg_side;

typedef struct pg_system {
  const pg_problem *p;
  pg_side f, g;
  pg_real *border; /* m entries */
  bool careful;    /* factor by reflections, because Cholesky's accuracy has run out */
  bool direct;     /* factor, because conjugate gradients have been too slow */

  size_t largest_order, panel_size;
  pg_real *factor, *panel;
  int *active; /* the columns that are in */
  size_t active_count;
  bool tall;
  pg_real *last_row; /* of C */
  pg_real *spare_x, *spare_y, *unknown, *du, *dw, *more[3];
} pg_system;

/* Takes the arrays, for up to m rows and n columns and for `limit` numbers in the dense ones. */
PG_API void pg_take_system(pg_system *system, size_t m, size_t n, size_t limit, pg_arena *arena);

/* The time to factor with this many active columns, as pg_product_cost counts it. Infinite if the
 * factor would not fit. */
PG_API pg_real pg_factor_cost(const pg_system *system, size_t active_count);

PG_API bool pg_factor(pg_system *system);

/* u and p have n entries, w and q have m + 1; a NULL p is zero. Refines the solution, and factors
 * again if it must. False if it is of no use. */
PG_API bool pg_solve_factored(pg_system *system, const pg_real *p, const pg_real *q, pg_real *u,
                              pg_real *w);

/* w alone for p = 0, by a factor or by conjugate gradients, whichever is the cheaper. */
PG_API bool pg_solve_somehow(pg_system *system, const pg_real *q, pg_real accuracy, pg_real *w);

/* dx := F u, p := F' s, dy := G' w and q := G r. Each may work in place. */
PG_API void pg_times_f(const pg_system *system, const pg_real *u, pg_real *dx);
PG_API void pg_times_f_transposed(const pg_system *system, const pg_real *s, pg_real *p);
PG_API void pg_times_g_transposed(const pg_system *system, const pg_real *w, pg_real *dy);
PG_API void pg_times_g(const pg_system *system, const pg_real *r, pg_real *q);

#endif
