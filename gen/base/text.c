#include "base/text.h"

#include "base/memory.h"

#include <float.h>
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

static char *extend(text *t, size_t count) {
  if (t->length + count >= t->capacity) {
    t->capacity = 2 * (t->length + count) + 64;
    t->chars = reallocate(t->chars, t->capacity, 1);
  }
  char *start = t->chars + t->length;
  t->length += count;
  t->chars[t->length] = '\0';
  return start;
}

void text_add(text *t, const char *string) {
  text_add_bytes(t, string, strlen(string));
}

void text_add_bytes(text *t, const char *bytes, size_t count) {
  if (count > 0)
    memcpy(extend(t, count), bytes, count);
}

void text_format(text *t, const char *format, ...) {
  va_list arguments;
  va_start(arguments, format);
  text_vformat(t, format, arguments);
  va_end(arguments);
}

void text_vformat(text *t, const char *format, va_list arguments) {
  va_list copy;
  va_copy(copy, arguments);
  int count = vsnprintf(NULL, 0, format, copy);
  va_end(copy);
  if (count > 0)
    (void)vsnprintf(extend(t, (size_t)count), (size_t)count + 1, format, arguments);
}

void text_add_number(text *t, double value) {
  char digits[32];
  /* %g drops trailing zeros, so only a subnormal number has a shorter form than DBL_DIG gives. */
  for (int count = fabs(value) < DBL_MIN ? 1 : DBL_DIG; count <= DBL_DECIMAL_DIG; count++) {
    (void)snprintf(digits, sizeof digits, "%.*g", count, value);
    if (count == DBL_DECIMAL_DIG || strtod(digits, NULL) == value)
      break;
  }
  text_add(t, digits);
}

const char *text_string(const text *t) {
  return t->chars ? t->chars : "";
}

void text_free(text *t) {
  free(t->chars);
  *t = (text){0};
}
