/* A robust sparse fit with the columns of A spread over the MPI ranks. Rank 0 runs the solver.
 *
 *   mpiexec -n RANKS spread_fit [ROWS COLS] */
#include "columns.h"
#include "spread.h"

#include <limits.h>
#include <mpi.h>
#include <stdio.h>
#include <stdlib.h>

enum { SPIKES = 5 };

/* Stands for a rank's own files: a hash of the position, uniform on [-1, 1). */
static double entry(int row, int col) {
  uint64_t z = (uint64_t)row << 32 | (uint64_t)col;
  for (int round = 0; round < 3; round++)
    z = ((z ^ z >> 29) + 1) * 0x9e3779b97f4a7c15U;
  return (double)(z >> 11) * 0x1p-52 - 1;
}

/* b from evenly spaced spikes of 1, 2, 3 and so on, and one outlier. x is scratch space. */
static void measure(columns *a, double *x, double *b) {
  for (int k = 0; k < SPIKES; k++)
    x[(size_t)k * (size_t)(a->cols / SPIKES)] = k + 1;
  columns_times(a, x, b);
  b[0] += 100;
}

static void report(const spread_result *result, const double *x, int cols) {
  printf("%s: objective %.9f\n", spread_status_name(result->status), result->objective);
  for (int j = 0; j < cols; j++)
    if (x[j] > 0.1 || x[j] < -0.1)
      printf("x[%d] = %.6f\n", j, x[j]);
}

static bool fit(columns *a) {
  size_t rows = (size_t)a->rows, cols = (size_t)a->cols;
  double *x = allocate(cols, sizeof *x), *b = allocate(rows, sizeof *b);
  measure(a, x, b);
  spread_data data = spread_default_data();
  data.A = spread_operator(rows, cols, columns_times, columns_transposed_times, a);
  data.b = b;
  data.sigma = 100 * data.params.delta; /* what the outlier costs */

  size_t size = spread_work_size(&data);
  void *work = allocate(size, 1);
  spread_result result = spread_solve(spread_init(&data, work, size, NULL), NULL, x);
  report(&result, x, a->cols);
  free(work);
  free(b);
  free(x);
  return result.status == SPREAD_OPTIMAL;
}

int main(int argc, char **argv) {
  long rows = argc == 3 ? strtol(argv[1], NULL, 10) : 200;
  long cols = argc == 3 ? strtol(argv[2], NULL, 10) : 5001;
  if ((argc != 1 && argc != 3) || rows < 1 || rows > INT_MAX || cols < SPIKES || cols > INT_MAX) {
    fprintf(stderr, "usage: spread_fit [ROWS COLS], with %d columns or more\n", SPIKES);
    return EXIT_FAILURE;
  }
  MPI_Init(&argc, &argv);
  columns a = columns_load((int)rows, (int)cols, entry);
  bool ok = true;
  if (a.rank == 0) {
    ok = fit(&a);
    columns_stop();
  } else {
    columns_serve(&a);
  }
  columns_free(&a);
  MPI_Finalize();
  return ok ? EXIT_SUCCESS : EXIT_FAILURE;
}
