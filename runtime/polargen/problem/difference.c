#include "polargen/problem/difference.h"

#include "polargen/base/vector.h"
#include "polargen/problem/stated.h"

/* Each entry is the same combination of order + 1 neighbours, with binomial weights. */
static pg_real next_binomial(pg_real weight, size_t order, size_t k) {
  return -weight * (pg_real)(order - k) / (pg_real)(k + 1);
}

static void difference_times(void *context, const pg_real *x, pg_real *d) {
  const pg_map *map = context;
  size_t order = map->shape[0], rows = map->matrix.rows, width = pg_width_of(&map->matrix);
  pg_real weight = 1;
  for (size_t k = 0; k < order; k++) {
    weight = next_binomial(weight, order, k);
    pg_add(rows, k == 0 ? x + order * width : d, weight, x + (order - k - 1) * width, d);
  }
}

static void difference_transposed_times(void *context, const pg_real *d, pg_real *x) {
  const pg_map *map = context;
  size_t order = map->shape[0], rows = map->matrix.rows, width = pg_width_of(&map->matrix);
  pg_real weight = 1;
  pg_fill(order * width, 0, x);
  pg_copy(rows, d, x + order * width);
  for (size_t k = 0; k < order; k++) {
    weight = next_binomial(weight, order, k);
    pg_add(rows, x + (order - k - 1) * width, weight, d, x + (order - k - 1) * width);
  }
}

static size_t difference_entry(const pg_map *map, size_t i, size_t k, pg_real *value) {
  size_t order = map->shape[0];
  *value = 1;
  for (size_t before = 0; before < k; before++)
    *value = next_binomial(*value, order, before);
  return i + (order - k) * pg_width_of(&map->matrix);
}

void pg_map_by_difference(pg_statement *s, size_t order) {
  size_t size = pg_argument_size(s), width = pg_width_of(&s->data->A);
  if (size / width <= order) {
    pg_fault_statement(s, "A", "is too small for the order of the differences");
    order = 0;
  }
  pg_map *map = pg_map_by_products(s, size - order * width, (const size_t[]){order, 0},
                                   difference_times, difference_transposed_times);
  map->stencil = (pg_stencil){map->shape[0] + 1, difference_entry, false};
}
