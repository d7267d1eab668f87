#include "function/maps.h"

#include "expr/tex.h"

bool is_everywhere(given_entries e, double value) {
  return !e.vector && ex_is(e.number, value);
}

bool is_identity(affine_map map) {
  return map.source == FROM_X && map.count == 0;
}

affine_map map_of_step(map_step step) {
  map_step *kept = pool_allocate(1, sizeof step);
  *kept = step;
  return (affine_map){FROM_X, kept, 1};
}

affine_map chained(affine_map inner, affine_map outer) {
  size_t count = inner.count + outer.count;
  map_step *steps = pool_allocate(count, sizeof *steps);
  for (size_t k = 0; k < count; k++)
    steps[k] = k < inner.count ? inner.steps[k] : outer.steps[k - inner.count];
  return (affine_map){inner.source, steps, count};
}

static extent image_extent(const map_step *step, extent e) {
  if (step->kind == STEP_MATRIX)
    return (extent){step->matrix, .of_rows = true, .times = 1};
  if (step->kind == STEP_DIFFERENCE)
    e.less += step->order;
  if (step->kind == STEP_GRADIENT) {
    e.times *= GRADIENT_ENTRIES_PER_PIXEL;
    e.less *= GRADIENT_ENTRIES_PER_PIXEL;
  }
  return e;
}

extent extent_after(affine_map map, size_t count) {
  extent e = map.source == FROM_X ? cols_of_A() : rows_of_A();
  for (size_t k = 0; k < count; k++)
    e = image_extent(&map.steps[k], e);
  return e;
}

extent extent_of(affine_map map) {
  return extent_after(map, map.count);
}

bool has_param_sides(const map_step *step) {
  return step->kind == STEP_GRADIENT && (step->shape[0]->has_param || step->shape[1]->has_param);
}

const char *expr_in_brief(expr e) {
  return e->count == 0 ? expr_in_ascii(e) : "(...)";
}

const char *step_in_lua(const map_step *step) {
  if (step->kind == STEP_MATRIX)
    return step->matrix;
  if (step->kind == STEP_GRADIENT)
    return pool_format("total_variation(%s, %s)", expr_in_brief(step->shape[0]),
                       expr_in_brief(step->shape[1]));
  return step->order == 1 ? "difference()" : pool_format("difference(%zu)", step->order);
}
