/* From the caller's data to the terms and the matrix that the methods see. */
#ifndef PG_SETUP_H
#define PG_SETUP_H

#include "polargen/base/wide.h"
#include "polargen/linear/intercepts.h"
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
#if PG_HAS_WIDTH
  pg_real *shifts; /* one for each number in a row, of which `shift` is the size; or NULL */
  pg_real *spare_of_a;
#endif
  pg_wide base;         /* the caller's sigma is this plus data.number */
  pg_wide drawn_in;     /* the misfit that the outliers have lost, in the caller's units */
  pg_real moved;        /* to be taken from that, for where they now stand */
  pg_real stretch;      /* of the outliers' reach */
  bool leaves_outliers; /* where the caller has them */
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

/* The entries of x that the intercept has. */
PG_INLINE size_t pg_intercept_size(const pg_setup *setup) {
  return setup->model.intercept ? pg_width_of(&setup->data.A) : 0;
}

/* The shift in entry i of the fit. */
PG_INLINE pg_real pg_shift_at(const pg_setup *setup, size_t i) {
  (void)i;
  if (PG_HAS_WIDTH && setup->shifts)
    return setup->shifts[i % setup->data.A.width];
  return setup->shift;
}

/* As pg_check_array, for data as complex as b, whose entries the error counts. */
PG_API bool pg_check_data(const pg_setup *setup, const pg_real *array, const char *name,
                          size_t count, pg_error *error);

/* What multiplies a term's function, to give it in the caller's units. */
PG_INLINE pg_real pg_factor_of(const pg_setup *setup, size_t k) {
  return setup->whole.terms[k].h->factor;
}

#if PG_HAS_INTERCEPT
/* Number j of the user's intercept, less that entry of x in the centred problem. */
PG_INLINE pg_real pg_intercept_offset(const pg_setup *setup, const pg_real *x, size_t j) {
  (void)j;
  if (PG_HAS_WIDTH && setup->shifts)
    return setup->shifts[j] - pg_mean_of_fit(&setup->whole.K, x, j);
  return setup->shift - pg_dot(setup->data.A.cols, setup->means, x + 1);
}
#endif

#endif
