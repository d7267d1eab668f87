/* From the caller's data to the terms and the matrix that the methods see. */
#ifndef PG_SETUP_H
#define PG_SETUP_H

#include "polargen/base/wide.h"
#include "polargen/problem/problem.h"
#include "polargen/problem/stated.h"

typedef struct pg_setup {
  pg_model model;
  pg_data data;
  pg_statement statement;
  pg_stack stack;
  pg_problem whole;
  size_t rows;   /* of A */
  bool surveyed; /* the matrices' means, squares, norms and scales are up to date */
  pg_real *means, *squares, *signs, *c;
  pg_real *term_norms[PG_MOST_TERMS];
  pg_real *survey_room; /* for a stack */
  pg_real shift;        /* the empty model's intercept, or a guess at it, which c has taken in */
  pg_wide base;         /* the caller's sigma is this plus data.number */
  pg_wide drawn_in;     /* the misfit that the outliers have lost, in the caller's units */
  pg_real moved;        /* to be taken from that, for where they now stand */
  pg_real stretch;      /* of the outliers' reach */
  pg_watch watch;
  pg_watched given_a;
} pg_setup;

/* States the problem in that room, and takes the arrays. Reads only the model and the data's sizes
 * and params. Returns false if the rows are too many to count in an int. */
PG_API bool pg_take_setup(pg_setup *setup, pg_statement_room room, pg_arena *arena);

/* Checks that A is well formed, in a layout that the model allows. */
PG_API bool pg_check_layout(const pg_model *model, const pg_matrix *a, pg_error *error);

/* Checks the data, and brings the whole problem up to date with it, but for c and the roles. Every
 * `work` has the size that pg_work_entries gives. */
PG_API bool pg_refresh(pg_setup *setup, pg_real *work, pg_error *error);

/* With `tied`, entries of x that f couples get one scale. */
PG_API void pg_choose_metric(pg_setup *setup, bool tied);

/* What multiplies a term's function, to give it in the caller's units. */
PG_INLINE pg_real pg_factor_of(const pg_setup *setup, size_t k) {
  return setup->whole.terms[k].h->factor;
}

#if PG_HAS_INTERCEPT
/* The user's intercept, less the first entry of x in the centred problem. */
PG_INLINE pg_real pg_intercept_offset(const pg_setup *setup, const pg_real *x) {
  return setup->shift - pg_dot(setup->data.A.cols, setup->means, x + 1);
}
#endif

#endif
