/* One draw of the paper's sparse robust regression, solved by Chambolle-Pock on either side. */
#ifndef TRIAL_H
#define TRIAL_H

#include "paper_huber.h"

enum { ROWS = 120, COLS = 512, SPIKES = 20, OUTLIERS = 5, MOST_STEPS = 2000 };
enum { OBJECTIVE_ERROR, VIOLATION, FALSE_ZEROS, FALSE_NONZEROS, MEASURES };

typedef struct setting {
  const char *name;
  double eta;
  double sigma; /* 0 for the misfit of the true signal */
} setting;

typedef struct draw {
  double A[ROWS * COLS], b[ROWS], truth[COLS];
  double eta, sigma, optimum;
  int linear_rows; /* residuals of the solution beyond eta */
} draw;

/* The paper's four measures after each step, or after the last alone. */
typedef struct trace {
  const draw *of;
  double at[MOST_STEPS][MEASURES];
  int length;
  double last[MEASURES];
  paper_huber_result result;
} trace;

/* Both end the program if a solve is not optimal. */
void make_draw(const setting *s, uint64_t seed, draw *d);
void run_trial(const draw *d, paper_huber_method method, bool every_step, trace *t);

#endif
