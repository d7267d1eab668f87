#include "dual/operations.h"

#include <string.h>

expr operate(const operation *op, const expr *arguments) {
  return ex_noted(&op->notation, op->notation.tex, strlen(op->notation.slots), arguments);
}

const operation *operation_of(expr e) {
  return e->kind == EX_OPERATION ? (const operation *)e->notation : NULL;
}

bool is_operation(expr e, operation_kind kind) {
  return operation_of(e) && operation_of(e)->kind == kind;
}

/* The factors of a term that are not vectors. */
static expr numbers_in(expr summand) {
  expr_list factors = ex_factors(summand), numbers = {0};
  for (size_t k = 0; k < factors.count; k++)
    if (!length_of(factors.at[k]))
      list_add(&numbers, factors.at[k]);
  return ex_product(numbers);
}

expr times(expr matrix, expr v) {
  static const operation op = {{"#m #[x]", "mx", BINDS_AS_PRODUCT, .species = SPECIES_VECTOR},
                               OP_TIMES,
                               .cvxpy = "#m @ #X",
                               .is_infix = true};
  static const operation by_rows = {{"#m #[x]", "mx", BINDS_AS_PRODUCT, .species = SPECIES_VECTOR},
                                    OP_TIMES,
                                    .cvxpy = "_times(#m, #x)",
                                    .helper = "times"};
  if (v->kind == EX_PRODUCT)
    return ex_mul(numbers_in(v), times(matrix, ex_div(v, numbers_in(v))));
  return operate(symbol_of(matrix)->wish.takes_responses ? &by_rows : &op, (expr[]){matrix, v});
}

#define ADJOINT(mark)                                                                              \
  {"#m^" mark " #[x]", "mx", BINDS_AS_PRODUCT, .species = SPECIES_VECTOR}, OP_ADJOINT

expr adjoint_times(expr matrix, expr v) {
  static const operation ops[2][2] = {
      {{ADJOINT("\\top"), .cvxpy = "#m.T @ #X", .is_infix = true},
       {ADJOINT("\\top"), .cvxpy = "_times(#m.T, #x)", .helper = "times"}},
      {{ADJOINT("{\\mathrm{H}}"), .cvxpy = "#m.conj().T @ #X", .is_infix = true},
       {ADJOINT("{\\mathrm{H}}"), .cvxpy = "_times(#m.conj().T, #x)", .helper = "times"}}};
  const wish *of_matrix = &symbol_of(matrix)->wish;
  return operate(&ops[of_matrix->is_complex][of_matrix->takes_responses], (expr[]){matrix, v});
}

static bool is_complex_symbol(expr e) {
  return symbol_of(e) && symbol_of(e)->wish.is_complex;
}

expr inner(expr a, expr v) {
  static const operation op = {
      {"\\langle #a, #x \\rangle", "ax", BINDS_AS_ONE, .species = SPECIES_PAIRING},
      OP_INNER,
      .cvxpy = "#A.T @ #X",
      .is_infix = true};
  static const operation real_part = {
      {"\\langle #a, #x \\rangle", "ax", BINDS_AS_ONE, .species = SPECIES_PAIRING},
      OP_INNER,
      .cvxpy = "cp.real(cp.conj(#a) @ #X)"};
  if (v->kind == EX_PRODUCT && ex_coefficient(v) != 1)
    return ex_scale(ex_coefficient(v), inner(a, ex_monomial(v)));
  return operate(ex_find(v, is_complex_symbol) ? &real_part : &op, (expr[]){a, v});
}

expr modulus(expr v) {
  static const operation op = {{"\\lvert #x \\rvert", "x", BINDS_AS_ONE, .species = SPECIES_VECTOR},
                               OP_MODULUS,
                               .cvxpy = "cp.abs(#x)"};
  return operate(&op, (expr[]){ex_coefficient(v) == -1 ? ex_neg(v) : v});
}

expr squared_length(expr v) {
  static const operation op = {{"\\lVert #x \\rVert_2^2", "x", .strength = BINDS_AS_POWER},
                               .kind = OP_SQUARED_LENGTH};
  return operate(&op, &v);
}

expr entrywise_product(expr a, expr v) {
  static const operation op = {{"#a \\odot #[x]", "ax", BINDS_AS_SERIES, .species = SPECIES_VECTOR},
                               OP_ENTRYWISE,
                               .cvxpy = "cp.multiply(#a, #x)"};
  if (!length_of(a) || !length_of(v))
    return ex_mul(a, v);
  return ex_scale(ex_coefficient(a) * ex_coefficient(v),
                  operate(&op, (expr[]){ex_monomial(a), ex_monomial(v)}));
}

expr repeated(expr number, expr index) {
  static const operation op = {{"#x", "xn", .strength = BINDS_AS_ONE},
                               OP_REPEATED,
                               .cvxpy = "#X * np.ones(#n)",
                               .is_infix = true};
  return operate(&op, (expr[]){number, symbol_of(index)->wish.rows});
}

static expr entry_in(expr v, void *index) {
  return entry(v, index);
}

expr entry(expr v, expr index) {
  static const operation op = {
      {"#X_#i", "xi", BINDS_AS_ONE, .species = SPECIES_VECTOR}, OP_ENTRY, .cvxpy = "#X"};
  if (!length_of(v))
    return v;
  if (is_operation(v, OP_ENTRYWISE))
    return ex_mul(entry(v->args[0], index), entry(v->args[1], index));
  return v->notation ? operate(&op, (expr[]){v, index}) : ex_map(v, entry_in, (void *)index);
}

expr block_of(expr v, expr index, size_t length) {
  static const operation op = {{"#X_#i", "xiw", BINDS_AS_ONE, .species = SPECIES_VECTOR},
                               OP_BLOCK,
                               .cvxpy = "cp.reshape(#x, (#w, -1), order=\"F\")"};
  return operate(&op, (expr[]){v, index, ex_number((double)length)});
}

/* The vector that e is this entry of, or NULL. */
static expr vector_at(expr e, expr index) {
  return is_operation(e, OP_ENTRY) && slot_of(e, 'i') == index ? slot_of(e, 'x') : NULL;
}

/* The vector v, if e is |v_i|. */
static expr magnitude_at(expr e, expr index) {
  return e->kind == EX_ABS ? vector_at(e->args[0], index) : NULL;
}

static bool is_all_negative(expr e) {
  expr_list terms = ex_terms(e);
  for (size_t k = 0; k < terms.count; k++)
    if (!(ex_coefficient(terms.at[k]) < 0))
      return false;
  return true;
}

/* The sum of a_i v_i, with a given vector first; or NULL. */
static expr as_inner(expr e, expr index) {
  if (e->kind != EX_PRODUCT || e->count != 2)
    return NULL;
  expr a = vector_at(e->args[0], index), v = vector_at(e->args[1], index);
  if (!a || !v)
    return NULL;
  return has_unknown(a) ? inner(v, a) : inner(a, v);
}

expr total(expr e, expr index) {
  static const operation sum = {
      {"\\sum_#i #[x]", "xi", .strength = BINDS_AS_SERIES}, OP_TOTAL, .cvxpy = "cp.sum(#x)"};
  static const operation norm1 = {{"\\lVert #v \\rVert_1", "xiv", .strength = BINDS_AS_ONE},
                                  .kind = OP_TOTAL};
  static const operation squares = {{"\\lVert #v \\rVert_2^2", "xiv", .strength = BINDS_AS_POWER},
                                    .kind = OP_TOTAL};
  if (!free_index(e))
    return ex_mul(symbol_of(index)->wish.rows, e);
  if (is_all_negative(e))
    return ex_neg(total(ex_neg(e), index));
  if (as_inner(e, index))
    return as_inner(e, index);
  if (magnitude_at(e, index))
    return operate(&norm1, (expr[]){e, index, magnitude_at(e, index)});
  if (ex_is(ex_exponent(e), 2) && vector_at(ex_base(e), index))
    return operate(&squares, (expr[]){e, index, vector_at(ex_base(e), index)});
  return operate(&sum, (expr[]){e, index});
}

expr greatest(expr e, expr index) {
  static const operation maximum = {{"\\max_#i #[x]", "xi", .strength = BINDS_AS_SERIES},
                                    .kind = OP_GREATEST};
  static const operation norm = {{"\\lVert #v \\rVert_\\infty", "xiv", .strength = BINDS_AS_ONE},
                                 .kind = OP_GREATEST};
  if (magnitude_at(e, index))
    return operate(&norm, (expr[]){e, index, magnitude_at(e, index)});
  return operate(&maximum, (expr[]){e, index});
}

expr abbreviation(expr name, expr meaning) {
  static const operation op = {{"#n", "xn", .strength = BINDS_AS_SERIES}, .kind = OP_ABBREVIATION};
  return operate(&op, (expr[]){meaning, name});
}

expr least_on_box(expr formula, expr y, range ends) {
  static const operation op = {
      {"#n", "yabn", BINDS_AS_SERIES, .gloss = "An infinite bound times 0 is 0."}, .kind = OP_BOX};
  return operate(&op, (expr[]){y, ends.lo, ends.hi, formula});
}

expr rows_of_input(const char *matrix) {
  static const operation op = {{"\\mathrm{rows}(#m)", "m", BINDS_AS_POWER, .is_word = true},
                               OP_RECIPE,
                               .cvxpy = "#m.shape[0]"};
  return operate(&op, (expr[]){ex_param(matrix)});
}

expr ones_recipe(expr length) {
  static const operation op = {{"ones", .slots = "n"}, OP_RECIPE, .cvxpy = "np.ones(#n)"};
  return operate(&op, &length);
}

expr column_of_ones_recipe(expr length) {
  static const operation op = {{"column", .slots = "n"}, OP_RECIPE, .cvxpy = "np.ones((#n, 1))"};
  return operate(&op, &length);
}

expr differences_recipe(expr length, expr order) {
  static const operation op = {{"differences", .slots = "nk"},
                               OP_RECIPE,
                               .cvxpy = "_differences(#n, #k)",
                               .helper = "differences"};
  return operate(&op, (expr[]){length, order});
}

expr gradient_recipe(expr rows, expr cols) {
  static const operation op = {{"gradient", .slots = "rc"},
                               OP_RECIPE,
                               .cvxpy = "_gradient(int(#r), int(#c))",
                               .helper = "gradient"};
  return operate(&op, (expr[]){rows, cols});
}

expr transformed(expr f, transform how) {
  static const operation ops[] = {
      [CONJUGATE] = {{"#F^\\ast", "f", .strength = BINDS_AS_POWER}, .kind = OP_TRANSFORM},
      [POLAR] = {{"#F^\\circ", "f", .strength = BINDS_AS_POWER}, .kind = OP_TRANSFORM},
      [PERSPECTIVE_POLAR] = {{"#F^\\sharp", "f", .strength = BINDS_AS_POWER}, .kind = OP_TRANSFORM},
      [SUBDIFFERENTIAL] = {{"\\partial #f", "f", .strength = BINDS_AS_POWER}, .kind = OP_TRANSFORM},
      [FIRST_DERIVATIVE] = {{"#F'", "f", .strength = BINDS_AS_POWER}, .kind = OP_TRANSFORM},
      [SECOND_DERIVATIVE] = {{"#F''", "f", .strength = BINDS_AS_POWER}, .kind = OP_TRANSFORM}};
  return operate(&ops[how], &f);
}

expr call(expr f, expr x) {
  static const operation op = {
      {"#f#(x)", "fx", BINDS_AS_POWER, .is_word = true}, OP_CALL, .cvxpy = "#f(#x)"};
  return operate(&op, (expr[]){f, x});
}

expr call_with_two(expr f, expr x, expr y) {
  static const operation op = {{"#f(#x, #y)", "fxy", BINDS_AS_POWER, .is_word = true},
                               .kind = OP_CALL};
  return operate(&op, (expr[]){f, x, y});
}

expr times_log(expr x, expr y) {
  static const operation op = {{"#[x] \\log #(y)", "xy", .strength = BINDS_AS_SERIES},
                               OP_CALL,
                               .is_infix = true,
                               .cvxpy = "#[x] * np.log(np.where(#x == 0, 1, #y))"};
  return operate(&op, (expr[]){x, y});
}

static const operation *kept(operation op) {
  return memcpy(pool_allocate(1, sizeof op), &op, sizeof op);
}

expr gauge_operation(const gauge *g, operation_kind kind, const expr *arguments) {
  const gauge_formulas *formulas = formulas_of(g);
  gauge_formula f = kind == OP_POLAR ? formulas->polar : formulas->value;
  notation n = {f.tex, GAUGE_SLOTS, f.strength, .gloss = formulas->gloss};
  return operate(kept((operation){n, kind, .gauge = g}), arguments);
}

expr polar_bound(expr polar, expr bound) {
  const gauge_formulas *formulas = formulas_of(operation_of(polar)->gauge);
  notation n = {formulas->polar_bound, GAUGE_SLOTS, .gloss = formulas->gloss};
  expr_list arguments = {0};
  for (size_t k = 0; k < polar->count; k++)
    list_add(&arguments, GAUGE_SLOTS[k] == 't' ? bound : polar->args[k]);
  return operate(kept((operation){n, OP_CONE, .cvxpy = formulas->cvxpy, .cone = formulas->cone}),
                 arguments.at);
}
