/* Square pictures, stored by columns, with values from 0 (black) to 1 (white). */
#ifndef PICTURE_H
#define PICTURE_H

#include <stdbool.h>

enum { SIDE = 64, PIXELS = SIDE * SIDE };

/* A house and a tree under the moon. */
void draw_scene(double *picture);

/* A Gaussian blur that mirrors the picture at its edges, and so is its own transpose. */
void blur(const double *picture, double *blurred);

/* Adds normal noise, the same on every run. */
void add_noise(double *picture, double deviation);

/* The root of the mean squared difference. */
double distance(const double *one, const double *other);

/* Writes the pictures side by side, as a PGM file. */
bool save_pictures(const char *path, const double *const *pictures, int count);

#endif
