#include "polargen/linear/jacobi.h"

#include "polargen/base/vector.h"

static void rotate_pair(size_t n, size_t step, pg_real *x, pg_real *y, pg_real cosine,
                        pg_real sine) {
  for (size_t k = 0; k < n * step; k += step) {
    pg_real old = x[k];
    x[k] = cosine * old - sine * y[k];
    y[k] = sine * old + cosine * y[k];
  }
}

/* Convergence is quadratic, and takes under ten. */
enum { MOST_SWEEPS = 30 };

void pg_diagonalize(size_t n, pg_real *a, pg_real *vectors) {
  bool rotated = true;
  pg_fill(n * n, 0, vectors);
  for (size_t i = 0; i < n; i++)
    vectors[i * (n + 1)] = 1;
  for (int sweep = 0; rotated && sweep < MOST_SWEEPS; sweep++) {
    rotated = false;
    for (size_t j = 1; j < n; j++)
      for (size_t i = 0; i < j; i++) {
        if (!(pg_abs(a[i * n + j]) > PG_EPSILON))
          continue;
        pg_real ratio = (a[j * (n + 1)] - a[i * (n + 1)]) / (2 * a[i * n + j]);
        pg_real tangent = pg_copysign(1, ratio) / (pg_abs(ratio) + pg_sqrt(1 + ratio * ratio));
        pg_real cosine = 1 / pg_sqrt(1 + tangent * tangent), sine = tangent * cosine;
        rotate_pair(n, 1, a + i * n, a + j * n, cosine, sine);
        rotate_pair(n, n, a + i, a + j, cosine, sine);
        rotate_pair(n, 1, vectors + i * n, vectors + j * n, cosine, sine);
        rotated = true;
      }
  }
}
