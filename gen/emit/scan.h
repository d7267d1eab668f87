/* Just enough of C's syntax to paste and lay out code that this project wrote. */
#ifndef GEN_EMIT_SCAN_H
#define GEN_EMIT_SCAN_H

#include "base/text.h"

#include <stdbool.h>

/* A part of a longer string. */
typedef struct span {
  const char *start, *end;
} span;

size_t span_length(span s);
bool span_is(span s, const char *string);
bool spans_equal(span a, span b);
void text_add_span(text *out, span s);

bool starts_with(const char *string, const char *prefix);

/* The line that starts here, with its newline. */
span line_at(const char *at);

/* The word, number, comment, literal or single other character that starts here. */
span token_at(const char *at);

bool is_word(span token);
bool is_comment(span token);

/* Replaces the word wherever the code names it, outside its comments and literals. */
void rename_word(text *code, const char *word, const char *replacement);

#endif
