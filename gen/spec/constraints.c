/* The words that make the entries of `subject_to`. */
#include "expr/tex.h"
#include "spec/script.h"

#include <math.h>
#include <string.h>

static int push_term(lua_State *L, term t) {
  push_value(L, A_CONSTRAINT, memcpy(pool_allocate(1, sizeof t), &t, sizeof t));
  return 1;
}

typedef expr number_reader(lua_State *L, int index, const char *what);

static given_entries read_entries(lua_State *L, int index, const char *what, number_reader *read) {
  const char *vector = to_value(L, index, A_VECTOR);
  if (vector)
    return (given_entries){.vector = vector};
  if (lua_type(L, index) != LUA_TNUMBER && !to_value(L, index, AN_EXPRESSION))
    refuse(L, "%s must be a number, an expression of params or a vector(...), not %s", what,
           describe(L, index));
  return (given_entries){.number = read(L, index, what)};
}

/* b - A x. */
static affine_map shortfall(affine_map A, given_entries b) {
  return chained(A, map_of_step((map_step){STEP_SUBTRACTION, .minuend = b}));
}

static affine_map read_argument_of_within(lua_State *L) {
  affine_map A = push_entry(L, "A") ? read_map(L, -1, "A") : (affine_map){0};
  if (push_entry(L, "b"))
    return shortfall(A, read_entries(L, -1, "b", read_finite));
  return shortfall(A, (given_entries){.number = ex_number(0)});
}

static expr read_sigma(lua_State *L) {
  expr sigma = push_entry(L, "sigma") ? read_finite(L, -1, "sigma") : ex_number(0);
  if (!require(facts_of(L), sigma, false))
    refuse(L, "sigma must not be negative, and is %s", expr_in_ascii(sigma));
  return sigma;
}

static int make_within(lua_State *L) {
  check_keys_after_first(L, (const char *const[]){"A", "b", "sigma", NULL});
  lua_rawgeti(L, 1, 1);
  composite *g = read_function(L, -1, "its first entry");
  composite_list atoms = atoms_of(g);
  for (size_t k = 0; k < atoms.count; k++)
    if (use_of_b(atoms.at[k]))
      refuse(L,
             "%s belongs in the main constraint, whose b it holds; here use a function of b - A x "
             "such as square()",
             use_of_b(atoms.at[k]));
  affine_map argument = read_argument_of_within(L);
  for (size_t k = 0; k < atoms.count; k++)
    atoms.at[k]->map = chained(argument, atoms.at[k]->map);
  return push_term(L, (term){ROLE_LEVEL, g, .sigma = read_sigma(L)});
}

static int make_equal(lua_State *L) {
  affine_map C = read_map(L, 1, "its first argument");
  gauge *length = pool_allocate(1, sizeof *length);
  length->kind = gauge_kind_named("norm2");
  composite *g = new_atom((function){.gauge = length, .scale = ex_number(1)},
                          shortfall(C, read_entries(L, 2, "d", read_finite)));
  return push_term(L, (term){ROLE_EQUATION, g, .sigma = ex_number(0)});
}

static bool is_finite_number(given_entries e) {
  return !e.vector && !ex_is_infinite(e.number);
}

static int make_bounds(lua_State *L) {
  given_entries lo = read_entries(L, 1, "lo", read_constant);
  given_entries hi = read_entries(L, 2, "hi", read_constant);
  if (is_everywhere(lo, INFINITY) || is_everywhere(hi, -INFINITY))
    refuse(L, "no x is within them; an open side is -inf for lo, and inf for hi");
  if (is_finite_number(lo) && is_finite_number(hi) &&
      !require(facts_of(L), ex_sub(hi.number, lo.number), false))
    refuse(L, "lo must not be more than hi");
  return push_term(L, (term){ROLE_BOUNDS, .lo = lo, .hi = hi});
}

const word constraint_words[] = {
    {"within", "{ g, A, b, sigma }", "g(b - A x) <= sigma, for a map A", make_within, NULL},
    {"equal", "map, d", "the map of x is d", make_equal, NULL},
    {"bounds", "lo, hi", "lo <= x <= hi, exactly", make_bounds, NULL},
    {0},
};
