#include "emit/emit.h"

#include "emit/fill.h"
#include "emit/outputs.h"
#include "emit/python.h"

#include <string.h>

static void add_make_path(text *out, const char *path) {
  for (; *path; path++) {
    if (strchr(" \t#$", *path))
      text_add(out, *path == '$' ? "$" : "\\");
    text_add_bytes(out, path, 1);
  }
}

/* Each file that the spec requires gets an empty rule, so that removing it does not stop make. */
static void print_rules(text *out, const spec *s, const output *targets, size_t count) {
  for (size_t i = 0; i < count; i++) {
    text_add(out, i > 0 ? " " : "");
    add_make_path(out, targets[i].path.chars);
  }
  text_add(out, ":");
  for (size_t i = s->is_ready ? 1 : 0; i < s->file_count; i++) {
    text_add(out, " ");
    add_make_path(out, s->files[i]);
  }
  text_add(out, "\n");
  for (size_t i = 1; i < s->file_count; i++) {
    add_make_path(out, s->files[i]);
    text_add(out, ":\n");
  }
}

static void add_depfile(outputs *all, const spec *s, const char *path) {
  all->folder = "";
  text *contents = add_output(all, "%s", path);
  text_add(contents, "# " GENERATED_MARK ".\n");
  print_rules(contents, s, all->files, all->count - 1);
}

emit_outcome emit_solver(const spec *s, const emit_options *options, text *log, failure *why) {
  if (options->python && !suits_python(s, why))
    return EMIT_FAILED;
  outputs all = {.folder = options->folder};
  print_solver_header(add_output(&all, "%s.h", s->name), s);
  print_solver_source(add_output(&all, "%s.c", s->name), s, options->standalone || options->python);
  if (options->python)
    add_python_package(&all, s);
  if (options->depfile && !options->check)
    add_depfile(&all, s, options->depfile);
  emit_outcome outcome =
      options->check ? check_outputs(&all, log, why) : write_outputs(&all, log, why);
  free_outputs(&all);
  return outcome;
}
