#include "derive/page.h"

#include "expr/tex.h"

#include <string.h>

void add_line(lines *l, const char *format, ...) {
  va_list arguments;
  va_start(arguments, format);
  l->at = pool_grow(l->at, l->count, sizeof format);
  l->at[l->count++] = pool_vformat(format, arguments);
  va_end(arguments);
}

const char *joined(lines l, const char *separator) {
  text out = {0};
  for (size_t k = 0; k < l.count; k++)
    text_format(&out, "%s%s", k ? separator : "", l.at[k]);
  return pool_take(&out);
}

const char *listed(lines l) {
  if (l.count < 2)
    return joined(l, "");
  return pool_format("%s and %s", joined((lines){l.at, l.count - 1}, ", "), l.at[l.count - 1]);
}

void put_equation(page *out, expr name, const char *value) {
  put_formula(&out->doc, "%s = %s", tex(name), value);
}

bool has_line(lines l, const char *line) {
  for (size_t k = 0; k < l.count; k++)
    if (strcmp(l.at[k], line) == 0)
      return true;
  return false;
}

static void explain(page *out, expr e) {
  const char *gloss = e->notation ? e->notation->gloss : NULL;
  if (gloss && !has_line(out->explained, pattern_in_tex(gloss, e)))
    add_line(&out->explained, "%s", pattern_in_tex(gloss, e));
  for (size_t k = 0; k < e->count; k++)
    explain(out, e->args[k]);
}

void put_glosses(page *out, const program *p) {
  size_t before = out->explained.count;
  expr_list all = expressions_of(p);
  for (size_t k = 0; k < all.count; k++)
    explain(out, all.at[k]);
  if (out->explained.count > before)
    put_prose(&out->doc, "%s",
              joined((lines){out->explained.at + before, out->explained.count - before}, " "));
}

void put_program(page *out, const program *p) {
  put_formula(&out->doc, "%s", program_in_tex(p, false));
  put_glosses(out, p);
}
