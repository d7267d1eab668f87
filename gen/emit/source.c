#include "emit/emit.h"

#include "base/embedded.h"
#include "base/memory.h"
#include "emit/clashes.h"
#include "emit/fill.h"
#include "emit/kernels.h"
#include "emit/kernels/code.h"
#include "emit/lines.h"
#include "emit/paste.h"
#include "emit/specialize.h"
#include "function/terms.h"
#include "plan/plan.h"
#include "spec/factored.h"

#include <math.h>
#include <stdio.h>
#include <string.h>

static const char needs_libm[] = " * It links with libm alone. Define POLARGEN_USE_BLAS to use "
                                 "CBLAS and LAPACKE instead of the\n"
                                 " * portable linear algebra. */\n";

static const char needs_lapack[] =
    " * Its spectral gauge needs CBLAS and LAPACKE: link with -llapacke -lopenblas -lm, say. */\n"
    "#ifndef POLARGEN_USE_BLAS\n"
    "#define POLARGEN_USE_BLAS\n"
    "#endif\n";

static const char amd_declaration[] =
    "#ifdef POLARGEN_USE_AMD\n"
    "extern pg_minimum_degree amd_2; /* from SuiteSparse: link with -lamd */\n"
    "#endif\n\n";

static const char amd_field[] = "\n#ifdef POLARGEN_USE_AMD\n"
                                "      .order_by_degree = amd_2,\n"
                                "#endif";

static const char *layouts_in_c(const spec *s) {
  static const char *const masks[] = {[LAYOUT_ANY] = "",
                                      [LAYOUT_DENSE] = "1 << PG_ROW_MAJOR | 1 << PG_COL_MAJOR",
                                      [LAYOUT_SPARSE] = "1 << PG_CSR | 1 << PG_CSC",
                                      [LAYOUT_OPERATOR] = "1 << PG_OPERATOR"};
  return s->layout == LAYOUT_ANY ? "" : pool_format("      .layouts = %s,\n", masks[s->layout]);
}

static const char *plan_in_c(const plan *chosen) {
  text out = {0};
  code c = {.out = &out};
  code_line(&c, "static void follow_plan(pg_stages *st, bool warm) {");
  for (const stage *each = chosen->stages; each < chosen->stages + chosen->count; each++) {
    code_comment(&c, "%s", each->reason);
    if (each->condition)
      code_line(&c, "if (%s)", each->condition);
    code_line(&c, "%s;", each->call);
  }
  code_unused(&c, 1, (const char *[]){"warm"},
              &(bool){strstr(strchr(out.chars, '\n'), "warm)") != NULL});
  code_line(&c, "}");
  return pool_take(&out);
}

static void print_model(text *out, const spec *s, const plan *chosen) {
  statement_size size = size_of_statement(*s->terms, s->intercept);
  text statement = {0}, converter = {0};
  if (!s->is_factored)
    fill_for_spec(&converter, s, "matrix.c.in", NULL, 0);
  bool may_order = chosen->traits & HAS_LINKED_SPARSE_FACTOR;
  print_statement(&statement, s);
  const slot slots[] = {
      {"matrix_converter", pool_take(&converter)},
      {"statement", pool_take(&statement)},
      {"plan", plan_in_c(chosen)},
      {"parts", parts_in_c(chosen->traits)},
      {"amd_declaration", may_order ? amd_declaration : ""},
      {"amd_field", may_order ? amd_field : ""},
      {"layouts", layouts_in_c(s)},
      {"intercept", s->intercept ? "true" : "false"},
      {"function_count", pool_format("%zu", size.functions)},
      {"map_count", pool_format("%zu", size.maps)},
  };
  print_kernels(out, s);
  fill_with_entries(out, s, "model.c.in", slots, COUNT_OF(slots));
}

static void print_default(text *out, const spec *s, const spec_input *input) {
  text_format(out, "  data.params.%s = ", input->name);
  if (isnan(input->fallback)) {
    text_add(out, "PG_NAN");
  } else if (isinf(input->fallback)) {
    text_add(out, input->fallback < 0 ? "-PG_INF" : "PG_INF");
  } else {
    text_add(out, s->is_float ? "PG_REAL(" : "");
    text_add_number(out, input->fallback);
    text_add(out, s->is_float ? ")" : "");
  }
  text_add(out, ";\n");
}

/* A complex number is laid out as its two parts. */
static void print_low_rank_interface(text *out, const spec *s, const char *defaults) {
  bool is_complex = s->has_complex_factors;
  const slot slots[] = {
      {"defaults", defaults},
      {"is_semidefinite", is_semidefinite(s) ? "true" : "false"},
      {"is_complex", is_complex ? "true" : "false"},
      {"factors_as_reals", is_complex ? "(const pg_real *)" : ""},
      {"as_factors", is_complex ? pool_format("(const %s_complex *)", s->name) : ""},
      {"as_measure", is_complex ? "(pg_factor_measure *)" : ""},
      {"as_adjoint", is_complex ? "(pg_factor_adjoint *)" : ""}};
  fill_c_for_spec(out, s, "low_rank.c.in", slots, COUNT_OF(slots));
}

static void print_interface(text *out, const spec *s) {
  text defaults = {0};
  if (s->multivariate)
    text_add(&defaults, "  data.responses = 1;\n");
  if (s->rows)
    text_format(&defaults, "  data.A.rows = %zu;\n", s->rows);
  if (s->cols)
    text_format(&defaults, "  data.A.cols = %zu;\n", s->cols);
  for (size_t i = 0; i < s->input_count; i++)
    if (s->inputs[i].kind == INPUT_NUMBER)
      print_default(&defaults, s, &s->inputs[i]);
  if (s->is_factored)
    print_low_rank_interface(out, s, text_string(&defaults));
  else
    fill_c_for_spec(out, s, "interface.c.in", &(slot){"defaults", text_string(&defaults)}, 1);
  text_free(&defaults);
}

static void print_linked_runtime(text *out, const spec *s, const char *includes) {
  char version[16];
  (void)snprintf(version, sizeof version, "%d", PG_RUNTIME_VERSION);
  const slot slots[] = {{"includes", includes}, {"runtime_version", version}};
  fill_for_spec(out, s, "linked.c.in", slots, COUNT_OF(slots));
}

static const char *limits_of(const spec *s) {
  statement_size size = size_of_statement(*s->terms, s->intercept);
  return pool_format("/* What this problem's statement holds. */\n"
                     "#define PG_MOST_TERMS %zu\n"
                     "#define PG_MOST_FUNCTIONS %zu\n"
                     "#define PG_MOST_MAPS %zu\n\n",
                     size.terms, size.functions, size.maps);
}

static void print_pasted_runtime(text *out, const spec *s, const char *includes, trait_set traits) {
  text pasted = {0}, system_includes = {0};
  text_add(&pasted, limits_of(s));
  paste_runtime(&pasted, &system_includes, includes, traits);
  avoid_public_names(&pasted, s, false);
  const slot slots[] = {
      {"libraries", s->needs_lapack ? needs_lapack : needs_libm},
      {"includes", text_string(&system_includes)},
      {"runtime", pasted.chars},
  };
  fill_for_spec(out, s, "standalone.c.in", slots, COUNT_OF(slots));
  text_free(&pasted);
  text_free(&system_includes);
}

/* The kernels and the interface. */
static void print_own_part(text *out, const spec *s, const plan *chosen) {
  text kernels = {0}, interface = {0};
  print_model(&kernels, s, chosen);
  avoid_public_names(&kernels, s, true);
  print_undefinitions(out, s);
  text_add(out, kernels.chars);
  print_interface(&interface, s);
  specialize(out, interface.chars, chosen->traits);
  text_free(&kernels);
  text_free(&interface);
}

/* Whether the code calls any function that the header defines. */
static bool uses_elementary(const char *own) {
  const char *header = embedded_file("runtime/polargen/base/elementary.h");
  for (const char *at = strstr(own, "pg_"); at; at = strstr(at + 1, "pg_")) {
    const char *name = pool_format("%.*s", (int)span_length(word_at(at)), at);
    if (strstr(header, pool_format("pg_real %s(", name)) ||
        strstr(header, pool_format("#define %s", name)))
      return true;
  }
  return false;
}

static void print_includes(text *out, const spec *s, const plan *chosen, const char *own) {
  if (uses_elementary(own))
    text_add(out, "#include \"polargen/base/elementary.h\"\n");
  print_kernel_includes(out, s);
  if (is_widened(s))
    text_add(out, "#include \"polargen/linear/widened.h\"\n");
  for (const stage *each = chosen->stages; each < chosen->stages + chosen->count; each++) {
    const char *line = pool_format("#include \"polargen/plan/%s.h\"\n", each->module);
    text_add(out, strstr(out->chars, line) ? "" : line);
  }
  const char *calls = chosen->traits & HAS_SYSTEM ? "range" : "solver";
  text_format(out, "#include \"polargen/%s.h\"\n", s->is_factored ? "low_rank/solver" : calls);
}

void print_solver_source(text *out, const spec *s, bool standalone) {
  plan chosen = plan_of(s);
  if (standalone && !(chosen.traits & HAS_SPARSE_FACTOR))
    chosen.traits &= ~(trait_set)HAS_LINKED_SPARSE_FACTOR;
  text own = {0}, includes = {0}, runtime = {0};
  print_own_part(&own, s, &chosen);
  print_includes(&includes, s, &chosen, own.chars);
  if (standalone || s->is_float)
    print_pasted_runtime(&runtime, s, includes.chars, chosen.traits);
  else
    print_linked_runtime(&runtime, s, includes.chars);
  const slot slots[] = {{"runtime", runtime.chars}, {"kernels_and_interface", own.chars}};
  fill_for_spec(out, s, "solver.c.in", slots, COUNT_OF(slots));
  text_free(&own);
  text_free(&includes);
  text_free(&runtime);
}
