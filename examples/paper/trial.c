#include "trial.h"

#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

static double uniform(uint64_t *seed) {
  *seed = *seed * 6364136223846793005U + 1442695040888963407U;
  return ((double)(*seed >> 12) + 0.5) * 0x1p-52;
}

static double normal(uint64_t *seed) {
  double radius = sqrt(-2 * log(uniform(seed)));
  return radius * cos(2 * acos(-1.0) * uniform(seed));
}

/* The arrays of the result are gone when this returns, so the fit is copied out. */
static paper_huber_result solve(const draw *d, const paper_huber_settings *settings, double *x,
                                double *fit) {
  paper_huber_data data = paper_huber_default_data();
  data.A = paper_huber_dense(ROWS, COLS, d->A, PAPER_HUBER_COL_MAJOR);
  data.b = d->b;
  data.sigma = d->sigma;
  data.params.eta = d->eta;
  size_t size = paper_huber_work_size(&data);
  void *work = malloc(size);
  paper_huber_result result =
      paper_huber_solve(paper_huber_init(&data, work, size, NULL), settings, x);
  if (result.status != PAPER_HUBER_OPTIMAL) {
    (void)fprintf(stderr, "a solve ended with %s\n", paper_huber_status_name(result.status));
    exit(1);
  }
  memcpy(fit, result.fit, ROWS * sizeof *fit);
  free(work);
  return result;
}

static double huber(double r, double eta) {
  return fabs(r) <= eta ? r * r / (2 * eta) : fabs(r) - eta / 2;
}

/* The paper gives no scale for A or the noise. Here the columns have a norm of about 1, the noise a
 * deviation of 0.005, and the outliers one of 1. The spikes may as well come first. */
static void draw_data(uint64_t seed, draw *d) {
  for (int k = 0; k < ROWS * COLS; k++)
    d->A[k] = normal(&seed) / sqrt(ROWS);
  for (int j = 0; j < COLS; j++)
    d->truth[j] = j < SPIKES ? copysign(1, normal(&seed)) : 0;
  d->sigma = 0;
  for (int i = 0; i < ROWS; i++) {
    d->b[i] = (i < OUTLIERS ? 1 : 0.005) * normal(&seed);
    d->sigma += huber(d->b[i], d->eta);
    for (int j = 0; j < SPIKES; j++)
      d->b[i] += d->A[i + j * ROWS] * d->truth[j];
  }
}

void make_draw(const setting *s, uint64_t seed, draw *d) {
  double x[COLS], fit[ROWS];
  d->eta = s->eta;
  draw_data(seed * 0x9e3779b97f4a7c15U, d);
  d->sigma = s->sigma > 0 ? s->sigma : d->sigma;
  paper_huber_settings settings = paper_huber_default_settings();
  settings.tol = 1e-9;
  d->optimum = solve(d, &settings, x, fit).objective;
  d->linear_rows = 0;
  for (int i = 0; i < ROWS; i++)
    d->linear_rows += fabs(d->b[i] - fit[i]) > d->eta;
}

static void measure(const draw *d, double objective, double misfit, const double *x, double *out) {
  out[OBJECTIVE_ERROR] = fabs(objective - d->optimum) / d->optimum;
  out[VIOLATION] = fmax(misfit - d->sigma, 0);
  out[FALSE_ZEROS] = out[FALSE_NONZEROS] = 0;
  for (int j = 0; j < COLS; j++) {
    out[FALSE_ZEROS] += x[j] == 0 && d->truth[j] != 0;
    out[FALSE_NONZEROS] += x[j] != 0 && d->truth[j] == 0;
  }
}

static bool record(void *context, const paper_huber_progress *now) {
  trace *t = context;
  if (t->length < MOST_STEPS)
    measure(t->of, now->objective, now->misfit, now->x, t->at[t->length++]);
  return true;
}

void run_trial(const draw *d, paper_huber_method method, bool every_step, trace *t) {
  double x[COLS], fit[ROWS];
  paper_huber_settings settings = paper_huber_default_settings();
  settings.method = method;
  settings.check_interval = every_step ? 1 : 0;
  settings.progress = every_step ? record : NULL;
  settings.context = t;
  t->of = d;
  t->length = 0;
  t->result = solve(d, &settings, x, fit);
  measure(d, t->result.objective, t->result.misfit, x, t->last);
}
