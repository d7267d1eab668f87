/* Coordinate steps on y, for an f that is strongly convex and a misfit that is in pieces.
 *
 * The dual of f + xi misfit is, with a variable u for each piece of each row,
 *
 *   maximize sum (u (gain c + offset) - curvature u^2 / (2 xi)) - f*(K' y),  xi lo <= u <= xi hi,
 *
 * where y_i is the sum of gain u over row i, and x is the gradient of f* at K' y. Each u has an
 * exact step that reads one row of A, as in liblinear and ReHLine. To meet sigma, every sweep ends
 * with an exact step along the ray through (u, xi). */
#ifndef PG_ROW_SWEEPS_H
#define PG_ROW_SWEEPS_H

#include "polargen/base/traits.h"

#if PG_HAS_ROW_SWEEPS

#include "polargen/schedule/scheduler.h"

enum { PG_MOST_SWEPT_PIECES = 4 }; /* Vapnik's loss has two */

/* The params may have taken f's curvature away. */
PG_API bool pg_suits_row_sweeps(const pg_problem *p);

/* Of the arena, in numbers. It also takes an integer for each row. */
PG_API size_t pg_row_sweeps_needs(const pg_problem *p);

/* `rows` is A, stored by rows. It stops when the sweeps still to come would take longer than
 * `patience`, as pg_product_cost counts time. */
PG_API void pg_row_sweeps(pg_scheduler *s, const pg_matrix *rows, pg_real patience,
                          pg_arena scratch);

#endif
#endif
