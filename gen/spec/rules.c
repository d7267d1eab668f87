/* The rules that make a function from others, and the maps that it can take. */
#include "expr/tex.h"
#include "polargen/problem/model.h"
#include "spec/script.h"

#include <math.h>
#include <string.h>

/* Differences of a higher order cancel more digits than a double has: their norm is 2^order. */
enum { HIGHEST_ORDER = 52 };

static void check_step_count(lua_State *L, affine_map map) {
  if (map.count > PG_MOST_MAPS)
    refuse(L, "a chain has more than the limit of %d maps; give their product as one matrix(...)",
           PG_MOST_MAPS);
}

static int push_map(lua_State *L, affine_map map) {
  check_step_count(L, map);
  push_value(L, A_MAP, memcpy(pool_allocate(1, sizeof map), &map, sizeof map));
  return 1;
}

affine_map read_map(lua_State *L, int index, const char *what) {
  const affine_map *map = to_value(L, index, A_MAP);
  if (!map)
    refuse(L, "%s must be a map such as difference() or matrix(\"D\"), not %s", what,
           describe(L, index));
  return *map;
}

static int make_matrix(lua_State *L) {
  const char *name = declare_input(L, INPUT_MATRIX, NAN);
  return push_map(L, map_of_step((map_step){STEP_MATRIX, .matrix = name}));
}

static int make_difference(lua_State *L) {
  size_t order = lua_gettop(L) > 0 ? read_size(L, 1, "the order") : 1;
  if (order > HIGHEST_ORDER)
    refuse(L, "the order must be at most %d", HIGHEST_ORDER);
  return push_map(L, map_of_step((map_step){STEP_DIFFERENCE, .order = order}));
}

static int make_total_variation(lua_State *L) {
  map_step gradient = {.kind = STEP_GRADIENT};
  for (int k = 0; k < 2; k++)
    gradient.shape[k] = read_side(L, k + 1);
  double pixels = gradient.shape[0]->number * gradient.shape[1]->number;
  if (!has_param_sides(&gradient) && !(GRADIENT_ENTRIES_PER_PIXEL * pixels <= INT32_MAX))
    refuse(L, "the picture must have fewer than 2^30 pixels");
  gauge *g = pool_allocate(1, sizeof *g);
  g->kind = &pixel_norm;
  return push_function(
      L, new_atom((function){.gauge = g, .scale = ex_number(1)}, map_of_step(gradient)));
}

const char *use_of_b(const composite *atom) {
  if (atom->map.source == FROM_X)
    return NULL;
  if (atom->map.source == FROM_MARGIN)
    return "margin";
  return atom->h.loss ? "loss" : "a Bregman divergence";
}

int compose(lua_State *L) {
  if (lua_gettop(L) != 2)
    refuse(L, "of takes one map, after a colon, as in norm1():of(difference())");
  affine_map inner = read_map(L, 2, "the argument of :of");
  if (to_value(L, 1, A_MAP))
    return push_map(L, chained(inner, read_map(L, 1, "a map")));
  composite *f = read_function(L, 1, "what :of follows");
  composite_list atoms = atoms_of(f);
  for (size_t k = 0; k < atoms.count; k++) {
    if (use_of_b(atoms.at[k]))
      refuse(L,
             "%s pairs each entry of the fit with its own entry of b, so it cannot take :of; "
             "multiply A by the map, or use a function of the residual such as square()",
             use_of_b(atoms.at[k]));
    atoms.at[k]->map = chained(inner, atoms.at[k]->map);
    check_step_count(L, atoms.at[k]->map);
  }
  return push_function(L, f);
}

/* ---- Factors, sums and maxima ---- */

static bool is_not_finite(expr e) {
  return !isfinite(e->number);
}

int push_scaled(lua_State *L, int index, expr factor) {
  composite *f = read_function(L, index, "an operand");
  composite_list atoms = atoms_of(f);
  for (size_t k = 0; k < atoms.count; k++) {
    expr scale = atoms.at[k]->h.scale = ex_mul(atoms.at[k]->h.scale, factor);
    if (ex_find(scale, is_not_finite) || scale->size > LARGEST_EXPRESSION ||
        !require(facts_of(L), scale, true))
      refuse(L, "the factor of a function must be positive and finite, not %s",
             expr_in_ascii(factor));
  }
  return push_function(L, f);
}

static composite *within_limit(lua_State *L, composite *f) {
  if (atoms_of(f).count > PG_MOST_FUNCTIONS)
    refuse(L, "a function has more than the limit of %d parts; join some in one plq or separable",
           PG_MOST_FUNCTIONS);
  return f;
}

int push_sum(lua_State *L) {
  composite *f = read_function(L, 1, "what is added to a function");
  composite *g = read_function(L, 2, "what is added to a function");
  return push_function(L, within_limit(L, combined(A_SUM, f, g)));
}

static composite *read_gauge(lua_State *L, int index) {
  composite *f = read_function(L, index, "each argument, where one is a function,");
  if (!is_all_gauges(f))
    refuse(L,
           "it takes only gauges, such as norm1() and quantile(t), and %s is not one; add the "
           "functions, or bound one of them with within",
           composite_in_lua(f));
  return f;
}

int push_maximum(lua_State *L) {
  composite *f = read_gauge(L, 1);
  for (int k = 2; k <= lua_gettop(L); k++)
    f = within_limit(L, combined(A_MAXIMUM, f, read_gauge(L, k)));
  return push_function(L, f);
}

/* ---- Rules that apply to each atom ---- */

/* The 1-norm has weights of its own. */
static void weigh_gauge(lua_State *L, composite *atom, const char *weights) {
  const gauge_kind *kind = atom->h.gauge->kind;
  if (kind->data == LABELS)
    refuse(L, "groups take their weights as group_norm(labels, weights)");
  if (kind->data != OPTIONAL_WEIGHTS)
    refuse(L, "%s is not a sum over entries, as square(), huber(d) and norm1() are",
           name_of_atom(atom));
  gauge *g = pool_allocate(1, sizeof *g);
  *g = (gauge){.kind = kind, .vector = weights};
  atom->h.gauge = g;
}

static void weigh(lua_State *L, composite *atom, const char *weights) {
  function *h = &atom->h;
  if (h->weights ||
      (h->gauge && h->gauge->kind->data == OPTIONAL_WEIGHTS && gauge_has_data(h->gauge)))
    refuse(L, "the function has weights already; give their product as one vector");
  if (h->plq && (h->plq->block > 1 || h->plq->entry_count != 1))
    refuse(L, "a plq needs blocks of one entry, and kernels in closed form, to take weights");
  if (h->gauge)
    weigh_gauge(L, atom, weights);
  else
    h->weights = weights;
}

static int make_weighted(lua_State *L) {
  composite *f = read_function(L, 1, "its first argument");
  const char *weights = to_value(L, 2, A_VECTOR);
  if (!weights)
    refuse(L, "the weights must be a vector(...), not %s", describe(L, 2));
  if (has_maximum(f))
    refuse(L, "max is not a sum over entries; give the weights to the functions inside it");
  composite_list atoms = atoms_of(f);
  for (size_t k = 0; k < atoms.count; k++)
    weigh(L, atoms.at[k], weights);
  return push_function(L, f);
}

static int make_nonnegative(lua_State *L) {
  composite *f = read_function(L, 1, "its argument");
  composite_list atoms = atoms_of(f);
  for (size_t k = 0; k < atoms.count; k++) {
    if (!ignores_signs(&atoms.at[k]->h) || atoms.at[k]->map.count > 0)
      refuse(L, "its argument must ignore the signs of entries, as norm1() and huber(d) do; with "
                "any other objective, write subject_to = { bounds(0, inf) }");
    atoms.at[k]->h.nonnegative = true;
  }
  return push_function(L, f);
}

static int make_margin(lua_State *L) {
  composite *f = read_function(L, 1, "its argument");
  composite_list atoms = atoms_of(f);
  for (size_t k = 0; k < atoms.count; k++) {
    if (!is_identity(atoms.at[k]->map))
      refuse(L, "its argument must be a function of the residual, with no map, such as hinge()");
    atoms.at[k]->map.source = FROM_MARGIN;
  }
  return push_function(L, f);
}

const word rule_words[] = {
    {"weighted", "g, weights", "a sum over entries, with each term times its weight", make_weighted,
     NULL},
    {"nonnegative", "f", "f with the constraint x >= 0", make_nonnegative, NULL},
    {"margin", "g", "g of 1 - b v, for labels b of -1 and 1", make_margin, NULL},
    {0},
};

const word map_words[] = {
    {"matrix", "name", "a matrix set at run time", make_matrix, NULL},
    {"difference", "[order]", "the differences of neighbours, taken order times", make_difference,
     NULL},
    {"total_variation", "rows, cols", "the sum of the lengths of the gradient of a picture",
     make_total_variation, NULL},
    {0},
};
