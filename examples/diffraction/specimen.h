/* Square complex pictures, stored by rows: the light that has passed through a specimen. */
#ifndef SPECIMEN_H
#define SPECIMEN_H

#include <complex.h>
#include <stdbool.h>

enum { SIDE = 48, PIXELS = SIDE * SIDE };

/* Three cells on a slide. They absorb some light, and delay it where they are thick. */
void draw_specimen(double complex *picture);

/* Gives the picture the overall phase that brings it nearest to the other, and returns the relative
 * distance that is left. */
double align_phase(double complex *picture, const double complex *other);

/* Writes the pictures side by side, as a PPM file. Brightness is the modulus, and hue the phase. */
bool save_pictures(const char *path, const double complex *const *pictures, int count);

#endif
