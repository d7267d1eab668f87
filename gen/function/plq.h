/* The sum over blocks r of sup {<u, B r + offset> - |L u|^2 / 2 : W u <= w}. */
#ifndef GEN_FUNCTION_PLQ_H
#define GEN_FUNCTION_PLQ_H

#include "base/failure.h"
#include "function/pieces.h"

/* By rows. A vector is one column. `at` is NULL for a term that the spec leaves out. */
typedef struct expr_matrix {
  size_t rows, cols;
  expr *at;
} expr_matrix;

typedef struct plq {
  expr_matrix W, w, L, B, offset;

  size_t order, block; /* the lengths of u and of r */
  bool is_gauge, has_identity_B, has_offset, has_curvature;
  /* Where the block falls apart into single entries: one function for all, or one for each. */
  piecewise *entries;
  size_t entry_count;
} plq;

expr matrix_entry(expr_matrix m, size_t row, size_t col);

/* Checks the five terms, gives defaults to those left out, and derives the rest. */
bool analyse_plq(facts known, plq *h, failure *why);

#endif
