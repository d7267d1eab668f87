/* Recovers a complex picture from the intensities of coded diffraction patterns. The lifted matrix
 * would have 2,304^2 complex entries, and is never stored. */
#include "camera.h"
#include "phase_lift.h"

#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#define NOISE 0.02

/* A closer fit spends columns on the noise, and gives much the same picture. */
#define SIGMA_OVER_NOISE 2

/* The eye sees no more than this. */
#define TOLERANCE 1e-3

static void describe(const phase_lift_result *result) {
  printf("%s: trace %.1f, proved at least %.1f, after %ld iterations in %.1f s\n",
         phase_lift_status_name(result->status), result->objective, result->lower_bound,
         result->iterations, result->seconds);
  if (result->rank > 0)
    printf("rank %zu, with %.1f%% of the trace in the first column\n", result->rank,
           100 * result->singular_values[0] / result->objective);
}

static bool recover(camera *c, const double *seen, double noise, double complex *picture) {
  phase_lift_data data = phase_lift_default_data();
  data.A = phase_lift_callbacks(PIXELS, PIXELS, INTENSITIES, record, send_back, c);
  data.b = seen;
  data.sigma = SIGMA_OVER_NOISE * noise;

  phase_lift_settings settings = phase_lift_default_settings();
  settings.tol = TOLERANCE;

  phase_lift_error error;
  size_t size = phase_lift_work_size(&data);
  void *work = malloc(size);
  phase_lift_solver *solver = phase_lift_init(&data, work, size, &error);
  if (!solver) {
    fprintf(stderr, "%s %s\n", error.subject, error.message);
    free(work);
    return false;
  }
  phase_lift_result result = phase_lift_solve(solver, &settings);
  describe(&result);
  if (result.rank > 0)
    memcpy(picture, result.left, PIXELS * sizeof *picture);
  free(work);
  return result.status == PHASE_LIFT_OPTIMAL;
}

int main(void) {
  static camera c;
  static double complex specimen[PIXELS], pattern[PIXELS], recovered[PIXELS];
  static double seen[INTENSITIES];
  draw_specimen(specimen);
  open_camera(&c);
  record(&c, 1, specimen, NULL, seen);
  bool is_optimal = recover(&c, seen, add_noise(seen, NOISE), recovered);
  close_camera(&c);
  if (!is_optimal)
    return EXIT_FAILURE;
  printf("relative error %.4f\n", align_phase(recovered, specimen));
  for (int k = 0; k < PIXELS; k++)
    pattern[k] = sqrt(fmax(seen[k], 0));
  const double complex *const pictures[] = {specimen, pattern, recovered};
  if (!save_pictures("diffraction.ppm", pictures, 3)) {
    perror("diffraction.ppm");
    return EXIT_FAILURE;
  }
  return EXIT_SUCCESS;
}
