#include "expr/notation.h"

#include <ctype.h>
#include <string.h>

expr slot_of(expr operation, char letter) {
  const char *slots = operation->notation->slots;
  return operation->args[strchr(slots, letter) - slots];
}

/* `at` is just past a #. Returns the length of the slot. */
static size_t add_slot(text *out, const char *at, expr operation, argument_writer *write) {
  if (*at == '(' || *at == '[') {
    text_add(out, write(slot_of(operation, at[1]), BINDS_AS_SERIES, *at == '('));
    return strlen("(x)");
  }
  char letter = (char)tolower((unsigned char)*at);
  text_add(out,
           write(slot_of(operation, letter), letter == *at ? BINDS_AS_SUM : BINDS_AS_ONE, false));
  return 1;
}

const char *fill_pattern(const char *pattern, expr operation, argument_writer *write) {
  text out = {0};
  for (const char *at = pattern; *at; at++) {
    if (*at == '#')
      at += add_slot(&out, at + 1, operation, write);
    else
      text_add_bytes(&out, at, 1);
  }
  return pool_take(&out);
}
