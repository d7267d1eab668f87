#include "function/composite.h"

static composite *kept(composite f) {
  composite *copy = pool_allocate(1, sizeof f);
  *copy = f;
  return copy;
}

static void append(composite_list *list, composite *f) {
  list->at = pool_grow(list->at, list->count, sizeof(composite *));
  list->at[list->count++] = f;
}

composite *new_atom(function h, affine_map map) {
  return kept((composite){AN_ATOM, h, .map = map});
}

static void add_operand(composite *whole, composite *f) {
  if (f->kind != whole->kind)
    append(&whole->operands, f);
  else
    for (size_t k = 0; k < f->operands.count; k++)
      append(&whole->operands, f->operands.at[k]);
}

composite *combined(composite_kind kind, composite *a, composite *b) {
  composite *whole = kept((composite){.kind = kind});
  add_operand(whole, a);
  add_operand(whole, b);
  return whole;
}

composite *copy_composite(const composite *f) {
  composite *copy = kept((composite){f->kind, f->h, .map = f->map});
  for (size_t k = 0; k < f->operands.count; k++)
    append(&copy->operands, copy_composite(f->operands.at[k]));
  return copy;
}

static void add_atoms(composite_list *atoms, composite *f) {
  if (f->kind == AN_ATOM)
    append(atoms, f);
  for (size_t k = 0; k < f->operands.count; k++)
    add_atoms(atoms, f->operands.at[k]);
}

composite_list atoms_of(composite *f) {
  composite_list atoms = {0};
  add_atoms(&atoms, f);
  return atoms;
}

bool is_all_gauges(composite *f) {
  composite_list atoms = atoms_of(f);
  for (size_t k = 0; k < atoms.count; k++)
    if (!is_gauge(&atoms.at[k]->h))
      return false;
  return true;
}

bool has_maximum(const composite *f) {
  bool found = f->kind == A_MAXIMUM;
  for (size_t k = 0; k < f->operands.count; k++)
    found |= has_maximum(f->operands.at[k]);
  return found;
}

bool is_direct(const composite *f) {
  return f->kind == AN_ATOM && is_identity(f->map);
}

/* ---- In Lua ---- */

static const char *gauge_arguments(const gauge *g) {
  if (g->kind->size_count > 0 && !g->has_free_shape)
    return pool_format(g->kind->size_count == 1 ? "%s" : "%s, %s", expr_in_brief(g->shape[0]),
                       expr_in_brief(g->shape[g->kind->size_count - 1]));
  if (g->group_weights)
    return pool_format("%s, %s", g->vector ? g->vector : "...", g->group_weights);
  if (g->vector)
    return g->vector;
  return g->table.count ? "..." : "";
}

static bool is_total_variation(const composite *atom) {
  return atom->h.gauge && atom->h.gauge->kind == &pixel_norm;
}

const char *name_of_atom(const composite *atom) {
  const function *h = &atom->h;
  if (h->gauge)
    return is_total_variation(atom) ? "total_variation" : h->gauge->kind->name;
  if (h->label)
    return h->label;
  if (h->plq)
    return "plq";
  if (h->loss)
    return "loss";
  return is_bregman(h) ? "bregman" : "separable";
}

static const char *call_of(const composite *atom) {
  const function *h = &atom->h;
  if (is_total_variation(atom))
    return step_in_lua(&atom->map.steps[atom->map.count - 1]);
  if (h->gauge)
    return pool_format("%s(%s)", name_of_atom(atom), gauge_arguments(h->gauge));
  if (!h->label)
    return name_of_atom(atom);
  const char *arguments = "";
  for (size_t k = 0; k < h->label_arguments.count; k++)
    arguments =
        pool_format("%s%s%s", arguments, k ? ", " : "", expr_in_brief(h->label_arguments.at[k]));
  return pool_format("%s(%s)", h->label, arguments);
}

/* What comes before a subtraction belongs to `within`, not to its function. */
static const char *with_maps(const char *call, affine_map map) {
  for (size_t k = map.count; k-- > 0 && map.steps[k].kind != STEP_SUBTRACTION;)
    if (map.steps[k].kind != STEP_GRADIENT)
      call = pool_format("%s:of(%s)", call, step_in_lua(&map.steps[k]));
  return call;
}

static const char *atom_in_lua(const composite *atom) {
  const function *h = &atom->h;
  const char *call = call_of(atom);
  if (h->weights)
    call = pool_format("weighted(%s, %s)", call, h->weights);
  if (h->nonnegative)
    call = pool_format("nonnegative(%s)", call);
  if (atom->map.source == FROM_MARGIN)
    call = pool_format("margin(%s)", call);
  call = with_maps(call, atom->map);
  return ex_is(h->scale, 1) ? call : pool_format("%s * %s", expr_in_brief(h->scale), call);
}

const char *composite_in_lua(const composite *f) {
  if (f->kind == AN_ATOM)
    return atom_in_lua(f);
  const char *all = composite_in_lua(f->operands.at[0]);
  for (size_t k = 1; k < f->operands.count; k++)
    all = pool_format(f->kind == A_SUM ? "%s + %s" : "%s, %s", all,
                      composite_in_lua(f->operands.at[k]));
  return f->kind == A_SUM ? all : pool_format("max(%s)", all);
}
