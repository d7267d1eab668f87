/* The experiment of Aravkin, Burke, Drusvyatskiy, Friedlander and MacPhee (2018). */
#include "figure.h"

#include <stdio.h>
#include <stdlib.h>

enum { MOST_DRAWS = 5000 };
enum { STEPS, MILLISECONDS, ZEROS, NONZEROS, LINEAR_ROWS, STATISTICS };

static const paper_huber_method methods[] = {PAPER_HUBER_CP_PRIMAL, PAPER_HUBER_CP};
static draw problem;
static trace traces[2];
static double seen[2][STATISTICS][MOST_DRAWS];

static int compare(const void *a, const void *b) {
  return (*(const double *)a > *(const double *)b) - (*(const double *)a < *(const double *)b);
}

static void print_spread(double *values, size_t count) {
  char cell[64];
  qsort(values, count, sizeof *values, compare);
  (void)snprintf(cell, sizeof cell, "%.4g (%.4g to %.4g)", values[count / 2], values[count / 10],
                 values[count - 1 - count / 10]);
  printf("  %-26s", cell);
}

static void summarize(const setting *s, size_t draws) {
  static const char *const names[] = {"iterations", "milliseconds", "false zeros", "false nonzeros",
                                      "residuals beyond eta"};
  int dual_wins = 0;
  for (size_t k = 0; k < draws; k++) {
    make_draw(s, k + 1, &problem);
    for (int side = 0; side < 2; side++) {
      const trace *t = &traces[side];
      run_trial(&problem, methods[side], false, &traces[side]);
      seen[side][STEPS][k] = (double)t->result.iterations;
      seen[side][MILLISECONDS][k] = (double)(long)(1e4 * t->result.seconds) / 10;
      seen[side][ZEROS][k] = t->last[FALSE_ZEROS];
      seen[side][NONZEROS][k] = t->last[FALSE_NONZEROS];
      seen[side][LINEAR_ROWS][k] = problem.linear_rows;
    }
    dual_wins += seen[1][STEPS][k] < seen[0][STEPS][k];
  }
  printf("%-22s  %-26s  %s\n", "median (10% to 90%)", "primal", "dual");
  for (int row = 0; row < STATISTICS; row++) {
    printf("%-22s", names[row]);
    print_spread(seen[0][row], draws);
    print_spread(seen[1][row], draws);
    printf("\n");
  }
  printf("The dual took fewer iterations in %d of %zu draws.\n", dual_wins, draws);
}

static bool draw_first(const setting *s) {
  char path[64];
  (void)snprintf(path, sizeof path, "%s.svg", s->name);
  make_draw(s, 1, &problem);
  for (int side = 0; side < 2; side++)
    run_trial(&problem, methods[side], true, &traces[side]);
  if (!write_figure(path, &traces[0], &traces[1])) {
    perror(path);
    return false;
  }
  printf("The first draw is in %s.\n\n", path);
  return true;
}

int main(int argc, char **argv) {
  static const setting settings[] = {{"paper", 1, 0.2}, {"outliers", 0.01, 0}};
  long draws = argc > 1 ? strtol(argv[1], NULL, 10) : 500;
  if (argc > 2 || draws < 1 || draws > MOST_DRAWS) {
    (void)fprintf(stderr, "usage: experiment [DRAWS], from 1 to %d\n", MOST_DRAWS);
    return 2;
  }
  for (const setting *s = settings; s < settings + 2; s++) {
    if (s->sigma > 0)
      printf("%s: eta = %g, sigma = %g\n", s->name, s->eta, s->sigma);
    else
      printf("%s: eta = %g, sigma = the misfit of the true signal\n", s->name, s->eta);
    summarize(s, (size_t)draws);
    if (!draw_first(s))
      return 1;
  }
  return 0;
}
