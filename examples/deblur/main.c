/* Restores a blurred and noisy picture by total variation. The blur is never stored as a matrix. */
#include "deblurring.h"
#include "picture.h"

#include <math.h>
#include <stdio.h>
#include <stdlib.h>

#define NOISE 0.03

/* The eye sees no more than this. */
#define TOLERANCE 1e-3

static void apply_blur(void *context, const double *in, double *out) {
  (void)context;
  blur(in, out);
}

static bool restore(const double *seen, double *restored) {
  deblurring_data data = deblurring_default_data();
  data.A = deblurring_operator(PIXELS, PIXELS, apply_blur, apply_blur, NULL);
  data.b = seen;
  data.sigma = NOISE * sqrt(PIXELS);
  data.params.rows = data.params.cols = SIDE;

  deblurring_settings settings = deblurring_default_settings();
  settings.tol = TOLERANCE;

  deblurring_error error;
  size_t size = deblurring_work_size(&data);
  void *work = malloc(size);
  deblurring_solver *solver = deblurring_init(&data, work, size, &error);
  if (!solver) {
    fprintf(stderr, "%s %s\n", error.subject, error.message);
    free(work);
    return false;
  }
  deblurring_result result = deblurring_solve(solver, &settings, restored);
  printf("%s: total variation %.2f, proved at least %.2f, after %ld iterations in %.2f s\n",
         deblurring_status_name(result.status), result.objective, result.lower_bound,
         result.iterations, result.seconds);
  free(work);
  return result.status == DEBLURRING_OPTIMAL;
}

int main(void) {
  static double scene[PIXELS], seen[PIXELS], restored[PIXELS];
  draw_scene(scene);
  blur(scene, seen);
  add_noise(seen, NOISE);
  if (!restore(seen, restored))
    return EXIT_FAILURE;
  printf("error a pixel: %.4f as seen, %.4f restored\n", distance(seen, scene),
         distance(restored, scene));
  const double *const pictures[] = {scene, seen, restored};
  if (!save_pictures("deblur.pgm", pictures, 3)) {
    perror("deblur.pgm");
    return EXIT_FAILURE;
  }
  return EXIT_SUCCESS;
}
