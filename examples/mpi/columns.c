#include "columns.h"

#include <mpi.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

typedef enum request { TIMES, TRANSPOSED_TIMES, STOP } request;

void *allocate(size_t count, size_t size) {
  void *memory = calloc(count ? count : 1, size);
  if (!memory) {
    perror("spread_fit");
    MPI_Abort(MPI_COMM_WORLD, EXIT_FAILURE);
    exit(EXIT_FAILURE);
  }
  return memory;
}

static double *column(const columns *a, int j) {
  return a->values + (size_t)j * (size_t)a->rows;
}

static void share_out(columns *a) {
  int ranks;
  MPI_Comm_size(MPI_COMM_WORLD, &ranks);
  a->firsts = allocate((size_t)ranks, sizeof *a->firsts);
  a->counts = allocate((size_t)ranks, sizeof *a->counts);
  for (int rank = 0, first = 0; rank < ranks; first += a->counts[rank++]) {
    a->firsts[rank] = first;
    a->counts[rank] = a->cols / ranks + (rank < a->cols % ranks);
  }
}

columns columns_load(int rows, int cols, double (*entry)(int row, int col)) {
  columns a = {.rows = rows, .cols = cols};
  MPI_Comm_rank(MPI_COMM_WORLD, &a.rank);
  share_out(&a);
  int count = a.counts[a.rank];
  a.values = allocate((size_t)count * (size_t)rows, sizeof *a.values);
  a.by_column = allocate((size_t)count, sizeof *a.by_column);
  a.by_row = allocate((size_t)rows, sizeof *a.by_row);
  for (int j = 0; j < count; j++)
    for (int i = 0; i < rows; i++)
      column(&a, j)[i] = entry(i, a.firsts[a.rank] + j);
  return a;
}

void columns_free(columns *a) {
  free(a->firsts);
  free(a->counts);
  free(a->values);
  free(a->by_column);
  free(a->by_row);
}

/* Sends rank 0's request to all. */
static request agree_on(request wanted) {
  int message = (int)wanted;
  MPI_Bcast(&message, 1, MPI_INT, 0, MPI_COMM_WORLD);
  return (request)message;
}

/* Scatters x, and sums the ranks' parts of A x. Only rank 0 has x and `out`. */
static void multiply(columns *a, const double *x, double *out) {
  int count = a->counts[a->rank];
  MPI_Scatterv(x, a->counts, a->firsts, MPI_DOUBLE, a->by_column, count, MPI_DOUBLE, 0,
               MPI_COMM_WORLD);
  memset(a->by_row, 0, (size_t)a->rows * sizeof *a->by_row);
  for (int j = 0; j < count; j++) {
    double weight = a->by_column[j];
    for (int i = 0; weight != 0 && i < a->rows; i++)
      a->by_row[i] += weight * column(a, j)[i];
  }
  MPI_Reduce(a->by_row, out, a->rows, MPI_DOUBLE, MPI_SUM, 0, MPI_COMM_WORLD);
}

/* Broadcasts y, which is in rank 0's by_row, and gathers the ranks' parts of A' y. */
static void multiply_transposed(columns *a, double *out) {
  int count = a->counts[a->rank];
  MPI_Bcast(a->by_row, a->rows, MPI_DOUBLE, 0, MPI_COMM_WORLD);
  for (int j = 0; j < count; j++) {
    double sum = 0;
    for (int i = 0; i < a->rows; i++)
      sum += column(a, j)[i] * a->by_row[i];
    a->by_column[j] = sum;
  }
  MPI_Gatherv(a->by_column, count, MPI_DOUBLE, out, a->counts, a->firsts, MPI_DOUBLE, 0,
              MPI_COMM_WORLD);
}

void columns_times(void *context, const double *x, double *out) {
  agree_on(TIMES);
  multiply(context, x, out);
}

void columns_transposed_times(void *context, const double *y, double *out) {
  columns *a = context;
  agree_on(TRANSPOSED_TIMES);
  memcpy(a->by_row, y, (size_t)a->rows * sizeof *y);
  multiply_transposed(a, out);
}

void columns_stop(void) {
  agree_on(STOP);
}

void columns_serve(columns *a) {
  for (request next; (next = agree_on(STOP)) != STOP;)
    if (next == TIMES)
      multiply(a, NULL, NULL);
    else
      multiply_transposed(a, NULL);
}
