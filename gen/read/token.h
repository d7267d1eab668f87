/* Cuts words and counts out of a file's text, and makes them fit to be shown. */
#ifndef GEN_READ_TOKEN_H
#define GEN_READ_TOKEN_H

#include "base/span.h"

static inline bool is_blank(char c) {
  return c == ' ' || c == '\t';
}

static inline bool is_digit(char c) {
  return c >= '0' && c <= '9';
}

bool span_is_any_case(span s, const char *string);

/* Whether s starts with the prefix, which is then removed. */
bool span_skip(span *s, const char *prefix);

/* Without the white space at either end, be it ASCII or not. */
span span_trimmed(span s);

/* Removes the next run of anything but blanks, and returns it. It is empty at the end. */
span next_word(span *s);

/* Reads digits, and nothing else. A count that overflows is SIZE_MAX. */
bool parse_count(span s, size_t *count);

/* The start of a span, fit to be shown in a message. */
typedef struct excerpt {
  char chars[64];
} excerpt;

excerpt excerpt_of(span s);

/* A copy for the caller to free, with one space for each run of spaces and control characters. */
char *printable_copy(span s);

#endif
