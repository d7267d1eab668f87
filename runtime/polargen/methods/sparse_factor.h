/* The numbers of a sparse form, at one step. */
#ifndef PG_SPARSE_FACTOR_H
#define PG_SPARSE_FACTOR_H

#include "polargen/methods/sparse_form.h"

/* The dense lines, with the levels' rows if they are lines. */
PG_INLINE size_t pg_count_dense_lines(const pg_sparse_form *form, const pg_problem *p) {
  return form->dense_count + (form->tall ? pg_row_of_level(p, p->count) - p->m : 0);
}

PG_INLINE pg_dense pg_update_of(const pg_sparse_form *form, const pg_problem *p) {
  return (pg_dense){form->unknown_count, pg_count_dense_lines(form, p), form->unknown_count,
                    form->update};
}

PG_INLINE pg_dense pg_small_factor_of(const pg_sparse_form *form, const pg_problem *p) {
  size_t order = pg_count_dense_lines(form, p);
  return (pg_dense){order, order, order, form->small};
}

/* out := B in, or B' in, by products with K itself. */
PG_INLINE void pg_times_b(const pg_sparse_form *form, const pg_system *system, bool transposed,
                          const pg_real *in, pg_real *out) {
  (form->tall == transposed ? pg_times_c_transposed : pg_times_c)(system, in, out);
}

/* Whether rotations cost little more than Cholesky's method does. */
PG_API bool pg_has_narrow_fronts(const pg_sparse_form *form);

/* to := L^-1 times a vector of the unknowns. */
PG_API void pg_solve_up_form(const pg_sparse_form *form, const pg_real *from, pg_real *to);

PG_API bool pg_factor_sparse_form(const pg_sparse_form *form, const pg_system *system);

#endif
