/* An answer that is a matrix: x under nuclear or psd_trace, whether whole or as factors. */
#ifndef GEN_REPORT_MATRIX_H
#define GEN_REPORT_MATRIX_H

#include "solve/run.h"

typedef struct matrix_answer {
  size_t rows, cols, rank;
  size_t parts; /* the numbers in an entry */
  double *singular_values;
  const pg_factors *factors; /* or NULL, and then: */
  const double *whole;
  size_t row_step, col_step; /* in entries */
} matrix_answer;

bool has_matrix_answer(const outcome *found);

/* Whether x is shown by the columns of A. That of several responses is shown in both ways. */
bool has_coefficients(const outcome *found);

/* Free its singular values. */
matrix_answer matrix_at(const outcome *found, const point *at);

/* Writes a real and an imaginary part. */
void read_entry(const matrix_answer *x, size_t row, size_t col, double value[2]);

/* "rank" where that is what a point's `nonzeros` counts. */
const char *name_of_count(const outcome *found);

/* The last point's shape, rank, singular values and first entries, for the terminal. */
void add_matrix_brief(text *out, const outcome *found);

/* Its factors, as CSV. */
void add_factor_table(text *out, const outcome *found);

#endif
