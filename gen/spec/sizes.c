/* What can be checked of a problem's sizes before there is any data. */
#include "polargen/problem/model.h"
#include "spec/script.h"

static void check_count(lua_State *L, size_t count, size_t most, const char *what,
                        const char *advice) {
  if (count > most)
    refuse(L, "it has %zu %s, and the limit is %zu; %s", count, what, most, advice);
}

static void check_size_of_statement(lua_State *L, const spec *p) {
  statement_size size = size_of_statement(*p->terms, p->intercept);
  check_count(L, size.terms, PG_MOST_TERMS, "terms, counting x and any intercept",
              "stack constraints of one kind in one matrix(...)");
  check_count(L, size.functions, PG_MOST_FUNCTIONS, "functions, counting each sum and maximum",
              "join some in one plq or separable");
  check_count(L, size.maps, PG_MOST_MAPS, "maps", "give a chain as one matrix(...)");
}

/* The side of A that a length follows from, if the spec fixes that; or 0. */
static size_t fixed_side(const spec *p, extent e) {
  if (e.matrix)
    return 0;
  return e.of_rows ? p->rows : p->cols;
}

static const char *key_of(extent e) {
  return e.of_rows ? "rows" : "cols";
}

/* How a message about the length begins. It points to the line of the key. */
static const char *blame(lua_State *L, const spec *p, extent e) {
  script_of(L)->key = key_of(e);
  const char *side = pool_format("%s is %zu", key_of(e), fixed_side(p, e));
  if (is_whole_side(e))
    return side;
  return pool_format("%s and the maps make %zu entries of that", side,
                     extent_value(e, p->rows, p->cols));
}

static void check_step(lua_State *L, const spec *p, const map_step *step, extent e) {
  size_t length = extent_value(e, p->rows, p->cols);
  if (step->kind == STEP_DIFFERENCE && length <= step->order)
    refuse(L, "%s, but %s needs more than %zu", blame(L, p, e), step_in_lua(step), step->order);
  if (step->kind != STEP_GRADIENT || has_param_sides(step))
    return;
  size_t pixels = (size_t)step->shape[0]->number * (size_t)step->shape[1]->number;
  if (length != pixels)
    refuse(L, "%s, but %s needs %zu", blame(L, p, e), step_in_lua(step), pixels);
}

static void check_length(lua_State *L, const spec *p, const function *h, extent e) {
  size_t length = extent_value(e, p->rows, p->cols);
  size_t needed = h->gauge ? gauge_length(h->gauge) : 0;
  if (needed && length != needed)
    refuse(L, "%s, but %s needs %zu", blame(L, p, e), h->gauge->kind->name, needed);
  if (h->plq && length % h->plq->block != 0)
    refuse(L, "%s, which is not a multiple of the block length %zu", blame(L, p, e), h->plq->block);
}

static void check_fixed_sides(lua_State *L, const spec *p, const composite *atom) {
  for (size_t k = 0; k < atom->map.count; k++)
    if (fixed_side(p, extent_after(atom->map, k)))
      check_step(L, p, &atom->map.steps[k], extent_after(atom->map, k));
  if (fixed_side(p, extent_of(atom->map)))
    check_length(L, p, &atom->h, extent_of(atom->map));
}

static void check_workspace_is_constant(lua_State *L, const composite *atom) {
  static const char reason[] = "rows and cols together fix the workspace";
  bool has_params = atom->h.gauge && has_param_shape(atom->h.gauge);
  for (size_t k = 0; k < atom->map.count; k++) {
    const map_step *step = &atom->map.steps[k];
    has_params |= has_param_sides(step);
    if (step->kind == STEP_MATRIX)
      refuse(L, "%s, which the size of the matrix '%s' would change; leave out rows or cols",
             reason, step->matrix);
  }
  if (has_params)
    refuse(L, "%s, so the sizes in %s must be plain numbers", reason, name_of_atom(atom));
}

void check_sizes(lua_State *L, const spec *p) {
  check_size_of_statement(L, p);
  composite_list atoms = all_atoms(*p->terms);
  for (size_t k = 0; k < atoms.count; k++) {
    check_fixed_sides(L, p, atoms.at[k]);
    if (has_fixed_workspace(p))
      check_workspace_is_constant(L, atoms.at[k]);
  }
}
