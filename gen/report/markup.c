#include "report/markup.h"

#include <string.h>

void add_escaped(text *out, const char *string) {
  while (*string) {
    size_t plain = strcspn(string, "&<>\"'");
    text_add_bytes(out, string, plain);
    string += plain;
    if (*string)
      text_format(out, "&#%d;", *string++);
  }
}

void add_escaped_column(text *out, const dataset *matrix, size_t col) {
  text name = {0};
  add_column_name(&name, matrix, col);
  add_escaped(out, text_string(&name));
  text_free(&name);
}
