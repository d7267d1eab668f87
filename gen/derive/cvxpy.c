#include "derive/cvxpy.h"

#include "base/embedded.h"
#include "derive/derive.h"
#include "derive/page.h"
#include "derive/python.h"
#include "dual/conic.h"
#include "dual/dual.h"
#include "dual/primal.h"
#include "spec/factored.h"
#include "typeset/formula.h"

#include <math.h>
#include <string.h>

/* The symbols that stand for a recipe, and the helpers that a program calls. */
typedef struct supplies {
  expr_list made;
  lines helpers;
} supplies;

static void find_supplies(supplies *found, expr e) {
  const char *helper = operation_of(e) ? operation_of(e)->helper : NULL;
  expr recipe = symbol_of(e) ? symbol_of(e)->wish.recipe : NULL;
  if (helper && !has_line(found->helpers, helper))
    add_line(&found->helpers, "%s", helper);
  if (recipe && list_find(found->made, e) == found->made.count) {
    list_add(&found->made, e);
    find_supplies(found, recipe);
  }
  for (size_t k = 0; k < e->count; k++)
    find_supplies(found, e->args[k]);
}

static supplies supplies_of(const program *p) {
  supplies found = {0};
  expr_list all = expressions_of(p);
  for (size_t k = 0; k < all.count; k++)
    find_supplies(&found, all.at[k]);
  return found;
}

static void print_head(text *out, const spec *s, lines helpers) {
  text_format(out, "\"\"\"The problem `%s`, as polargen %s derives it:\n\n", s->name,
              POLARGEN_VERSION);
  print_summary(out, s, FORMAT_ASCII);
  text definitions = {0};
  for (size_t k = 0; k < helpers.count; k++)
    text_format(&definitions, "%s\n\n",
                embedded_file(pool_format("gen/derive/helpers/%s.py.in", helpers.at[k])));
  const char *source = pool_take(&definitions);
  text_format(out, "\"\"\"\n\nimport cvxpy as cp\nimport numpy as np\n%s\n\n%s",
              strstr(source, "scipy.sparse") ? "import scipy.sparse\n" : "", source);
}

/* An input may have the name of an argument, which is then given by position alone. */
static bool hides_an_argument(const spec *s) {
  for (size_t k = 0; k < s->input_count; k++) {
    const char *name = s->inputs[k].name;
    if (strcmp(name, "A") == 0 || strcmp(name, "b") == 0 || strcmp(name, "sigma") == 0)
      return true;
  }
  return false;
}

static void print_signature(text *out, const spec *s) {
  text_format(out, "def dual(A, b, sigma, %s**data):\n", hides_an_argument(s) ? "/, " : "");
  text_add(out, "    \"\"\"The dual in conic form, as a cvxpy.Problem. `data` has the spec's "
                "inputs by name.\"\"\"\n");
}

static const char *input_from_data(const spec_input *input) {
  if (input->kind == INPUT_MATRIX)
    return pool_format("data.pop(\"%s\")", input->name);
  if (input->kind != INPUT_NUMBER)
    return pool_format("np.ravel(data.pop(\"%s\"))", input->name);
  if (isnan(input->fallback))
    return pool_format("np.float64(data.pop(\"%s\"))", input->name);
  return pool_format("np.float64(data.pop(\"%s\", %s))", input->name,
                     python(ex_number(input->fallback)));
}

static const char *condition_in_python(constraint c) {
  const char *below = c.lo ? pool_format("%s %s ", python(c.lo), c.lo_open ? "<" : "<=") : "";
  const char *above = c.hi ? pool_format(" %s %s", c.hi_open ? "<" : "<=", python(c.hi)) : "";
  return pool_format("%s%s%s", below, python(c.subject), above);
}

static void print_inputs(text *out, model *m) {
  const spec *s = m->letters.spec;
  text_format(out, "    %s, %s = A.shape\n", python(rows_letter(m)), python(cols_letter(m)));
  text_format(out, "    b = np.ravel(b).astype(np.%s)\n", s->is_complex ? "complex128" : "float64");
  if (s->multivariate)
    text_format(out, "    %s = b.size // %s\n", python(responses_letter(m)),
                python(rows_letter(m)));
  if (s->is_factored)
    text_add(out, is_semidefinite(s)
                      ? "    rows = round(np.sqrt(A.shape[1]))\n"
                      : "    rows = data.pop(\"rows\")\n    cols = A.shape[1] // rows\n");
  for (size_t k = 0; k < s->input_count; k++)
    text_format(out, "    %s = %s\n", input_in_python(s->inputs[k].name),
                input_from_data(&s->inputs[k]));
  text_add(out, "    if data:\n        raise TypeError(f\"the spec has no input named {', "
                "'.join(data)}\")\n");
  constraint_list conditions = conditions_on_params(m);
  for (size_t k = 0; k < conditions.count; k++)
    text_format(out, "    if not %s:\n        raise ValueError(\"the spec needs %s\")\n",
                condition_in_python(conditions.at[k]),
                formula_in_text(constraint_in_tex(conditions.at[k]), true));
}

/* The data of a gauge is a plain vector. The vectors of a PLQ function are columns, as its blocks
 * are. */
static const char *table_in_python(definition d) {
  lines rows = {0};
  for (size_t i = 0; i < d.table.rows; i++) {
    lines row = {0};
    for (size_t j = 0; j < d.table.cols; j++)
      add_line(&row, "%s", python(matrix_entry(d.table, i, j)));
    add_line(&rows, "[%s]", joined(row, ", "));
  }
  return pool_format(symbol_of(d.name)->wish.cols ? "np.array([%s])" : "np.array(%s)",
                     joined(rows, ", "));
}

static const char *with_limit(const char *value, expr at, expr end, expr limit) {
  if (ex_is_infinite(limit))
    return value;
  return pool_format("np.where(%s == %s, %s, %s)", python(at), python(end), python(limit), value);
}

static void print_function(text *out, definition d) {
  const curve *c = d.curve;
  expr at = slot_of(d.name, 'x');
  const char *value = with_limit(python(d.value), at, c->domain.hi, c->limits.hi);
  text_format(out,
              "\n    def %s:\n        with np.errstate(all=\"ignore\"):\n            return %s\n\n",
              python(d.name), with_limit(value, at, c->domain.lo, c->limits.lo));
}

static bool mentions(const program *p, expr name) {
  expr_list all = expressions_of(p);
  for (size_t k = 0; k < all.count; k++)
    if (ex_contains(all.at[k], name))
      return true;
  return false;
}

/* What the dual takes from the statement of the problem: its tables, and the phi of a divergence.
 */
static void print_givens(text *out, const program *primal, const program *dual) {
  for (size_t k = 0; k < primal->definitions.count; k++) {
    definition d = primal->definitions.at[k];
    if (!d.value && mentions(dual, d.name))
      text_format(out, "    %s = %s\n", python(d.name), table_in_python(d));
    if (d.curve && mentions(dual, slot_of(d.name, 'f')))
      print_function(out, d);
  }
}

static bool has_fraction(expr length) {
  expr_list terms = ex_terms(length);
  for (size_t k = 0; k < terms.count; k++)
    if (!ex_is_integer(ex_number(ex_coefficient(terms.at[k]))))
      return true;
  return false;
}

static void print_variable(text *out, expr v) {
  expr length = length_of(v);
  const char *size = length ? python(length) : "";
  if (length && has_fraction(length))
    size = pool_format("np.rint(%s).astype(np.int64)", size);
  text_format(out, "    %s = cp.Variable(%s%s%sname=\"%s\")\n", python(v), size, length ? ", " : "",
              symbol_of(v)->wish.is_complex ? "complex=True, " : "", v->name);
}

static void print_constraint(text *out, constraint c) {
  const char *subject = python(c.subject);
  if (!c.lo && !c.hi) {
    text_format(out, "        %s,\n", subject);
    return;
  }
  if (c.lo)
    text_format(out, "        %s %s %s,\n", subject, c.lo == c.hi ? "==" : ">=", python(c.lo));
  if (c.hi && c.hi != c.lo)
    text_format(out, "        %s <= %s,\n", subject, python(c.hi));
}

static void print_program(text *out, const program *p) {
  for (size_t k = 0; k < p->variables.count; k++)
    print_variable(out, p->variables.at[k]);
  for (size_t k = 0; k < p->definitions.count; k++)
    text_format(out, "    %s = %s\n", python(p->definitions.at[k].name),
                python(p->definitions.at[k].value));
  text_add(out, "    constraints = [\n");
  for (size_t k = 0; k < p->constraints.count; k++)
    print_constraint(out, p->constraints.at[k]);
  text_format(out, "    ]\n    return cp.Problem(cp.Minimize(%s), constraints)\n",
              python(p->objective));
}

static bool check_cones(const spec *s, const program *p, failure *why) {
  for (size_t k = 0; k < p->constraints.count; k++) {
    expr e = p->constraints.at[k].subject;
    if (is_operation(e, OP_CONE) && !operation_of(e)->cvxpy)
      return failed(
          why,
          "%s: CVXPY needs a conic form, and none was found for this term of the dual: %s. "
          "The other formats, emit and solve need none.",
          s->files[0], formula_in_text(tex(slot_of(e, 'e')), true));
  }
  return true;
}

bool print_cvxpy(text *out, const spec *s, failure *why) {
  if (s->has_complex_factors && is_semidefinite(s))
    return failed(why, "%s: no conic form is printed for a complex psd_trace", s->files[0]);
  model *m = model_of(s);
  program primal = primal_problem(m), dual = perspective_dual(m), conic = conic_form(m, &dual);
  if (!check_cones(s, &conic, why))
    return false;
  supplies needed = supplies_of(&conic);
  print_head(out, s, needed.helpers);
  print_signature(out, s);
  print_inputs(out, m);
  for (size_t k = 0; k < needed.made.count; k++)
    text_format(out, "    %s = %s\n", python(needed.made.at[k]),
                python(symbol_of(needed.made.at[k])->wish.recipe));
  print_givens(out, &primal, &conic);
  print_program(out, &conic);
  return true;
}
