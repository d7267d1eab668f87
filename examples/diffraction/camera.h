/* Coded diffraction: the picture u passes through each of several masks, and a camera records the
 * intensities |F (mask u)|^2 of its Fourier transform. They are linear in X = u u^H. */
#ifndef CAMERA_H
#define CAMERA_H

#include "specimen.h"

#include <fftw3.h>

enum { MASKS = 8, INTENSITIES = MASKS * PIXELS };

typedef struct camera {
  double complex masks[MASKS][PIXELS], wave[PIXELS];
  fftw_plan forward, backward; /* of the wave, in place */
} camera;

/* With random masks, the same on every run. */
void open_camera(camera *c);
void close_camera(camera *c);

/* The two callbacks of the solver. The context is the camera. */
void record(void *context, size_t rank, const double complex *left, const double complex *right,
            double *fit);
void send_back(void *context, const double *y, size_t rank, const double complex *left,
               const double complex *right, double complex *out_left, double complex *out_right);

/* Adds uniform noise of this share of the intensities' norm, and returns the noise's own. */
double add_noise(double *intensities, double share);

#endif
