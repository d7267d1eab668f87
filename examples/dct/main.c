/* Recovers a sparse signal from an eighth of its DCT coefficients, measured with noise. A is never
 * formed: FFTW computes its products.
 *
 *   dct [LOG2-OF-THE-LENGTH]     20 by default */
#include "denoise.h"

#include <fftw3.h>
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

enum { SUBSAMPLING = 8, SPARSITY = 256 }; /* one in so many is measured, and is not zero */

/* Some rows of the orthonormal DCT-II. */
typedef struct sampled_dct {
  size_t rows, cols;
  size_t *frequencies; /* one a row; never 0, which has a scale of its own */
  double *buffer;
  fftw_plan forward, backward;
} sampled_dct;

static void *allocate(size_t count, size_t size) {
  void *memory = calloc(count ? count : 1, size);
  if (!memory) {
    perror("dct");
    exit(EXIT_FAILURE);
  }
  return memory;
}

/* Uniform on [0, 1). */
static double draw(uint64_t *state) {
  *state = *state * 6364136223846793005U + 1442695040888963407U;
  return (double)(*state >> 11) * 0x1p-53;
}

static void times(void *context, const double *x, double *out) {
  const sampled_dct *a = context;
  memcpy(a->buffer, x, a->cols * sizeof *x);
  fftw_execute(a->forward);
  double scale = sqrt(0.5 / (double)a->cols);
  for (size_t i = 0; i < a->rows; i++)
    out[i] = scale * a->buffer[a->frequencies[i]];
}

static void transposed_times(void *context, const double *y, double *out) {
  const sampled_dct *a = context;
  memset(a->buffer, 0, a->cols * sizeof *out);
  double scale = sqrt(0.5 / (double)a->cols);
  for (size_t i = 0; i < a->rows; i++)
    a->buffer[a->frequencies[i]] = scale * y[i];
  fftw_execute(a->backward);
  memcpy(out, a->buffer, a->cols * sizeof *out);
}

static sampled_dct sample_dct(size_t cols, uint64_t *state) {
  sampled_dct a = {.cols = cols};
  a.frequencies = allocate(cols, sizeof *a.frequencies);
  for (size_t k = 1; k < cols; k++)
    if (draw(state) * SUBSAMPLING < 1)
      a.frequencies[a.rows++] = k;
  a.buffer = allocate(cols, sizeof *a.buffer);
  a.forward = fftw_plan_r2r_1d((int)cols, a.buffer, a.buffer, FFTW_REDFT10, FFTW_ESTIMATE);
  a.backward = fftw_plan_r2r_1d((int)cols, a.buffer, a.buffer, FFTW_REDFT01, FFTW_ESTIMATE);
  return a;
}

static void free_dct(sampled_dct *a) {
  fftw_destroy_plan(a->forward);
  fftw_destroy_plan(a->backward);
  free(a->buffer);
  free(a->frequencies);
}

/* Draws the signal and measures it. Returns the norm of the noise. */
static double measure(sampled_dct *a, uint64_t *state, double *signal, double *b) {
  for (size_t j = 0; j < a->cols; j++)
    if (draw(state) * SPARSITY < 1) {
      double size = 1 + draw(state);
      signal[j] = draw(state) < 0.5 ? -size : size;
    }
  times(a, signal, b);
  double squares = 0;
  for (size_t i = 0; i < a->rows; i++) {
    double noise = 0.002 * (draw(state) - 0.5);
    b[i] += noise;
    squares += noise * noise;
  }
  return sqrt(squares);
}

static void compare(size_t n, const double *signal, const double *x) {
  size_t spikes = 0, found = 0, spurious = 0;
  double error = 0, energy = 0;
  for (size_t j = 0; j < n; j++) {
    spikes += signal[j] != 0;
    found += signal[j] != 0 && fabs(x[j]) > 0.5;
    spurious += signal[j] == 0 && fabs(x[j]) > 0.5;
    error += (x[j] - signal[j]) * (x[j] - signal[j]);
    energy += signal[j] * signal[j];
  }
  printf("found %zu of %zu spikes, and %zu others\n", found, spikes, spurious);
  printf("relative error %.2g\n", sqrt(error / energy));
}

static bool solve(const denoise_data *data, double *x) {
  double *scratch = allocate(2 * (data->A.rows + data->A.cols), sizeof *scratch);
  printf("adjoint error %.1g\n", denoise_adjoint_error(&data->A, scratch));
  free(scratch);

  size_t size = denoise_work_size(data);
  void *work = allocate(size, 1);
  denoise_result result = denoise_solve(denoise_init(data, work, size, NULL), NULL, x);
  printf("%s: gap %.1g, %ld iterations, %.1f s, %zu MB of workspace\n",
         denoise_status_name(result.status), result.gap, result.iterations, result.seconds,
         size / 1000000);
  free(work);
  return result.status == DENOISE_OPTIMAL;
}

static bool recover(sampled_dct *a, uint64_t *state) {
  double *signal = allocate(a->cols, sizeof *signal), *x = allocate(a->cols, sizeof *x);
  double *b = allocate(a->rows, sizeof *b);
  denoise_data data = denoise_default_data();
  data.A = denoise_operator(a->rows, a->cols, times, transposed_times, a);
  data.sigma = measure(a, state, signal, b);
  data.b = b;
  bool ok = solve(&data, x);
  compare(a->cols, signal, x);
  free(signal);
  free(x);
  free(b);
  return ok;
}

int main(int argc, char **argv) {
  long power = argc > 1 ? strtol(argv[1], NULL, 10) : 20;
  if (argc > 2 || power < 10 || power > 30) {
    fputs("usage: dct [LOG2-OF-THE-LENGTH], from 10 to 30\n", stderr);
    return EXIT_FAILURE;
  }
  uint64_t state = 1;
  sampled_dct a = sample_dct((size_t)1 << power, &state);
  printf("%zu unknowns, %zu measurements\n", a.cols, a.rows);
  bool ok = recover(&a, &state);
  free_dct(&a);
  return ok ? EXIT_SUCCESS : EXIT_FAILURE;
}
