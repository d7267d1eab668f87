#include "emit/emit.h"

#include "base/memory.h"
#include "base/pool.h"
#include "emit/fill.h"
#include "emit/kernels.h"

#include <math.h>
#include <stdlib.h>

/* "a row", "a column", or the like in more words. */
static const char *unit_of(extent e) {
  if (e.matrix || !is_whole_side(e))
    return pool_format("for each of %s", extent_in_words(e));
  return e.of_rows ? "a row" : "a column";
}

static void print_param(text *out, const spec *s, const spec_input *input) {
  const char *unit = input->kind == INPUT_NUMBER ? NULL : unit_of(input->length);
  const char *each = s->multivariate ? ", for each response" : "";
  if (input->kind == INPUT_VECTOR) {
    text_format(out, "  const %s_%s *%s; /* one entry %s%s */\n", s->name,
                input->is_complex ? "complex" : "real", input->name, unit, each);
  } else if (input->kind == INPUT_LABELS) {
    text_format(out, "  const int *%s; /* one label of a group %s%s */\n", input->name, unit, each);
  } else if (input->kind == INPUT_MATRIX) {
    text_format(out, "  %s_matrix %s; /* one column for each of %s */\n", s->name, input->name,
                extent_in_words(input->length));
  } else if (isnan(input->fallback)) {
    text_format(out, "  %s_real %s; /* has no default */\n", s->name, input->name);
  } else {
    text_format(out, "  %s_real %s; /* ", s->name, input->name);
    text_add_number(out, input->fallback);
    text_add(out, " by default */\n");
  }
}

static void print_params(text *out, const spec *s) {
  for (size_t i = 0; i < s->input_count; i++)
    print_param(out, s, &s->inputs[i]);
  if (s->input_count == 0)
    text_add(out, "  char unused; /* the spec has no params */\n");
}

/* The runtime's structures are measured on this machine, in words. A word on a target is the larger
 * of a pointer and a number, and the few fields that do not shrink with it get these bytes. */
enum { FIXED_BYTES = 256 };

static void print_work_size(text *out, const spec *s, const char *capitals) {
  pg_needs needs = kernel_work_needs(s);
  const char *real = s->is_float ? "float" : "double";
  text_add(out, "\n/* Bytes of workspace that are enough, at the default working_set_limit. */\n");
  text_format(
      out,
      "#define %s_WORK_SIZE \\\n  (%d + %zu * %s + \\\n   %zu * sizeof(%s) + %zu * sizeof(int))\n",
      capitals, FIXED_BYTES, needs.bytes / sizeof(void *),
      s->is_float ? "(sizeof(void *) > 4 ? sizeof(void *) : 4)" : "sizeof(double)", needs.reals,
      real, needs.ints);
}

static void print_sizes(text *out, const spec *s) {
  char *capitals = capital_name(s);
  if (s->rows || s->cols)
    text_add(out, "\n/* The spec fixes the size of A. */\n");
  if (s->rows)
    text_format(out, "#define %s_ROWS %zu\n", capitals, s->rows);
  if (s->cols)
    text_format(out, "#define %s_COLS %zu\n", capitals, s->cols);
  if (has_fixed_workspace(s))
    print_work_size(out, s, capitals);
  free(capitals);
}

static const char *complex_type(const spec *s) {
  text out = {0};
  if (s->is_complex || s->has_complex_factors)
    fill_for_spec(&out, s, "complex.h.in", NULL, 0);
  return pool_take(&out);
}

void print_solver_header(text *out, const spec *s) {
  text summary = {0}, sizes = {0}, params = {0};
  print_indented_summary(&summary, s, " * ");
  print_sizes(&sizes, s);
  print_params(&params, s);
  const slot slots[] = {
      {"summary", text_string(&summary)},
      {"sizes", text_string(&sizes)},
      {"params", text_string(&params)},
      {"complex_type", complex_type(s)},
      {"linking", s->needs_lapack ? " *\n * This solver needs CBLAS and LAPACKE." : ""},
  };
  fill_with_entries(out, s, s->is_factored ? "low_rank.h.in" : "solver.h.in", slots,
                    COUNT_OF(slots));
  text_free(&summary);
  text_free(&sizes);
  text_free(&params);
}
