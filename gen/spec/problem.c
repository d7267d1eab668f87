/* The problem itself: its options, and its list of terms. */
#include "polargen/problem/model.h"
#include "spec/factored.h"
#include "spec/names.h"
#include "spec/script.h"

#include <math.h>
#include <string.h>

static composite *read_role(lua_State *L, const char *key) {
  if (!push_entry(L, key))
    refuse(L, "it needs %s = ...", key);
  return read_function(L, -1, pool_format("the %s", key));
}

static void add_objective(lua_State *L, spec *p) {
  composite *f = read_role(L, "objective");
  composite_list atoms = atoms_of(f);
  for (size_t k = 0; k < atoms.count; k++)
    if (use_of_b(atoms.at[k]))
      refuse(L, "the objective cannot depend on b, as %s does", use_of_b(atoms.at[k]));
  add_term(p->terms, (term){ROLE_COST, .f = f});
}

/* An atom takes the residual, unless it has a use of its own for b. */
static void add_constraint(lua_State *L, spec *p) {
  composite *g = read_role(L, "constraint");
  composite_list atoms = atoms_of(g);
  for (size_t k = 0; k < atoms.count; k++) {
    map_source *source = &atoms.at[k]->map.source;
    if (*source == FROM_X)
      *source = FROM_RESIDUAL;
    if (*source == FROM_MARGIN)
      p->argument = PG_OF_MARGIN;
    if (*source == FROM_FIT && p->argument == PG_OF_RESIDUAL)
      p->argument = PG_OF_FIT;
  }
  add_term(p->terms, (term){ROLE_LEVEL, g, .sigma = SIGMA});
}

/* x >= 0 goes into an objective that can take it, which keeps its direct prox. */
static void add_bounds(spec *p, term bounds) {
  composite *f = objective_of(*p->terms)->f;
  bool is_open_above = is_everywhere(bounds.hi, INFINITY);
  if (is_open_above && is_everywhere(bounds.lo, 0) && is_direct(f) && ignores_signs(&f->h))
    f->h.nonnegative = true;
  else if (!is_open_above || !is_everywhere(bounds.lo, -INFINITY))
    add_term(p->terms, bounds);
}

static term read_further_constraint(lua_State *L, size_t k) {
  lua_rawgeti(L, -1, (lua_Integer)k);
  const term *t = to_value(L, -1, A_CONSTRAINT);
  if (!t)
    refuse(L, "subject_to[%zu] must be within {...}, equal(map, d) or bounds(lo, hi), not %s", k,
           describe(L, -1));
  lua_pop(L, 1);
  term own = *t;
  own.f = t->f ? copy_composite(t->f) : NULL;
  return own;
}

static void add_further_constraints(lua_State *L, spec *p) {
  if (!push_entry(L, "subject_to"))
    return;
  if (to_value(L, -1, A_CONSTRAINT))
    refuse(L, "subject_to must be a list, as in subject_to = { bounds(0, 1) }");
  size_t count = list_length(L, -1, "subject_to", PG_MOST_TERMS);
  bool has_bounds = false;
  for (size_t k = 1; k <= count; k++) {
    term t = read_further_constraint(L, k);
    if (t.role == ROLE_BOUNDS && has_bounds)
      refuse(L, "subject_to can hold only one bounds(lo, hi); give the tighter of each end");
    has_bounds |= t.role == ROLE_BOUNDS;
    if (t.role == ROLE_BOUNDS)
      add_bounds(p, t);
    else
      add_term(p->terms, t);
  }
}

/* Only bounds keep x >= 0 exactly when the objective has several parts. */
static void turn_signs_into_bounds(spec *p) {
  composite_list atoms = atoms_of(objective_of(*p->terms)->f);
  if (atoms.count == 1 || bounds_of(*p->terms))
    return;
  bool has_sign = false;
  for (size_t k = 0; k < atoms.count; k++)
    if (is_direct(atoms.at[k])) {
      has_sign |= atoms.at[k]->h.nonnegative;
      atoms.at[k]->h.nonnegative = false;
    }
  if (has_sign)
    add_term(p->terms,
             (term){ROLE_BOUNDS, .lo.number = ex_number(0), .hi.number = ex_number(INFINITY)});
}

static bool read_flag(lua_State *L, const char *key) {
  if (push_entry(L, key) && !lua_isboolean(L, -1))
    refuse(L, "%s must be true or false, not %s", key, describe(L, -1));
  return lua_toboolean(L, -1);
}

static void read_options(lua_State *L, spec *p) {
  if (!push_entry(L, "name"))
    refuse(L, "it needs name = \"...\", the prefix of the generated C names");
  p->name = read_string(L, -1, "the name");
  if (fault_of_spec_name(p->name))
    refuse(L, "the name '%s' %s", printable(p->name, 40), fault_of_spec_name(p->name));
  p->intercept = read_flag(L, "intercept");
  p->is_complex = read_flag(L, "complex");
  p->multivariate = read_flag(L, "multivariate");
  const char *real = push_entry(L, "real") ? read_string(L, -1, "real") : "double";
  p->is_float = strcmp(real, "float") == 0;
  if (!p->is_float && strcmp(real, "double") != 0)
    refuse(L, "real must be \"double\" or \"float\"");
}

static const char *read_offset(lua_State *L) {
  if (!push_entry(L, "offset"))
    return NULL;
  const char *name = to_value(L, -1, A_VECTOR);
  if (!name)
    refuse(L, "the offset must be a vector(...), not %s", describe(L, -1));
  return name;
}

static bool needs_lapack(term_list terms) {
  composite_list atoms = all_atoms(terms);
  for (size_t k = 0; k < atoms.count; k++)
    if (atoms.at[k]->h.gauge && atoms.at[k]->h.gauge->kind->needs_lapack)
      return true;
  return false;
}

/* The inputs are listed here for the sake of an error's line, and again once all are declared. */
static unsigned method_named(lua_State *L, const char *name) {
  static const struct {
    const char *name;
    unsigned part;
  } methods[] = {{"cp", PG_ON_DUAL},
                 {"cp-primal", PG_ON_PRIMAL},
                 {"coordinate", PG_SWEEPS | PG_ROW_SWEEPS},
                 {"gradient", PG_GRADIENT_STEPS},
                 {"newton", PG_NEWTON},
                 {"interior", PG_INTERIOR}};
  for (size_t k = 0; k < sizeof methods / sizeof *methods; k++)
    if (strcmp(name, methods[k].name) == 0)
      return methods[k].part;
  refuse(
      L,
      "there is no method '%s'; there are cp, cp-primal, coordinate, gradient, newton and interior",
      printable(name, 40));
  return 0;
}

static void read_methods(lua_State *L, spec *p) {
  if (!push_entry(L, "methods"))
    return;
  if (!lua_istable(L, -1) || lua_rawlen(L, -1) == 0)
    refuse(L, "methods must be a list of one or more names, such as {\"cp\"}");
  for (lua_Integer k = 1; lua_rawgeti(L, -1, k) != LUA_TNIL; k++) {
    p->methods |= method_named(L, read_string(L, -1, "a method"));
    lua_pop(L, 1);
  }
  if (p->methods & (PG_SWEEPS | PG_GRADIENT_STEPS) && !(p->methods & (PG_NEWTON | PG_INTERIOR)))
    refuse(L, "coordinate and gradient steps can stall, so list newton or interior beside them");
}

static void read_layout(lua_State *L, spec *p) {
  static const char *const names[] = {"any", "dense", "sparse", "operator"};
  const char *name = push_entry(L, "layout") ? read_string(L, -1, "the layout") : names[0];
  for (p->layout = LAYOUT_ANY; strcmp(name, names[p->layout]) != 0; p->layout++)
    if (p->layout == LAYOUT_OPERATOR)
      refuse(L, "the layout must be \"dense\", \"sparse\", \"operator\" or \"any\"");
}

/* A matrix whose shape neither the spec nor several responses give is held as factors. */
static void settle_factors(lua_State *L, spec *p) {
  composite_list atoms = all_atoms(*p->terms);
  for (size_t k = 0; k < atoms.count && !p->multivariate; k++) {
    const gauge *g = atoms.at[k]->h.gauge;
    if (g && g->kind == &nuclear_of_responses)
      g = atoms.at[k]->h.gauge = gauge_of_free_shape(gauge_kind_named("nuclear"));
    if (!g || !g->has_free_shape)
      continue;
    if (obstacle_to_factors(p))
      refuse(L, "%s() without sizes or multivariate = true is solved on factors, so the problem %s",
             g->kind->name, obstacle_to_factors(p));
    *p = on_factors(p);
  }
}

static int make_problem(lua_State *L) {
  check_keys(L, (const char *const[]){"name", "objective", "constraint", "subject_to", "intercept",
                                      "offset", "real", "rows", "cols", "methods", "layout",
                                      "complex", "multivariate", NULL});
  spec *p = pool_allocate(1, sizeof *p);
  p->terms = pool_allocate(1, sizeof *p->terms);
  read_options(L, p);
  read_methods(L, p);
  read_layout(L, p);
  p->offset = read_offset(L);
  add_objective(L, p);
  add_constraint(L, p);
  add_further_constraints(L, p);
  turn_signs_into_bounds(p);
  p->rows = push_entry(L, "rows") ? read_size(L, -1, "rows") : 0;
  p->cols = push_entry(L, "cols") ? read_size(L, -1, "cols") : 0;
  script_of(L)->key = NULL;
  settle_factors(L, p);
  settle_entries(L, p);
  check_sizes(L, p);
  list_inputs(L, p);
  p->needs_lapack = needs_lapack(*p->terms);
  push_value(L, A_PROBLEM, p);
  return 1;
}

spec *finish_problem(lua_State *L, const spec *returned) {
  const script *s = script_of(L);
  spec *p = memcpy(pool_allocate(1, sizeof *p), returned, sizeof *p);
  list_inputs(L, p);
  p->files = s->paths;
  p->file_count = s->file_count;
  p->is_ready = s->ready != NULL;
  p->premises = s->given;
  return p;
}

const word problem_words[] = {
    {"problem",
     "{ name, objective, constraint, subject_to, intercept, offset, real, rows, cols, methods, "
     "layout, complex, multivariate }",
     "what a spec returns", make_problem, NULL},
    {0},
};
