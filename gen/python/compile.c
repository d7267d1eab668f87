/* The program through which the polargen module compiles a spec. It is no interface of its own.
 *
 *     polargen-compile SPEC PREFACE RUNTIME
 *
 * PREFACE is Lua to run before the spec, and RUNTIME is the shared library of the runtime. It
 * prints these, each with a NUL after it: the path of the solver in the cache, the text of
 * _spec.py, the call that makes a _compile.Model, and the files of the spec. */
#include "base/pool.h"
#include "derive/python.h"
#include "emit/python.h"
#include "function/terms.h"
#include "solve/cache.h"

#include <stdio.h>
#include <string.h>

enum { SPEC = 1, PREFACE, RUNTIME, WORD_COUNT };

/* As _compile.py knows them. */
enum { DONE, BAD_SPEC = 2, NO_CACHE, NO_COMPILER };

static const char *with_data(const spec *s, expr e) {
  for (const spec_input *input = s->inputs; input < s->inputs + s->input_count; input++)
    e = ex_replace(e, ex_param(input->name), ex_param(pool_format("data[\"%s\"]", input->name)));
  return python(ex_replace(e, SLOPE, ex_param("mean")));
}

/* The fit of a Bregman divergence is phi' of the mean. */
static void print_link(text *out, const spec *s, const curve *phi) {
  text_format(out, "link='%s', ", with_data(s, phi->first));
  text_format(out, "means='%s, %s', ", with_data(s, phi->domain.lo), with_data(s, phi->domain.hi));
}

static void print_model(text *out, const spec *s) {
  const composite *g = misfit_of(*s->terms)->f;
  text_add(out, "Model(");
  if (g->kind == AN_ATOM && is_bregman(&g->h))
    print_link(out, s, &g->h.smooth->dual);
  if (g->kind == AN_ATOM && g->map.count == 0 && strcmp(name_of_atom(g), "norm2") == 0)
    text_add(out, "is_norm2=True, ");
  if (s->offset)
    text_format(out, "offset=\"%s\", ", s->offset);
  text_add(out, "per_row=[");
  for (const spec_input *input = s->inputs; input < s->inputs + s->input_count; input++)
    if (input->per_row)
      text_format(out, "\"%s\", ", input->name);
  text_add(out, "])");
}

static void end_field(text *out) {
  text_add_bytes(out, "", 1);
}

static void print_description(text *out, const spec *s) {
  print_python_spec(out, s);
  end_field(out);
  print_model(out, s);
  end_field(out);
  for (size_t k = 0; k < s->file_count; k++) {
    text_add(out, s->files[k]);
    end_field(out);
  }
}

static int compile(const spec *s, const char *runtime, text *out, failure *why) {
  if (!suits_python_solver(s, why))
    return BAD_SPEC;
  build_outcome outcome = cache_solver(s, runtime, out, why);
  if (outcome != BUILT)
    return outcome == BAD_FOLDER ? NO_CACHE : NO_COMPILER;
  end_field(out);
  print_description(out, s);
  return DONE;
}

int main(int count, char **words) {
  failure why = {"usage: polargen-compile SPEC PREFACE RUNTIME"};
  text out = {0};
  spec *s = count == WORD_COUNT ? spec_load_after(words[PREFACE], words[SPEC], &why) : NULL;
  int status = s ? compile(s, words[RUNTIME], &out, &why) : BAD_SPEC;
  if (status == DONE)
    (void)fwrite(out.chars, 1, out.length, stdout);
  else
    (void)fputs(why.message, stderr);
  text_free(&out);
  spec_free(s);
  return status;
}
