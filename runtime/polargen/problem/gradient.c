#include "polargen/problem/gradient.h"

#include "polargen/base/vector.h"
#include "polargen/convex/shape.h"
#include "polargen/problem/stated.h"

static void gradient_times(void *context, const pg_real *x, pg_real *d) {
  const pg_map *map = context;
  size_t rows = map->shape[0], cols = map->shape[1];
  for (size_t j = 0; j < cols; j++, x += rows, d += 2 * rows) {
    const pg_real *beside = j + 1 < cols ? x + rows : x;
    for (size_t i = 0; i + 1 < rows; i++) {
      d[2 * i] = x[i + 1] - x[i];
      d[2 * i + 1] = beside[i] - x[i];
    }
    d[2 * rows - 2] = 0;
    d[2 * rows - 1] = beside[rows - 1] - x[rows - 1];
  }
}

static void gradient_transposed_times(void *context, const pg_real *d, pg_real *x) {
  const pg_map *map = context;
  size_t rows = map->shape[0], cols = map->shape[1];
  for (size_t j = 0; j < cols; j++, x += rows, d += 2 * rows) {
    const pg_real *before = j > 0 ? d - 2 * rows : d;
    pg_real arrives = j > 0 ? 1 : 0, leaves = j + 1 < cols ? 1 : 0;
    for (size_t i = 0; i < rows; i++)
      x[i] = arrives * before[2 * i + 1] - leaves * d[2 * i + 1];
    for (size_t i = 0; i + 1 < rows; i++)
      x[i] -= d[2 * i];
    for (size_t i = 1; i < rows; i++)
      x[i] += d[2 * i - 2];
  }
}

/* The pixel, and then its neighbour. At the far edges both entries are zero. */
static size_t gradient_entry(const pg_map *map, size_t i, size_t k, pg_real *value) {
  size_t rows = map->shape[0], pixel = i / 2, step = i % 2 == 0 ? 1 : rows;
  bool is_at_edge = i % 2 == 0 ? (pixel + 1) % rows == 0 : pixel + rows >= rows * map->shape[1];
  *value = is_at_edge ? 0 : 2 * (pg_real)k - 1;
  return is_at_edge ? pixel : pixel + k * step;
}

#if PG_HAS_WIDTH
/* Where a pixel is a row of numbers, so is each of its two differences. */
static size_t widened_gradient_entry(const pg_map *map, size_t i, size_t k, pg_real *value) {
  size_t width = map->matrix.width;
  return gradient_entry(map, i / width, k, value) * width + i % width;
}

static void widened_gradient_product(const pg_map *map, bool transposed, const pg_real *in,
                                     pg_real *out) {
  size_t rows = map->shape[0], cols = map->shape[1], width = map->matrix.width;
  pg_fill(transposed ? map->matrix.cols : map->matrix.rows, 0, out);
  for (size_t j = 0, at = 0; j < cols; j++)
    for (size_t i = 0; i < rows; i++, at += width) {
      const size_t steps[2] = {i + 1 < rows ? width : 0, j + 1 < cols ? rows * width : 0};
      for (size_t way = 0; way < 2; way++)
        for (size_t c = 0, d = 2 * at + way * width; c < width && steps[way] > 0; c++, d++) {
          if (transposed) {
            out[at + c] -= in[d];
            out[at + c + steps[way]] += in[d];
          } else {
            out[d] = in[at + c + steps[way]] - in[at + c];
          }
        }
    }
}

static void widened_gradient_times(void *context, const pg_real *x, pg_real *d) {
  widened_gradient_product(context, false, x, d);
}

static void widened_gradient_transposed_times(void *context, const pg_real *d, pg_real *x) {
  widened_gradient_product(context, true, d, x);
}
#endif

void pg_map_by_gradient(pg_statement *s, pg_real rows, pg_real cols) {
  size_t size = pg_argument_size(s);
  pg_shape shape = pg_shape_of(size / pg_width_of(&s->data->A), rows, cols);
  if (!shape.fits)
    pg_fault_statement(s, "total_variation",
                       "needs whole sizes whose product is the length of its argument");
  pg_map *map = pg_map_by_products(s, 2 * size, (const size_t[]){shape.rows, shape.cols},
                                   gradient_times, gradient_transposed_times);
  map->stencil = (pg_stencil){2, gradient_entry, true};
  if (PG_HAS_WIDTH && map->matrix.width > 1) {
    map->matrix.times = widened_gradient_times;
    map->matrix.transposed_times = widened_gradient_transposed_times;
    map->stencil = (pg_stencil){2, widened_gradient_entry, false};
  }
}
