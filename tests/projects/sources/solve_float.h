/* The solver of examples/cortex_m4, on a planted problem, in its compile-time workspace. */
#ifndef SOLVE_FLOAT_H
#define SOLVE_FLOAT_H

#include "planted.h"
#include "spikes.h"

static inline void narrow(int count, const double *from, float *to) {
  for (int k = 0; k < count; k++)
    to[k] = (float)from[k];
}

static inline bool solves_in_float(uint64_t seed) {
  planted p;
  plant(&p, seed);
  float A[SPIKES_COLS][SPIKES_ROWS], b[ROWS], x[COLS];
  for (int j = 0; j < COLS; j++)
    narrow(ROWS, p.A[j], A[j]);
  narrow(ROWS, p.b, b);
  spikes_data data = spikes_default_data();
  data.A = spikes_dense(ROWS, COLS, &A[0][0], SPIKES_COL_MAJOR);
  data.b = b;
  data.sigma = (float)p.sigma;
  data.params.delta = (float)p.delta;

  unsigned char work[SPIKES_WORK_SIZE + 8]; /* the seed picks its alignment */
  spikes_solver *solver = spikes_init(&data, work + seed % 8, SPIKES_WORK_SIZE, NULL);
  if (spikes_solve(solver, NULL, x).status != SPIKES_OPTIMAL)
    return false;
  double wide[COLS];
  for (int j = 0; j < COLS; j++)
    wide[j] = x[j];
  return is_solution(&p, wide, spikes_default_settings().tol);
}

#endif
