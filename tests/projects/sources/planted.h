/* A problem min |x|_1 subject to huber(b - A x) <= sigma, built around a known solution.
 * This header is also C++, and needs nothing of an operating system. */
#ifndef PLANTED_H
#define PLANTED_H

#include <math.h>
#include <stdbool.h>
#include <stdint.h>

enum { ROWS = 32, COLS = 64, SUPPORT = 4 };

typedef struct planted {
  double A[COLS][ROWS], b[ROWS], x[COLS];
  double delta, sigma, objective;
} planted;

/* Uniform on (-1, 1). */
static inline double draw(uint64_t *seed) {
  *seed = *seed * 6364136223846793005U + 1442695040888963407U;
  return ((double)(*seed >> 12) + 0.5) / 2251799813685248.0 - 1;
}

/* Makes the column's product with z equal to `target`. */
static inline void draw_column(double *column, const double *z, double target, uint64_t *seed) {
  double product = 0, squares = 0;
  for (int i = 0; i < ROWS; i++) {
    column[i] = draw(seed);
    product += column[i] * z[i];
    squares += z[i] * z[i];
  }
  for (int i = 0; i < ROWS; i++)
    column[i] += (target - product) / squares * z[i];
}

/* With z the loss's gradient at the residual, A' z is a subgradient of |x|_1: x is optimal. */
static inline void plant(planted *p, uint64_t seed) {
  double z[ROWS];
  p->delta = 0.5;
  p->sigma = p->objective = 0;
  for (int i = 0; i < ROWS; i++) {
    p->b[i] = draw(&seed) * (i % 8 == 0 ? 4 : 0.4);
    z[i] = fmax(-p->delta, fmin(p->b[i], p->delta));
    p->sigma += z[i] * (p->b[i] - z[i] / 2);
  }
  for (int j = 0; j < COLS; j++) {
    double slope = 0.7 * draw(&seed), sign = j % (COLS / SUPPORT) ? 0 : slope < 0 ? -1 : 1;
    draw_column(p->A[j], z, sign != 0 ? sign : slope, &seed);
    p->x[j] = sign * (2 + draw(&seed));
    p->objective += fabs(p->x[j]);
    for (int i = 0; i < ROWS; i++)
      p->b[i] += p->A[j][i] * p->x[j];
  }
}

static inline bool is_near(double value, double expected, double tolerance) {
  return fabs(value - expected) <= tolerance;
}

/* An objective within tol of the optimum puts x within about its square root of the solution. */
static inline bool is_solution(const planted *p, const double *x, double tol) {
  double objective = 0;
  bool is_close = true;
  for (int j = 0; j < COLS; j++) {
    objective += fabs(x[j]);
    is_close = is_close && is_near(x[j], p->x[j], 5 * sqrt(tol));
  }
  return is_close && is_near(objective, p->objective, 2 * tol * p->objective);
}

#endif
