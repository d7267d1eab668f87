#include "emit/fill.h"

#include "base/embedded.h"
#include "base/memory.h"
#include "base/pool.h"
#include "derive/derive.h"
#include "emit/layout.h"
#include "emit/lines.h"
#include "emit/specialize.h"

#include <ctype.h>
#include <stdlib.h>
#include <string.h>

char *capital_name(const spec *s) {
  char *name = copy_string(s->name);
  for (char *c = name; *c; c++)
    *c = (char)toupper((unsigned char)*c);
  return name;
}

void fill_for_spec(text *out, const spec *s, const char *file, const slot *slots, size_t count) {
  char *capitals = capital_name(s);
  const slot common[] = {
      {"name", s->name},
      {"NAME", capitals},
      {"real", s->is_float ? "float" : "double"},
      {"scalar", pool_format(s->is_complex ? "%s_complex" : "%s_real", s->name)},
      {"factor_scalar", pool_format(s->has_complex_factors ? "%s_complex" : "%s_real", s->name)},
      {"adjoint", s->is_complex ? "adjoint_times" : "transposed_times"},
      {"as_reals", s->is_complex ? "(const pg_real *)" : ""},
      {"as_own_reals", s->is_complex ? "(pg_real *)" : ""},
      {"as_scalars", s->is_complex ? pool_format("(const %s_complex *)", s->name) : ""},
      {"version", POLARGEN_VERSION},
      {"notice", GENERATED_MARK " " POLARGEN_VERSION ". To change it, edit the spec."},
  };
  slot *all = allocate(COUNT_OF(common) + count, sizeof *all);
  memcpy(all, common, sizeof common);
  for (size_t i = 0; i < count; i++)
    all[COUNT_OF(common) + i] = slots[i];
  text path = {0};
  text_format(&path, "templates/%s", file);
  fill_template(out, embedded_file(path.chars), all, COUNT_OF(common) + count);
  text_free(&path);
  free(all);
  free(capitals);
}

void fill_with_entries(text *out, const spec *s, const char *file, const slot *slots,
                       size_t count) {
  text filled = {0}, chosen = {0};
  fill_for_spec(&filled, s, file, slots, count);
  specialize(&chosen, text_string(&filled), traits_of_entries(s));
  lay_out(out, text_string(&chosen));
  text_free(&filled);
  text_free(&chosen);
}

void fill_c_for_spec(text *out, const spec *s, const char *file, const slot *slots, size_t count) {
  text filled = {0};
  fill_for_spec(&filled, s, file, slots, count);
  lay_out(out, text_string(&filled));
  text_free(&filled);
}

void print_indented_summary(text *out, const spec *s, const char *margin) {
  text summary = {0};
  print_summary(&summary, s, FORMAT_ASCII);
  for (span line = line_at(text_string(&summary)); *line.start; line = line_at(line.end)) {
    text_format(out, "%s%.*s", margin, (int)strcspn(line.start, "\n"), line.start);
    while (out->length > 0 && out->chars[out->length - 1] == ' ')
      out->chars[--out->length] = '\0';
    text_add(out, "\n");
  }
  text_free(&summary);
}
