#include "polargen/functions/thin_nuclear.h"

#include "polargen/base/vector.h"
#include "polargen/functions/gauge.h"
#include "polargen/functions/nuclear.h"
#include "polargen/linear/spectral.h"
#include "polargen/linear/thin_svd.h"

#include <string.h>

/* A matrix has the singular values of its transpose, so the kernels work on whichever is tall. The
 * last p of a prox keeps its decomposition, which a search over theta uses again and again. */
typedef struct thin_space {
  pg_thin_svd of_p, passing;
  pg_real *p, *tall, *spare;
  size_t real_count;
} thin_space;

static thin_space thin_space_of(const pg_function *h) {
  pg_arena arena = {h->reals, NULL, 0, 0};
  size_t rows = pg_more(h->shape[0], h->shape[1]), cols = pg_fewer(h->shape[0], h->shape[1]);
  thin_space space;
  space.of_p = pg_take_thin_svd(rows, cols, h->shape[2], &arena);
  space.passing = pg_take_thin_svd(rows, cols, h->shape[2], &arena);
  space.p = pg_take(&arena, h->size);
  space.tall = pg_take(&arena, h->size);
  space.spare = pg_take(&arena, h->size);
  space.real_count = arena.real_count;
  return space;
}

static void copy_to_tall(const pg_function *h, bool back, const pg_real *from, pg_real *to) {
  size_t rows = h->shape[back], cols = h->shape[!back], parts = h->shape[2];
  if (h->shape[0] >= h->shape[1]) {
    pg_copy(h->size, from, to);
    return;
  }
  for (size_t j = 0; j < cols; j++)
    for (size_t i = 0; i < rows; i++)
      for (size_t part = 0; part < parts; part++)
        to[(j + i * cols) * parts + part] = from[(i + j * rows) * parts + part];
}

static void decompose_thin(const pg_function *h, const thin_space *space) {
  copy_to_tall(h, false, space->p, space->of_p.reflections);
  pg_find_thin_svd(&space->of_p, true);
}

static bool thin_prepare(pg_function *h, pg_error *error) {
  const thin_space space = thin_space_of(h);
  (void)error;
  pg_fill(h->size, 0, space.p);
  decompose_thin(h, &space);
  return true;
}

static const pg_real *thin_values(const pg_function *h, const pg_real *x) {
  const pg_thin_svd svd = thin_space_of(h).passing;
  copy_to_tall(h, false, x, svd.reflections);
  pg_find_thin_svd(&svd, false);
  return svd.values;
}

static pg_real thin_value(const pg_function *h, const pg_real *x) {
  return pg_sum(pg_fewer(h->shape[0], h->shape[1]), thin_values(h, x));
}

static pg_real thin_polar(const pg_function *h, const pg_real *s) {
  return thin_values(h, s)[0];
}

/* In the basis of singular vectors, the Hermitian part of the square has a divided difference as
 * its slope, and the skew part a divided sum. Below the square, values are zero. */
static void thin_slopes(const pg_thin_svd *svd, pg_real cut, pg_real *slope) {
  for (size_t j = 0; j < svd->cols; j++)
    for (size_t i = 0; i < svd->rows; i++) {
      pg_real a = i < svd->cols ? svd->values[i] : 0, b = svd->values[j];
      pg_real kept = pg_max(a - cut, 0) + pg_max(b - cut, 0);
      pg_real of_skew = kept > 0 ? kept / (a + b) : 0;
      for (size_t part = 0; part < svd->parts; part++)
        *slope++ = i < j || (i == j && part == 0) ? pg_ramp_slope(a, b, cut) : of_skew;
    }
}

/* Soft thresholding of the singular values. */
static pg_real thin_prox(const pg_function *h, const pg_prox *at) {
  const thin_space space = thin_space_of(h);
  const pg_thin_svd *svd = &space.of_p;
  pg_real cut = pg_uniform_step(at), *factors = space.passing.values, sum = 0;
  if (memcmp(space.p, at->p, h->size * sizeof *at->p) != 0) {
    pg_copy(h->size, at->p, space.p);
    decompose_thin(h, &space);
  }
  for (size_t k = 0; k < svd->cols; k++) {
    pg_real kept = pg_max(0, svd->values[k] - cut);
    factors[k] = kept == 0 ? 0 : kept / svd->values[k];
    sum += kept;
  }
  copy_to_tall(h, false, space.p, space.tall);
  pg_scale_singular_values(svd, factors, space.tall, space.spare);
  copy_to_tall(h, true, space.tall, at->x);
  thin_slopes(svd, cut, at->slope);
  return sum;
}

/* Leaves the Hermitian part of the square above its diagonal, and the skew part below. It is its
 * own inverse. */
static void split_square(const pg_thin_svd *svd, pg_real *x) {
  const pg_real root_half = PG_REAL(0.70710678118654752440);
  for (size_t j = 0; j < svd->cols; j++)
    for (size_t i = 0; i < j; i++)
      for (size_t part = 0; part < svd->parts; part++) {
        pg_real *upper = x + (i + j * svd->rows) * svd->parts + part, sign = part == 0 ? 1 : -1;
        pg_real *lower = x + (j + i * svd->rows) * svd->parts + part, first = *upper;
        *upper = root_half * (first + sign * *lower);
        *lower = root_half * (sign * first - *lower);
      }
}

/* The rotated coordinates are those of the tall matrix. */
static void thin_rotate(const pg_function *h, pg_real *v, bool back) {
  const thin_space space = thin_space_of(h);
  if (back) {
    pg_copy(h->size, v, space.tall);
    split_square(&space.of_p, space.tall);
    pg_turn_to_singular_vectors(&space.of_p, true, space.tall, space.spare);
    copy_to_tall(h, true, space.tall, v);
  } else {
    copy_to_tall(h, false, v, space.tall);
    pg_turn_to_singular_vectors(&space.of_p, false, space.tall, space.spare);
    split_square(&space.of_p, space.tall);
    pg_copy(h->size, space.tall, v);
  }
}

static void make_thin_nuclear(pg_function *h, size_t rows, size_t cols, size_t parts) {
  h->kernels = (pg_kernels){.prepare = thin_prepare,
                            .value = thin_value,
                            .prox = thin_prox,
                            .minimizer = pg_minimizer_at_zero,
                            .rotate = thin_rotate,
                            .polar = thin_polar,
                            .tie = pg_tie_all};
  h->shape[0] = rows;
  h->shape[1] = cols;
  h->shape[2] = parts;
  h->effort = PG_EFFORT_OF_DECOMPOSITION + (pg_real)pg_fewer(rows, cols);
  h->real_count = thin_space_of(h).real_count;
}

void pg_complex_nuclear(pg_function *h, size_t rows, size_t cols) {
  make_thin_nuclear(h, rows, cols, 2);
}

/* Up to this sum of the sides, the full decomposition costs little more, and has a cone. */
enum { SIDES_OF_SMALL_MATRIX = 100 };

void pg_nuclear_of_responses(pg_function *h) {
  size_t responses = pg_more(h->width, 1), rows = h->size / responses;
  if (responses + rows <= SIDES_OF_SMALL_MATRIX)
    pg_nuclear(h, responses, rows);
  else
    make_thin_nuclear(h, responses, rows, 1);
}

void pg_complex_nuclear_of_responses(pg_function *h) {
  make_thin_nuclear(h, h->width / 2, h->size / h->width, 2);
}
