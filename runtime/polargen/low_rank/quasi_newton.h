/* L-BFGS on the merit, at a fixed rank.
 *
 * The merit's curvature along a column grows with that column's squared length, and the lengths may
 * span many orders of magnitude. So the first guess at the Hessian multiplies by W^H W from the
 * right, and by the rows' weights from the left. */
#ifndef PG_QUASI_NEWTON_H
#define PG_QUASI_NEWTON_H

#include "polargen/low_rank/merit.h"
#include "polargen/schedule/scheduler.h"

/* More save few steps, and cost as much as they save on known entries. */
enum { PG_SECANT_PAIRS = 20 };

typedef struct pg_quasi_newton {
  pg_merit *merit;
  pg_tile w;
  pg_real value, *gradient;
  pg_real *row_weights; /* which the caller fills */

  pg_real *direction, *turned, *spare;
  pg_real *steps, *changes; /* of W and of the gradient, in a ring */
  pg_real *products, scale; /* of each pair; and of the first guess */
  size_t pairs;             /* made so far */
  pg_real *axes, *curvatures, *work;
} pg_quasi_newton;

PG_API void pg_take_quasi_newton(pg_quasi_newton *q, pg_merit *merit, size_t rank, pg_arena *arena);

/* The pairs carry over from one descent to the next, as the Hessian changes little. */
PG_API void pg_forget_pairs(pg_quasi_newton *q);

/* Takes in the columns that have been written after W's last. */
PG_API void pg_widen_factor(pg_quasi_newton *q, size_t count);

/* A descent ends when its residual, which is roughly the error in the eigenvalues of S over the
 * weight, is under `least`, or under this share of the multipliers' move. */
typedef struct pg_descent_goal {
  pg_real share_of_move, least;
  pg_real caution; /* multiplies the curvature in that residual */
  long most_steps;
} pg_descent_goal;

/* Returns that residual, and leaves the merit evaluated at W. */
PG_API pg_real pg_descend_merit(pg_quasi_newton *q, pg_scheduler *s, pg_descent_goal goal);

#endif
