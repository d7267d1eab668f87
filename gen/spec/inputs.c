/* What is set at run time: the words that declare it, and the type and length that its use gives.
 */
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

const char *declare_input(lua_State *L, input_kind kind, double fallback) {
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
    refuse(L, "there are more than the limit of %d params, vectors and matrices", MOST_INPUTS);
  s->inputs = pool_grow(s->inputs, s->input_count, sizeof *s->inputs);
  s->inputs[s->input_count++] = (spec_input){name, kind, .fallback = fallback};
  return name;
}

static int declare_param(lua_State *L) {
  expr fallback = lua_gettop(L) > 1 ? read_finite(L, 2, "the default") : ex_number(NAN);
  if (fallback->kind != EX_NUMBER)
    refuse(L, "the default must be a plain number");
  expr symbol = ex_param(declare_input(L, INPUT_NUMBER, fallback->number));
  introduce_param(script_of(L)->given, symbol, fallback->number);
  push_value(L, AN_EXPRESSION, symbol);
  return 1;
}

static int declare_vector(lua_State *L) {
  push_value(L, A_VECTOR, declare_input(L, INPUT_VECTOR, NAN));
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

const word input_words[] = {
    {"param", "name, [default]", "a number set at run time", declare_param, NULL},
    {"vector", "name", "an array set at run time", declare_vector, NULL},
    {"between", "x, lo, hi", "x, with the condition lo <= x <= hi", require_between, NULL},
    {0},
};

/* ---- Uses ---- */

/* The search for the uses of one input. */
typedef struct usage {
  lua_State *L;
  spec_input input;
  bool is_complex; /* the spec */
  bool is_used;
} usage;

static bool is_sought(const usage *u, const char *name) {
  return name && strcmp(name, u->input.name) == 0;
}

/* The solver checks that a matrix fits each of its uses. */
static void note_use(usage *u, input_kind kind, extent length) {
  const char *name = u->input.name;
  if (u->is_used && kind != u->input.kind)
    refuse(u->L, "'%s' cannot be both the labels of groups and a vector of numbers", name);
  if (u->is_used && kind != INPUT_MATRIX && !is_same_extent(length, u->input.length))
    refuse(u->L,
           "the vector '%s' cannot be as long as both %s and %s; give each use its own vector",
           name, extent_in_words(u->input.length), extent_in_words(length));
  if (u->is_used)
    return;
  u->is_used = true;
  u->input.kind = kind;
  u->input.length = length;
  u->input.per_row = kind != INPUT_MATRIX && is_same_extent(length, rows_of_A());
}

/* A vector that is added to a map of x is complex if x is. */
static void note_vector(usage *u, input_kind kind, extent length, bool is_added) {
  bool is_complex = is_added && u->is_complex;
  if (u->is_used && is_complex != u->input.is_complex)
    refuse(u->L, "the vector '%s' cannot be both complex data and real weights", u->input.name);
  note_use(u, kind, length);
  u->input.is_complex = is_complex;
}

static void note_uses_in_atom(usage *u, const composite *atom) {
  for (size_t k = 0; k < atom->map.count; k++) {
    if (is_sought(u, atom->map.steps[k].matrix))
      note_use(u, INPUT_MATRIX, extent_after(atom->map, k));
    if (is_sought(u, atom->map.steps[k].minuend.vector))
      note_vector(u, INPUT_VECTOR, extent_after(atom->map, k), true);
  }
  if (uses_vector(&atom->h, u->input.name))
    note_vector(u, uses_as_labels(&atom->h, u->input.name) ? INPUT_LABELS : INPUT_VECTOR,
                extent_of(atom->map), false);
}

static void note_uses(usage *u, const spec *p) {
  composite_list atoms = all_atoms(*p->terms);
  const term *bounds = bounds_of(*p->terms);
  for (size_t k = 0; k < atoms.count; k++)
    note_uses_in_atom(u, atoms.at[k]);
  if (is_sought(u, p->offset))
    note_vector(u, INPUT_VECTOR, rows_of_A(), true);
  if (bounds && (is_sought(u, bounds->lo.vector) || is_sought(u, bounds->hi.vector)))
    note_use(u, INPUT_VECTOR, cols_of_A());
}

static bool has_loss(const spec *p) {
  composite_list atoms = all_atoms(*p->terms);
  bool found = false;
  for (size_t k = 0; k < atoms.count; k++)
    found |= atoms.at[k]->h.loss != NULL;
  return found;
}

static void check_input(lua_State *L, const spec *p, const spec_input *input) {
  if (strcmp(input->name, "b") == 0 && has_loss(p))
    refuse(L, "with a loss, b is the observation; give the input 'b' another name");
  if (strcmp(input->name, pool_format("%s_real", p->name)) == 0)
    refuse(L, "'%s' is the name of the solver's type of number", input->name);
  if (p->is_complex && strcmp(input->name, pool_format("%s_complex", p->name)) == 0)
    refuse(L, "'%s' is the name of the solver's type of complex number", input->name);
  const char *matrix_type = pool_format("%s_matrix", p->name);
  if (input->kind == INPUT_MATRIX && find_input(script_of(L), matrix_type))
    refuse(L, "'%s' is the name of the solver's type of matrix", matrix_type);
  if (p->is_float && fabs(input->fallback) > FLT_MAX)
    refuse(L, "the default of '%s' is too large for a float", input->name);
}

void list_inputs(lua_State *L, spec *p) {
  const script *s = script_of(L);
  spec_input *inputs = pool_allocate(s->input_count, sizeof *inputs);
  p->inputs = inputs;
  p->input_count = 0;
  for (size_t k = 0; k < s->input_count; k++) {
    usage u = {L, s->inputs[k], p->is_complex, false};
    check_input(L, p, &u.input);
    if (u.input.kind != INPUT_NUMBER)
      note_uses(&u, p);
    if (u.is_used || u.input.kind == INPUT_NUMBER)
      inputs[p->input_count++] = u.input;
  }
}
