#include "emit/python.h"

#include "base/embedded.h"
#include "base/memory.h"
#include "base/pool.h"
#include "emit/fill.h"
#include "function/terms.h"

#include <math.h>
#include <string.h>

/* Python's keywords, and the modules that the package and its build import. */
static const char taken_by_python[] =
    " False None True and as assert async await break class continue def del elif else except"
    " finally for from global if import in is lambda nonlocal not or pass raise return try while"
    " with yield abc operator collections contextlib ctypes dataclasses importlib math numpy os "
    "pathlib pip"
    " scipy setuptools shlex signal subprocess sys threading types typing ";

static const char taken_by_solver[] = " self A b sigma working_set_limit ";

static bool is_listed(const char *word, const char *list) {
  text padded = {0};
  text_format(&padded, " %s ", word);
  bool found = strstr(list, padded.chars) != NULL;
  text_free(&padded);
  return found;
}

bool suits_python_solver(const spec *s, failure *why) {
  for (size_t i = 0; i < s->input_count; i++)
    if (is_listed(s->inputs[i].name, taken_by_solver))
      return failed(why, "%s: the Python package has its own argument \"%s\"; rename the param",
                    s->files[0], s->inputs[i].name);
  return true;
}

bool suits_python(const spec *s, failure *why) {
  if (is_listed(s->name, taken_by_python) || s->name[strlen(s->name) - 1] == '_')
    return failed(why, "%s: \"%s\" cannot name a Python package; change the problem's name",
                  s->files[0], s->name);
  return suits_python_solver(s, why);
}

/* A param that has the name of one of the newer keywords keeps it, and the keyword gives way. */
static const char *free_keyword(const spec *s, const char *wanted) {
  for (size_t i = 0; i < s->input_count; i++)
    if (strcmp(s->inputs[i].name, wanted) == 0)
      return free_keyword(s, pool_format("%s_", wanted));
  return wanted;
}

static const char *default_of(const spec_input *input) {
  if (input->kind != INPUT_NUMBER || isnan(input->fallback))
    return NULL;
  if (isinf(input->fallback))
    return input->fallback < 0 ? "float(\"-inf\")" : "float(\"inf\")";
  text digits = {0};
  text_add_number(&digits, input->fallback);
  return pool_take(&digits);
}

static void print_field(text *out, const spec_input *input) {
  static const char *const kinds[] = {[INPUT_NUMBER] = "number",
                                      [INPUT_VECTOR] = "vector",
                                      [INPUT_LABELS] = "labels",
                                      [INPUT_MATRIX] = "matrix"};
  extent length = input->length;
  text_format(out, "    Input(\"%s\", \"%s\"", input->name, kinds[input->kind]);
  if (input->kind != INPUT_NUMBER)
    text_format(out, ", \"%s\", %d", length.matrix ? length.matrix : "A", length.of_rows ? 0 : 1);
  if (input->kind != INPUT_NUMBER && !is_whole_side(length))
    text_format(out, ", %zu, %zu", length.times, length.less);
  if (default_of(input))
    text_format(out, ", default=%s", default_of(input));
  text_add(out, input->is_complex ? ", is_complex=True),\n" : "),\n");
}

void print_python_spec(text *out, const spec *s) {
  text fields = {0};
  for (const spec_input *input = s->inputs; input < s->inputs + s->input_count; input++)
    print_field(&fields, input);
  const slot slots[] = {
      {"fields", pool_take(&fields)},
      {"has_subject_to", has_subject_to(*s->terms) ? "True" : "False"},
      {"is_complex", s->is_complex ? "True" : "False"},
      {"is_factored", s->is_factored ? "True" : "False"},
      {"has_complex_factors", s->has_complex_factors ? "True" : "False"},
      {"multivariate", s->multivariate ? "True" : "False"},
  };
  fill_for_spec(out, s, "python/_spec.py.in", slots, COUNT_OF(slots));
}

static const char *type_of(const spec_input *input) {
  if (input->kind == INPUT_MATRIX)
    return "Matrix";
  return input->kind == INPUT_NUMBER ? "float" : "ArrayLike";
}

static void print_argument(text *out, const spec_input *input) {
  text_format(out, "        %s: %s", input->name, type_of(input));
  if (default_of(input))
    text_format(out, " = %s", default_of(input));
  text_add(out, ",\n");
}

enum { SUMMARY, ARGUMENTS, CHANGES, VALUES, PART_COUNT };

static void print_parts(text *parts, const spec *s) {
  print_indented_summary(&parts[SUMMARY], s, "");
  for (const spec_input *input = s->inputs; input < s->inputs + s->input_count; input++) {
    print_argument(&parts[ARGUMENTS], input);
    text_format(&parts[CHANGES], "        %s: %s | None = None,\n", input->name, type_of(input));
    text_format(&parts[VALUES], "                \"%s\": %s,\n", input->name, input->name);
  }
}

static void add_shared_modules(outputs *all, const spec *s) {
  static const char *const modules[] = {"_arrays.py",  "_native.py", "_params.py",
                                        "_results.py", "_solver.py", "_measurements.py",
                                        "_low_rank.py"};
  enum { FOR_FACTORS = 2 }; /* the last of those */
  for (size_t i = 0; i < COUNT_OF(modules) - (s->is_factored ? 0 : FOR_FACTORS); i++) {
    const char *code = embedded_file(pool_format("gen/python/polargen/_shared/%s", modules[i]));
    fill_for_spec(add_output(all, "python/%s/%s", s->name, modules[i]), s, "python/shared.py.in",
                  &(slot){"code", code}, 1);
  }
}

static void add_files(outputs *all, const spec *s, const slot *slots, size_t count) {
  static const char *const modules[] = {"_precision.py", "py.typed"};
  fill_for_spec(add_output(all, "pyproject.toml"), s, "python/pyproject.toml.in", slots, count);
  fill_for_spec(add_output(all, "setup.py"), s, "python/setup.py.in", slots, count);
  fill_for_spec(add_output(all, "python/%s/__init__.py", s->name), s,
                s->is_factored ? "python/low_rank.py.in" : "python/__init__.py.in", slots, count);
  for (size_t i = 0; i < COUNT_OF(modules); i++)
    fill_for_spec(add_output(all, "python/%s/%s", s->name, modules[i]), s,
                  pool_format("python/%s.in", modules[i]), slots, count);
  print_python_spec(add_output(all, "python/%s/_spec.py", s->name), s);
  add_shared_modules(all, s);
}

void add_python_package(outputs *all, const spec *s) {
  text parts[PART_COUNT] = {0};
  print_parts(parts, s);
  const slot slots[] = {
      {"summary", text_string(&parts[SUMMARY])},
      {"arguments", text_string(&parts[ARGUMENTS])},
      {"changes", text_string(&parts[CHANGES])},
      {"values", text_string(&parts[VALUES])},
      {"penalty_weight", free_keyword(s, "penalty_weight")},
      {"budget", free_keyword(s, "budget")},
      {"rank_limit", free_keyword(s, "rank_limit")},
      {"bindings", s->is_factored ? "_low_rank.py" : "_native.py"},
      {"tol", s->is_float ? "1e-3" : "1e-6"},
      {"dtype", s->is_float ? "float32" : "float64"},
      {"needs_lapack", s->needs_lapack ? "True" : "False"},
  };
  add_files(all, s, slots, COUNT_OF(slots));
  for (size_t i = 0; i < PART_COUNT; i++)
    text_free(&parts[i]);
}
