#include "polargen/linear/stack.h"

#include "polargen/base/vector.h"

#if PG_HAS_STACK
static pg_real *other_spare(const pg_stack *stack, const pg_real *in) {
  return stack->spare[in == stack->spare[0]];
}

const pg_real *pg_through_maps(const pg_stack *stack, const pg_block *block, size_t from,
                               const pg_real *in) {
  for (size_t k = from; k < block->map_count; k++) {
    pg_real *out = other_spare(stack, in);
    pg_matrix_times(&block->maps[k].matrix, in, out);
    in = out;
  }
  return in;
}

const pg_real *pg_back_through_maps(const pg_stack *stack, const pg_block *block,
                                    const pg_real *in) {
  for (size_t k = block->map_count; k-- > 0;) {
    pg_real *out = other_spare(stack, in);
    pg_matrix_transposed_times(&block->maps[k].matrix, in, out);
    in = out;
  }
  return in;
}

void pg_copy_stack_rows(const pg_stack *stack, const pg_real *fit, const pg_real *x, size_t from,
                        size_t count, pg_real *to) {
  for (const pg_block *b = stack->blocks; b < stack->blocks + stack->count; b++) {
    size_t start = pg_more(from, b->at), end = pg_fewer(from + count, b->at + b->rows);
    if (start >= end)
      continue;
    const pg_real *image = pg_through_maps(stack, b, 0, b->of_fit ? fit : x);
    pg_real *out = to + (start - from);
    pg_scale(end - start, b->scale, image + (start - b->at), out);
    if (b->signs)
      pg_multiply(end - start, b->signs + (start - b->at), out, out);
  }
}

void pg_stack_times(const pg_stack *stack, const pg_real *fit, const pg_real *x, pg_real *v) {
  pg_copy_stack_rows(stack, fit, x, 0, SIZE_MAX, v);
}

void pg_gather_stack(const pg_stack *stack, bool of_fit, const pg_real *y, size_t size,
                     pg_real *sum) {
  bool is_first = true;
  for (const pg_block *b = stack->blocks; b < stack->blocks + stack->count; b++) {
    if (b->of_fit != of_fit || b->rows == 0)
      continue;
    const pg_real *image = pg_back_through_maps(stack, b, y + b->at);
    if (b->signs) {
      pg_multiply(size, b->signs, image, stack->spare[0]);
      image = stack->spare[0];
    }
    if (is_first)
      pg_scale(size, b->scale, image, sum);
    else
      pg_add(size, sum, b->scale, image, sum);
    is_first = false;
  }
  if (is_first)
    pg_fill(size, 0, sum);
}

/* Of an entry, on its way through a block or through a map that needs no data. */
enum { COST_OF_PASS = 3 };

pg_real pg_stack_cost(const pg_stack *stack) {
  pg_real cost = 0;
  for (const pg_block *b = stack->blocks; b < stack->blocks + stack->count; b++) {
    cost += COST_OF_PASS * (pg_real)b->rows;
    for (const pg_map *map = b->maps; map < b->maps + b->map_count; map++)
      cost += map->source.name ? pg_matrix_cost(&map->matrix, map->matrix.cols)
                               : COST_OF_PASS * (pg_real)map->matrix.rows;
  }
  return cost;
}
#endif
