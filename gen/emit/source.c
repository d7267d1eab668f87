#include "emit/emit.h"

#include "base/memory.h"
#include "emit/clashes.h"
#include "emit/fill.h"
#include "emit/kernels.h"
#include "emit/paste.h"
#include "emit/prune.h"
#include "emit/scan.h"
#include "function/terms.h"

#include <math.h>
#include <stdio.h>

static const char needs_libm[] = " * It links with libm alone. Define POLARGEN_USE_BLAS to use "
                                 "CBLAS and LAPACKE instead of the\n"
                                 " * portable linear algebra. */\n";

static const char needs_lapack[] =
    " * Its spectral gauge needs CBLAS and LAPACKE: link with -llapacke -lopenblas -lm, say. */\n"
    "#ifndef POLARGEN_USE_BLAS\n"
    "#define POLARGEN_USE_BLAS\n"
    "#endif\n";

static void print_model(text *out, const spec *s) {
  statement_size size = size_of_statement(*s->terms, s->intercept);
  text statement = {0};
  print_statement(&statement, s);
  const slot slots[] = {
      {"statement", pool_take(&statement)},
      {"intercept", s->intercept ? "true" : "false"},
      {"function_count", pool_format("%zu", size.functions)},
      {"map_count", pool_format("%zu", size.maps)},
  };
  print_kernels(out, s);
  fill_c_for_spec(out, s, "model.c.in", slots, COUNT_OF(slots));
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

static void print_interface(text *out, const spec *s) {
  text defaults = {0};
  if (s->rows)
    text_format(&defaults, "  data.A.rows = %zu;\n", s->rows);
  if (s->cols)
    text_format(&defaults, "  data.A.cols = %zu;\n", s->cols);
  for (size_t i = 0; i < s->input_count; i++)
    if (s->inputs[i].kind == INPUT_NUMBER)
      print_default(&defaults, s, &s->inputs[i]);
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

/* `user` is the rest of the file. */
static void print_pasted_runtime(text *out, const spec *s, const char *includes,
                                 const char *public_names, const char *user) {
  text pasted = {0}, system_includes = {0}, needed = {0};
  paste_runtime(&pasted, &system_includes, includes, s->is_float);
  rename_word(&pasted, "PG_USE_BLAS", "POLARGEN_USE_BLAS");
  avoid_in_runtime(&pasted, public_names);
  prune(&needed, text_string(&pasted), user);
  const slot slots[] = {
      {"libraries", s->needs_lapack ? needs_lapack : needs_libm},
      {"includes", text_string(&system_includes)},
      {"runtime", pool_format("%s%s", limits_of(s), text_string(&needed))},
  };
  fill_for_spec(out, s, "standalone.c.in", slots, COUNT_OF(slots));
  text_free(&pasted);
  text_free(&system_includes);
  text_free(&needed);
}

/* The kernels and the interface. */
static void print_own_part(text *out, const spec *s, const char *public_names) {
  text kernels = {0};
  print_model(&kernels, s);
  avoid_in_kernels(&kernels, public_names, s);
  print_undefinitions(out, s);
  text_add(out, kernels.chars);
  text_free(&kernels);
  print_interface(out, s);
}

void print_solver_source(text *out, const spec *s, bool standalone) {
  text public_names = {0}, own = {0}, includes = {0}, runtime = {0};
  print_public_names(&public_names, s);
  print_own_part(&own, s, public_names.chars);
  print_kernel_includes(&includes, s);
  text_add(&includes, "#include \"polargen/solver.h\"\n");
  if (standalone || s->is_float)
    print_pasted_runtime(&runtime, s, includes.chars, public_names.chars, own.chars);
  else
    print_linked_runtime(&runtime, s, includes.chars);
  const slot slots[] = {{"runtime", runtime.chars}, {"kernels_and_interface", own.chars}};
  fill_for_spec(out, s, "solver.c.in", slots, COUNT_OF(slots));
  text_free(&public_names);
  text_free(&own);
  text_free(&includes);
  text_free(&runtime);
}
