/* A string that grows. `text t = {0}` is an empty one. */
#ifndef GEN_BASE_TEXT_H
#define GEN_BASE_TEXT_H

#include <stdarg.h>
#include <stddef.h>

typedef struct text {
  char *chars; /* ends in a NUL; NULL until something is added */
  size_t length, capacity;
} text;

void text_add(text *t, const char *string);
void text_add_bytes(text *t, const char *bytes, size_t count);
void text_format(text *t, const char *format, ...) __attribute__((format(printf, 2, 3)));
void text_vformat(text *t, const char *format, va_list arguments)
    __attribute__((format(printf, 2, 0)));

/* The shortest decimal that reads back as this finite value. */
void text_add_number(text *t, double value);

/* The contents, never NULL. */
const char *text_string(const text *t);

/* Leaves the text empty. */
void text_free(text *t);

#endif
