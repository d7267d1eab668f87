#include "picture.h"

#include <math.h>
#include <stdint.h>
#include <stdio.h>

/* In pixels: the blur's deviation, how far it reaches, and the space between saved pictures. */
#define BLUR_WIDTH 1.5
enum { REACH = 4, GAP = 2 };

enum { WHITE = 255 };

static bool in_box(double x, double y, double left, double top, double right, double bottom) {
  return x >= left && x < right && y >= top && y < bottom;
}

/* x runs across and y down, both from 0 to 1. Nearer things come first. */
static double shade_at(double x, double y) {
  if (in_box(x, y, 0.17, 0.56, 0.27, 0.67) || hypot(x - 0.78, y - 0.17) < 0.1)
    return 1; /* the window and the moon */
  if (in_box(x, y, 0.36, 0.6, 0.46, 0.82) || in_box(x, y, 0.76, 0.64, 0.82, 0.82))
    return 0.05; /* the door and the trunk */
  if (in_box(x, y, 0.11, 0.48, 0.53, 0.82))
    return 0.7; /* the wall */
  if ((y < 0.48 && y > 0.22 + fabs(x - 0.32)) || hypot(x - 0.79, y - 0.54) < 0.14)
    return 0.1; /* the roof and the leaves */
  return y >= 0.82 ? 0.55 : 0.35;
}

void draw_scene(double *picture) {
  for (int col = 0; col < SIDE; col++)
    for (int row = 0; row < SIDE; row++)
      picture[row + SIDE * col] = shade_at((col + 0.5) / SIDE, (row + 0.5) / SIDE);
}

static int mirrored(int at) {
  if (at < 0)
    return -1 - at;
  return at < SIDE ? at : 2 * SIDE - 1 - at;
}

/* Blurs down each column, and writes the result transposed. */
static void blur_and_turn(const double *in, double *out) {
  double weights[2 * REACH + 1], total = 0;
  for (int k = -REACH; k <= REACH; k++) {
    weights[k + REACH] = exp(-k * k / (2 * BLUR_WIDTH * BLUR_WIDTH));
    total += weights[k + REACH];
  }
  for (int col = 0; col < SIDE; col++)
    for (int row = 0; row < SIDE; row++) {
      double sum = 0;
      for (int k = -REACH; k <= REACH; k++)
        sum += weights[k + REACH] * in[mirrored(row + k) + SIDE * col];
      out[col + SIDE * row] = sum / total;
    }
}

void blur(const double *picture, double *blurred) {
  double turned[PIXELS];
  blur_and_turn(picture, turned);
  blur_and_turn(turned, blurred);
}

/* On (0, 1), from Knuth's MMIX generator. */
static double uniform(uint64_t *state) {
  *state = *state * 6364136223846793005U + 1442695040888963407U;
  return ldexp((double)(*state >> 12) + 0.5, -52);
}

void add_noise(double *picture, double deviation) {
  uint64_t state = 1;
  for (int k = 0; k < PIXELS; k++) {
    double radius = sqrt(-2 * log(uniform(&state)));
    picture[k] += deviation * radius * cos(2 * acos(-1) * uniform(&state));
  }
}

double distance(const double *one, const double *other) {
  double squares = 0;
  for (int k = 0; k < PIXELS; k++)
    squares += (one[k] - other[k]) * (one[k] - other[k]);
  return sqrt(squares / PIXELS);
}

bool save_pictures(const char *path, const double *const *pictures, int count) {
  FILE *file = fopen(path, "wb");
  if (!file)
    return false;
  int width = count * (SIDE + GAP) - GAP;
  bool written = fprintf(file, "P5 %d %d %d\n", width, SIDE, WHITE) > 0;
  for (int row = 0; row < SIDE; row++)
    for (int across = 0; written && across < width; across++) {
      int col = across % (SIDE + GAP);
      double shade = col < SIDE ? pictures[across / (SIDE + GAP)][row + SIDE * col] : 1;
      written = fputc((int)lround(WHITE * fmin(fmax(shade, 0), 1)), file) != EOF;
    }
  return fclose(file) == 0 && written;
}
