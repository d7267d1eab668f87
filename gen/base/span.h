/* A part of a longer string, with no NUL at its end. */
#ifndef GEN_BASE_SPAN_H
#define GEN_BASE_SPAN_H

#include "base/text.h"

#include <stdbool.h>
#include <string.h>

typedef struct span {
  const char *start, *end;
} span;

static inline span span_of(const char *string) {
  return (span){string, string + strlen(string)};
}

static inline size_t span_length(span s) {
  return (size_t)(s.end - s.start);
}

static inline bool spans_equal(span a, span b) {
  size_t length = span_length(a);
  return length == span_length(b) && (length == 0 || memcmp(a.start, b.start, length) == 0);
}

static inline bool span_is(span s, const char *string) {
  return spans_equal(s, span_of(string));
}

static inline void text_add_span(text *out, span s) {
  text_add_bytes(out, s.start, span_length(s));
}

#endif
