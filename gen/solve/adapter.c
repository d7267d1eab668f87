#include "solve/adapter.h"

#include "base/embedded.h"
#include "base/memory.h"
#include "base/template.h"
#include "emit/emit.h"
#include "read/token.h"

#include <string.h>

typedef struct paster {
  text *out;
  const char *own_header;
  text pasted; /* the paths so far, one a line */
} paster;

static void paste(paster *p, const char *source);

/* `name` is what follows the opening quote of an #include. */
static void paste_header(paster *p, span name) {
  text path = {0};
  text_format(&path, "runtime/%.*s", (int)strcspn(name.start, "\"\n"), name.start);
  const char *contents = embedded_file(path.chars);
  text_add(&path, "\n");
  if (!strstr(text_string(&p->pasted), path.chars)) {
    text_add(&p->pasted, path.chars);
    paste(p, contents ? contents : p->own_header);
  }
  text_free(&path);
}

static void paste(paster *p, const char *source) {
  while (*source) {
    span line = {source, source + strcspn(source, "\n")};
    source = line.end + (*line.end != '\0');
    if (span_skip(&line, "#include \""))
      paste_header(p, line);
    else
      text_add_bytes(p->out, line.start, (size_t)(source - line.start));
  }
}

static void print_assignment(text *out, const spec_input *input, size_t k) {
  if (input->kind == INPUT_MATRIX)
    text_format(out, "  params->%s = pg_adapter_matrix(arrays[%zu]);\n", input->name, k);
  else
    text_format(out, "  params->%s = %s[%zu];\n", input->name,
                input->kind == INPUT_NUMBER ? "numbers" : "arrays", k);
}

static void print_adapter(text *out, const spec *s) {
  text assignments = {0};
  for (size_t k = 0; k < s->input_count; k++)
    print_assignment(&assignments, &s->inputs[k], k);
  slot slots[] = {{"name", s->name},
                  {"is_factored", s->is_factored ? "1" : "0"},
                  {"assignments", text_string(&assignments)},
                  {"realness", s->is_complex ? ".is_real = !read->is_complex,\n" : ""}};
  fill_template(out, embedded_file("gen/solve/adapter.c.in"), slots, COUNT_OF(slots));
  text_free(&assignments);
}

void print_adapted_source(text *out, const spec *s) {
  spec in_double = *s;
  in_double.is_float = false;
  text header = {0}, source = {0};
  print_solver_header(&header, &in_double);
  print_solver_source(&source, &in_double, false);
  paster p = {.out = out, .own_header = text_string(&header)};
  paste(&p, text_string(&source));
  print_adapter(out, s);
  text_free(&p.pasted);
  text_free(&header);
  text_free(&source);
}
