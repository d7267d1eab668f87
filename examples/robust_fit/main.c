/* Finds 3 nonzeros among 100 unknowns from 40 measurements, two of which are wildly wrong. Then it
 * follows the signal as it grows, with warm solves. */
#include "robust_fit.h"

#include <stdio.h>
#include <stdlib.h>

enum { ROWS = 40, COLS = 100 };

static double A[ROWS][COLS], b[ROWS];

static void fill_matrix(void) {
  uint32_t state = 1;
  for (int i = 0; i < ROWS; i++)
    for (int j = 0; j < COLS; j++) {
      state = state * 1664525 + 1013904223;
      A[i][j] = state >> 31 ? 1 : -1;
    }
}

static void measure(double gain) {
  for (int i = 0; i < ROWS; i++)
    b[i] = gain * (2 * A[i][7] - 3 * A[i][42] + A[i][90]);
  b[5] += 50;
  b[23] -= 50;
}

static bool follow_signal(robust_fit_solver *solver) {
  double x[COLS];
  for (int gain = 1; gain <= 3; gain++) {
    measure(gain); /* the solver reads b afresh */
    robust_fit_result result = robust_fit_solve(solver, NULL, x);
    printf("%s:", robust_fit_status_name(result.status));
    if (result.status != ROBUST_FIT_OPTIMAL)
      return false;
    for (int j = 0; j < COLS; j++)
      if (x[j] > 0.05 || x[j] < -0.05)
        printf("  x[%d] = %.1f", j, x[j]);
    printf("\n");
  }
  return true;
}

int main(void) {
  fill_matrix();
  robust_fit_data data = robust_fit_default_data();
  data.A = robust_fit_dense(ROWS, COLS, &A[0][0], ROBUST_FIT_ROW_MAJOR);
  data.b = b;
  data.params.delta = 0.01;
  data.sigma = 100 * data.params.delta; /* what the two outliers cost */

  robust_fit_error error;
  size_t size = robust_fit_work_size(&data);
  void *work = malloc(size);
  robust_fit_solver *solver = robust_fit_init(&data, work, size, &error);
  if (!solver)
    fprintf(stderr, "%s %s\n", error.subject, error.message);
  bool ok = solver && follow_signal(solver);
  free(work);
  return ok ? EXIT_SUCCESS : EXIT_FAILURE;
}
