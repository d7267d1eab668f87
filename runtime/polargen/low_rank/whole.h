/* A small problem is solved with X stored whole, by the methods of any other, and then factored.
 *
 * That X is real and square. A rectangle is padded with entries that nothing measures, and a
 * complex semidefinite X is a real one of twice the order, whose factor is W read as real numbers.
 */
#ifndef PG_WHOLE_H
#define PG_WHOLE_H

#include "polargen/linear/lifting.h"
#include "polargen/solver.h"

typedef struct pg_whole {
  const pg_lifting *l;
  size_t side; /* 0 if the problem is not small */
  pg_solver *solver;
  pg_tile factor; /* of the last answer, balanced */
  pg_real *matrix, *x, *spare, *values, *work;
  void *room;
  size_t room_size;
} pg_whole;

/* `data` has all but A. */
PG_API void pg_take_whole(pg_whole *whole, const pg_lifting *l, const pg_model *model, pg_data data,
                          pg_arena *arena);
PG_API bool pg_build_whole(pg_whole *whole, const pg_model *model, pg_data data, pg_error *error);

/* Solves for all of `data` but A. */
PG_API pg_result pg_solve_whole(pg_whole *whole, const pg_data *data, const pg_settings *settings);

#endif
