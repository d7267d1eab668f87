/* What a sparse factor keeps from step to step. With B = C if it is tall, and B = C' otherwise, it
 * factors I + B' B. The columns of B are its unknowns, and the rows its lines.
 *
 * A few lines are dense, and become a low-rank update: those that are long in K, the levels' rows
 * and the intercept's column. On the other side, those last two are unknowns that lie on every
 * line, which are called borders here. The remaining lines make the elements of the fronts, one for
 * each block of their side, apart from those with a single entry, which go to the diagonal. */
#ifndef PG_SPARSE_FORM_H
#define PG_SPARSE_FORM_H

#include "polargen/linear/minimum_degree.h"
#include "polargen/linear/multifrontal.h"
#include "polargen/methods/side_blocks.h"

/* A solve keeps at most this many directions, and fewer if the pool is short. */
enum { PG_MOST_DIRECTIONS = 10 };

typedef struct pg_sparse_form {
  bool tall;
  size_t unknown_count, border_at, border_count;
  pg_lines lines; /* of K, without the dense ones and the borders */
  pg_side_blocks of_lines, of_unknowns;
  int *heads;   /* the first line of each element */
  int *singles; /* the lines of one entry */
  size_t single_count;
  int *dense; /* the dense lines, with room for the levels' rows after them */
  size_t dense_count;
  pg_multifrontal l;
  pg_real cost; /* of a factor and its solves, as pg_product_cost counts it */

  int *slots;        /* of each unknown in the latest element */
  int *entry_slots;  /* of each entry of the lines, in its element */
  pg_real *diagonal; /* I, and the squares of the single lines */
  pg_real *block;    /* that element */
  pg_real *borders;  /* those columns of B */
  pg_real *update;   /* Y: L^-1 times each dense line */
  pg_real *small;    /* the factor of I + Y' Y */
  pg_real *spare;    /* room for the vectors of a solve */
  size_t spare_size;
} pg_sparse_form;

/* Lays the form out in the pool. `order_by_degree` may be NULL. False if the problem has no such
 * form, or if it does not fit. */
PG_API bool pg_find_sparse_form(pg_sparse_form *form, const pg_problem *p,
                                pg_minimum_degree *order_by_degree, pg_pool pool);

PG_INLINE void pg_find_slots(const pg_sparse_form *form, int element) {
  const pg_lines *elements = &form->l.fronts.elements;
  for (int e = elements->starts[element]; e < elements->starts[element + 1]; e++)
    form->slots[form->l.fronts.order[elements->indices[e]]] = e - elements->starts[element];
}

/* The size of a direction of a solve, or of its other vectors, with this many dense lines. */
PG_INLINE size_t pg_direction_size(const pg_problem *p, size_t unknowns, size_t dense) {
  return p->n + pg_most_system_rows(p) + unknowns + dense;
}

#endif
