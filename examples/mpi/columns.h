/* A matrix whose columns are spread over the MPI ranks. Rank 0 asks for products, and the others
 * serve them. No rank ever holds more of the matrix than its own share. */
#ifndef COLUMNS_H
#define COLUMNS_H

#include <stddef.h>

typedef struct columns {
  int rows, cols, rank;
  int *firsts, *counts; /* the share of each rank */
  double *values;       /* this rank's, by columns */
  double *by_column, *by_row;
} columns;

/* Zeroed memory. Running out of it ends every rank. */
void *allocate(size_t count, size_t size);

/* Every rank calls this, and gets its share from `entry`. */
columns columns_load(int rows, int cols, double (*entry)(int row, int col));
void columns_free(columns *a);

/* On rank 0: the solver's two callbacks, and the call that releases the other ranks. */
void columns_times(void *context, const double *x, double *out);
void columns_transposed_times(void *context, const double *y, double *out);
void columns_stop(void);

/* On the other ranks: takes part in each product until rank 0 stops. */
void columns_serve(columns *a);

#endif
