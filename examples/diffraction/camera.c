#include "camera.h"

#include <math.h>
#include <stdint.h>
#include <string.h>

/* On (0, 1), from Knuth's MMIX generator. */
static double uniform(uint64_t *state) {
  *state = *state * 6364136223846793005U + 1442695040888963407U;
  return ldexp((double)(*state >> 12) + 0.5, -52);
}

/* A mask turns each pixel's phase by some quarters of a turn. It has F's scale of 1 / SIDE in it.
 */
void open_camera(camera *c) {
  const double complex turns[] = {1, I, -1, -I};
  uint64_t state = 1;
  c->forward = fftw_plan_dft_2d(SIDE, SIDE, c->wave, c->wave, FFTW_FORWARD, FFTW_ESTIMATE);
  c->backward = fftw_plan_dft_2d(SIDE, SIDE, c->wave, c->wave, FFTW_BACKWARD, FFTW_ESTIMATE);
  for (int mask = 0; mask < MASKS; mask++)
    for (int k = 0; k < PIXELS; k++)
      c->masks[mask][k] = turns[(int)(4 * uniform(&state))] / SIDE;
}

void close_camera(camera *c) {
  fftw_destroy_plan(c->forward);
  fftw_destroy_plan(c->backward);
}

static void diffract(camera *c, size_t mask, const double complex *factor, size_t column) {
  const double complex *u = factor + column * PIXELS;
  for (size_t k = 0; k < PIXELS; k++)
    c->wave[k] = c->masks[mask][k] * u[k];
  fftw_execute(c->forward);
}

/* The intensities of the factor's columns add up. */
void record(void *context, size_t rank, const double complex *left, const double complex *right,
            double *fit) {
  camera *c = context;
  (void)right;
  memset(fit, 0, INTENSITIES * sizeof *fit);
  for (size_t column = 0; column < rank; column++)
    for (size_t mask = 0; mask < MASKS; mask++) {
      diffract(c, mask, left, column);
      for (size_t k = 0; k < PIXELS; k++)
        fit[mask * PIXELS + k] += creal(c->wave[k] * conj(c->wave[k]));
    }
}

/* M is the sum over the masks of (F mask)^H diag(y) (F mask). */
void send_back(void *context, const double *y, size_t rank, const double complex *left,
               const double complex *right, double complex *out_left, double complex *out_right) {
  camera *c = context;
  (void)right, (void)out_right;
  memset(out_left, 0, rank * PIXELS * sizeof *out_left);
  for (size_t column = 0; column < rank; column++)
    for (size_t mask = 0; mask < MASKS; mask++) {
      diffract(c, mask, left, column);
      for (size_t k = 0; k < PIXELS; k++)
        c->wave[k] *= y[mask * PIXELS + k];
      fftw_execute(c->backward);
      for (size_t k = 0; k < PIXELS; k++)
        out_left[column * PIXELS + k] += conj(c->masks[mask][k]) * c->wave[k];
    }
}

double add_noise(double *intensities, double share) {
  uint64_t state = 2;
  double signal = 0, noise = 0;
  for (int k = 0; k < INTENSITIES; k++)
    signal += intensities[k] * intensities[k];
  double reach = share * sqrt(3 * signal / INTENSITIES);
  for (int k = 0; k < INTENSITIES; k++) {
    double error = reach * (2 * uniform(&state) - 1);
    intensities[k] += error;
    noise += error * error;
  }
  return sqrt(noise);
}
