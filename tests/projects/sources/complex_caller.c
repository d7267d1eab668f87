/* A caller of a complex solver with several responses and an intercept, in C99 and in C++ alike. It
 * passes the language's own arrays, in every layout, and checks the answer against them. */
#include "beams.h"

#include <stdio.h>
#include <stdlib.h>

#ifdef __cplusplus
typedef std::complex<float> number;
#define MAKE(re, im) number(re, im)
#define CONJUGATE std::conj
#define MODULUS std::abs
#else
#include <complex.h>
typedef float complex number;
#define MAKE(re, im) ((re) + (im)*I)
#define CONJUGATE conjf
#define MODULUS cabsf
#endif

enum { ROWS = 24, COLS = 60, RESPONSES = 2, USED = 17, POINTS = 2 };

static number by_rows[ROWS][COLS], by_columns[COLS][ROWS], b[ROWS][RESPONSES];
static number x[POINTS][COLS][RESPONSES], work[2 * (ROWS + COLS) * RESPONSES];
static int64_t row_starts[ROWS + 1], column_starts[COLS + 1];
static int32_t row_indices[ROWS * COLS], column_indices[ROWS * COLS];

static void require(int holds, const char *what) {
  if (holds)
    return;
  printf("failed: %s\n", what);
  exit(1);
}

static float uniform(void) {
  static uint32_t state = 1;
  state = state * 1664525U + 1013904223U;
  return (float)(state >> 8) / (1 << 23) - 1;
}

static number planted(int response) {
  return MAKE(1.0F + (float)response, -2.0F);
}

static void make_data(void) {
  for (int i = 0; i < ROWS; i++) {
    for (int j = 0; j < COLS; j++) {
      float re = uniform(), im = uniform();
      by_rows[i][j] = by_columns[j][i] = MAKE(re, im);
      row_indices[i * COLS + j] = j;
      column_indices[j * ROWS + i] = i;
      column_starts[j + 1] = (int64_t)(j + 1) * ROWS;
    }
    row_starts[i + 1] = (int64_t)(i + 1) * COLS;
    for (int k = 0; k < RESPONSES; k++)
      b[i][k] = by_rows[i][USED] * planted(k) + MAKE(3.0F, (float)k);
  }
}

static void times(void *context, const number *in, number *out) {
  (void)context;
  for (int e = 0; e < ROWS * RESPONSES; e++) {
    out[e] = 0;
    for (int j = 0; j < COLS; j++)
      out[e] += by_rows[e / RESPONSES][j] * in[j * RESPONSES + e % RESPONSES];
  }
}

static void adjoint_times(void *context, const number *in, number *out) {
  (void)context;
  for (int e = 0; e < COLS * RESPONSES; e++) {
    out[e] = 0;
    for (int i = 0; i < ROWS; i++)
      out[e] += CONJUGATE(by_rows[i][e / RESPONSES]) * in[i * RESPONSES + e % RESPONSES];
  }
}

static void check_planted(int point) {
  for (int j = 0; j < COLS; j++)
    for (int k = 0; k < RESPONSES; k++)
      require(MODULUS(x[point][j][k] - planted(k) * (j == USED ? 1.0F : 0.0F)) < 0.05F, "x");
}

static void solve_with(beams_matrix A) {
  beams_data data = beams_default_data();
  data.A = A;
  data.b = *b;
  data.responses = RESPONSES;
  data.sigma = 0.1F;
  require(beams_adjoint_error(&A, RESPONSES, work) < 1e-5F, "the adjoint");
  size_t size = beams_work_size(&data);
  void *space = malloc(size);
  beams_solver *solver = beams_init(&data, space, size, NULL);
  beams_result results[POINTS] = {beams_solve(solver, NULL, **x)};
  require(results->status == BEAMS_OPTIMAL && results->intercept && results->fit, "the status");
  check_planted(0);
  require(MODULUS(results->intercept[1] - MAKE(3.0F, 1.0F)) < 0.05F, "the intercept");
  require(MODULUS(results->fit[ROWS * RESPONSES - 1] - b[ROWS - 1][1]) < 0.1F, "the fit");
  const float sigmas[POINTS] = {5, 0.1F};
  require(beams_solve_path(solver, NULL, POINTS, sigmas, **x, results) == POINTS, "the path");
  check_planted(1);
  data.responses = 0;
  require(!beams_init(&data, space, size, NULL), "no responses");
  free(space);
}

int main(void) {
  make_data();
  solve_with(beams_dense(ROWS, COLS, *by_rows, BEAMS_ROW_MAJOR));
  solve_with(beams_dense(ROWS, COLS, *by_columns, BEAMS_COL_MAJOR));
  solve_with(beams_sparse(ROWS, COLS, row_starts, row_indices, *by_rows, BEAMS_CSR));
  solve_with(beams_sparse(ROWS, COLS, column_starts, column_indices, *by_columns, BEAMS_CSC));
  solve_with(beams_operator(ROWS, COLS, times, adjoint_times, NULL));
  return 0;
}
