/* The words that declare run-time inputs, and the problem itself. */
#include "expr/tex.h"
#include "spec/names.h"
#include "spec/script.h"

#include <float.h>
#include <math.h>
#include <string.h>

enum { MOST_INPUTS = 100 };

static spec_input *find_input(const script *s, const char *name) {
  for (size_t k = 0; k < s->input_count; k++)
    if (strcmp(s->inputs[k].name, name) == 0)
      return &s->inputs[k];
  return NULL;
}

/* Declaring an input again is harmless if nothing differs. */
static const char *declare(lua_State *L, input_kind kind, double fallback) {
  script *s = script_of(L);
  const char *name = read_string(L, 1, "the name"), *fault = fault_of_input_name(name);
  if (fault)
    refuse(L, "the name '%s' %s", printable(name, 40), fault);
  const spec_input *old = find_input(s, name);
  if (old && (old->kind != kind || ex_number(old->fallback) != ex_number(fallback)))
    refuse(L, "'%s' has been declared already, and differently", name);
  if (old)
    return name;
  if (s->input_count == MOST_INPUTS)
    refuse(L, "there are more than the limit of %d params and vectors", MOST_INPUTS);
  s->inputs = pool_grow(s->inputs, s->input_count, sizeof *s->inputs);
  s->inputs[s->input_count++] = (spec_input){name, kind, fallback, false};
  return name;
}

static int declare_param(lua_State *L) {
  expr fallback = lua_gettop(L) > 1 ? read_finite(L, 2, "the default") : ex_number(NAN);
  if (fallback->kind != EX_NUMBER)
    refuse(L, "the default must be a plain number");
  expr symbol = ex_param(declare(L, INPUT_NUMBER, fallback->number));
  introduce_param(script_of(L)->given, symbol, fallback->number);
  push_value(L, AN_EXPRESSION, symbol);
  return 1;
}

static int declare_vector(lua_State *L) {
  push_value(L, A_VECTOR, declare(L, INPUT_VECTOR, NAN));
  return 1;
}

static int require_between(lua_State *L) {
  expr e = read_finite(L, 1, "x"), lo = read_constant(L, 2, "lo"), hi = read_constant(L, 3, "hi");
  if (!require(facts_of(L), ex_sub(e, lo), false) || !require(facts_of(L), ex_sub(hi, e), false)) {
    const char *demand = range_in_words(lo, false, hi, false);
    if (e->kind == EX_NUMBER)
      refuse(L, "the argument %s, and is %g", demand, e->number);
    refuse(L, "%s %s, and is %g by default", expr_in_ascii(e), demand,
           typical_value(facts_of(L), e));
  }
  lua_pushvalue(L, 1);
  return 1;
}

static void check_length(lua_State *L, const function *h, size_t length, const char *side) {
  size_t needed = h->gauge ? gauge_length(h->gauge) : 0;
  if (length && needed && length != needed)
    refuse(L, "%s is %zu, but %s needs %zu", side, length, h->gauge->kind->name, needed);
  if (h->plq && length % h->plq->block != 0)
    refuse(L, "%s is %zu, which is not a multiple of the block length %zu", side, length,
           h->plq->block);
}

static term_list read_role(lua_State *L, const char *key) {
  if (!push_entry(L, key))
    refuse(L, "it needs %s = ...", key);
  return read_function(L, -1, pool_format("the %s", key));
}

static const char *name_of_use_of_b(const function *h) {
  if (h->loss)
    return "loss";
  return is_bregman(h) ? "a Bregman divergence" : "margin";
}

static void add_objective(lua_State *L, spec *p) {
  term_list terms = read_role(L, "objective");
  for (size_t k = 0; k < terms.count; k++) {
    if (!is_same_map(terms.at[k].map, identity_map()))
      refuse(L, "the objective cannot depend on b, as %s does", name_of_use_of_b(&terms.at[k].h));
    add_term(p->terms, terms.at[k]);
  }
}

/* The function becomes a level, of the residual unless it has a map of its own. */
static void add_constraint(lua_State *L, spec *p) {
  term_list terms = read_role(L, "constraint");
  terms.at->role = ROLE_LEVEL;
  terms.at->sigma = SIGMA;
  for (size_t k = 0; k < terms.count; k++) {
    term t = terms.at[k];
    if (is_same_map(t.map, identity_map()))
      t.map = residual_map();
    if (p->intercept)
      t.map.of[BLOCK_INTERCEPT].kind = LINEAR_ONES;
    t.map.known = p->offset;
    add_term(p->terms, t);
  }
}

/* The first term in this role whose function takes the vector, or NULL. */
static const term *user_of(const spec *p, const char *vector, term_role role) {
  for (const term *t = p->terms->at; t < p->terms->at + p->terms->count; t++)
    if (t->role == role && uses_vector(&t->h, vector))
      return t;
  return NULL;
}

/* A vector gets its type and its length from its use, and is left out if it has none. */
static void list_inputs(lua_State *L, spec *p) {
  const script *s = script_of(L);
  spec_input *inputs = pool_allocate(s->input_count, sizeof *inputs);
  p->inputs = inputs;
  for (size_t k = 0; k < s->input_count; k++) {
    spec_input input = s->inputs[k];
    const term *cost = user_of(p, input.name, ROLE_COST);
    const term *level = user_of(p, input.name, ROLE_LEVEL);
    if (strcmp(input.name, "b") == 0 && first_term(*p->terms, ROLE_LEVEL)->h.loss)
      refuse(L, "with a loss, b is the observation; give the input 'b' another name");
    bool is_offset = p->offset && strcmp(p->offset, input.name) == 0;
    input.per_row = level || is_offset;
    if (cost && input.per_row)
      refuse(L, "the objective and the constraint cannot share the vector '%s'", input.name);
    if (strcmp(input.name, pool_format("%s_real", p->name)) == 0)
      refuse(L, "'%s' is the name of the solver's type of number", input.name);
    if (p->is_float && fabs(input.fallback) > FLT_MAX)
      refuse(L, "the default of '%s' is too large for a float", input.name);
    const term *user = cost ? cost : level;
    if (user && uses_as_labels(&user->h, input.name))
      input.kind = INPUT_LABELS;
    if (is_offset && input.kind == INPUT_LABELS)
      refuse(L, "'%s' cannot be both the offset and the labels of groups", input.name);
    if (user || is_offset || input.kind == INPUT_NUMBER)
      inputs[p->input_count++] = input;
  }
}

static void read_options(lua_State *L, spec *p) {
  if (!push_entry(L, "name"))
    refuse(L, "it needs name = \"...\", the prefix of the generated C names");
  p->name = read_string(L, -1, "the name");
  if (fault_of_spec_name(p->name))
    refuse(L, "the name '%s' %s", printable(p->name, 40), fault_of_spec_name(p->name));
  if (push_entry(L, "intercept") && !lua_isboolean(L, -1))
    refuse(L, "intercept must be true or false, not %s", describe(L, -1));
  p->intercept = lua_toboolean(L, -1);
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
  for (size_t k = 0; k < terms.count; k++)
    if (terms.at[k].h.gauge && terms.at[k].h.gauge->kind->needs_lapack)
      return true;
  return false;
}

static pg_argument argument_of(affine_map map) {
  if (maps_x_alike(map, margin_map()))
    return PG_OF_MARGIN;
  return maps_x_alike(map, fit_map()) ? PG_OF_FIT : PG_OF_RESIDUAL;
}

static void check_workspace_is_constant(lua_State *L, const spec *p) {
  for (const term *t = p->terms->at; t < p->terms->at + p->terms->count; t++)
    if (p->rows && p->cols && t->h.gauge && has_param_shape(t->h.gauge))
      refuse(L,
             "rows and cols together fix the workspace, so the sizes in %s must be plain numbers",
             t->h.gauge->kind->name);
}

static int make_problem(lua_State *L) {
  check_keys(L, (const char *const[]){"name", "objective", "constraint", "intercept", "offset",
                                      "real", "rows", "cols", NULL});
  spec *p = pool_allocate(1, sizeof *p);
  p->terms = pool_allocate(1, sizeof *p->terms);
  read_options(L, p);
  p->offset = read_offset(L);
  add_objective(L, p);
  add_constraint(L, p);
  const term *level = first_term(*p->terms, ROLE_LEVEL);
  p->rows = push_entry(L, "rows") ? read_size(L, -1, "rows") : 0;
  check_length(L, &level->h, p->rows, "rows");
  p->cols = push_entry(L, "cols") ? read_size(L, -1, "cols") : 0;
  check_length(L, &first_term(*p->terms, ROLE_COST)->h, p->cols, "cols");
  script_of(L)->key = NULL;
  check_workspace_is_constant(L, p);
  p->argument = argument_of(level->map);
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
  p->premises = s->given;
  return p;
}

const word problem_words[] = {
    {"problem", "{ name, objective, constraint, intercept, offset, real, rows, cols }",
     "what a spec returns", make_problem, NULL},
    {"param", "name, [default]", "a number set at run time", declare_param, NULL},
    {"vector", "name", "an array set at run time", declare_vector, NULL},
    {"between", "x, lo, hi", "x, with the condition lo <= x <= hi", require_between, NULL},
    {0},
};
