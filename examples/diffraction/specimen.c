#include "specimen.h"

#include <math.h>
#include <stdio.h>

/* The pixels between saved pictures, and the brightest value of a colour. */
enum { GAP = 2, FULL = 255 };

/* The height of a ball over the point (x, y), as a share of its radius. */
static double thickness(double x, double y, const double ball[3]) {
  double away = hypot(x - ball[0], y - ball[1]) / ball[2];
  return away < 1 ? sqrt(1 - away * away) : 0;
}

static double complex light_at(double x, double y) {
  static const double cells[][3] = {{0.35, 0.36, 0.27}, {0.74, 0.68, 0.2}, {0.24, 0.81, 0.13}};
  double complex light = 0.55;
  for (int k = 0; k < 3; k++) {
    const double *cell = cells[k];
    const double nucleus[3] = {cell[0] + cell[2] / 4, cell[1] - cell[2] / 5, cell[2] / 3};
    if (thickness(x, y, cell) > 0)
      light = (thickness(x, y, nucleus) > 0 ? 0.3 : 1) *
              cexp(I * (3 - k) * 1.5 * thickness(x, y, cell));
  }
  return light;
}

void draw_specimen(double complex *picture) {
  for (int row = 0; row < SIDE; row++)
    for (int col = 0; col < SIDE; col++)
      picture[row * SIDE + col] = light_at((col + 0.5) / SIDE, (row + 0.5) / SIDE);
}

double align_phase(double complex *picture, const double complex *other) {
  double complex overlap = 0;
  double apart = 0, whole = 0;
  for (int k = 0; k < PIXELS; k++)
    overlap += conj(picture[k]) * other[k];
  for (int k = 0; k < PIXELS; k++) {
    picture[k] *= cexp(I * carg(overlap));
    apart += pow(cabs(picture[k] - other[k]), 2);
    whole += pow(cabs(other[k]), 2);
  }
  return sqrt(apart / whole);
}

/* A phase of 0 is blue. The three colours peak a third of a turn apart. */
static bool put_pixel(FILE *file, double complex value, bool is_gap) {
  for (int colour = 0; colour < 3; colour++) {
    double hue = 0.6 + 0.4 * cos(carg(value) - 2 * acos(-1) * (colour + 1.3) / 3);
    if (fputc(is_gap ? FULL : (int)lround(FULL * hue * fmin(cabs(value), 1)), file) == EOF)
      return false;
  }
  return true;
}

bool save_pictures(const char *path, const double complex *const *pictures, int count) {
  FILE *file = fopen(path, "wb");
  if (!file)
    return false;
  int width = count * (SIDE + GAP) - GAP;
  bool written = fprintf(file, "P6 %d %d %d\n", width, SIDE, FULL) > 0;
  for (int row = 0; row < SIDE; row++)
    for (int across = 0; written && across < width; across++) {
      const double complex *picture = pictures[across / (SIDE + GAP)];
      int col = across % (SIDE + GAP);
      written = put_pixel(file, picture[row * SIDE + col % SIDE], col >= SIDE);
    }
  return fclose(file) == 0 && written;
}
