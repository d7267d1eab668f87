/* The constants of a spec, as C arrays. */
#include "emit/kernels/families.h"

#include <string.h>

enum { ROW_WIDTH = 98 };

bool any_has_param(const expr *entries, size_t count) {
  bool found = false;
  for (size_t k = 0; k < count; k++)
    found |= entries[k]->has_param;
  return found;
}

void print_table(code *c, const char *type, const char *name, const expr *entries, size_t count) {
  code_line(c, "static const %s %s[%zu] = {", type, name, count);
  text row = {0};
  for (size_t k = 0; k < count; k++) {
    double value = entries[k]->number;
    const char *item = strcmp(type, "int") ? code_number(c, value) : pool_format("%.0f", value);
    if (row.length + strlen(item) + 2 > ROW_WIDTH)
      code_line(c, "%s", pool_take(&row));
    text_format(&row, "%s%s,", row.length ? " " : "", item);
  }
  code_line(c, "%s", pool_take(&row));
  code_line(c, "};");
  code_blank(c);
}

void print_assignments(code *c, const char *array, const expr *entries, size_t count, bool all) {
  for (size_t k = 0; k < count; k++)
    if (entries[k]->has_param || (all && !ex_is(entries[k], 0)))
      code_line(c, "%s[%zu] = %s;", array, k, code_expr(c, entries[k]));
}
