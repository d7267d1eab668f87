/* Just enough of C's syntax to paste and lay out code that this project wrote. */
#ifndef GEN_EMIT_SCAN_H
#define GEN_EMIT_SCAN_H

#include "base/span.h"

bool starts_with(const char *string, const char *prefix);

/* The line that starts here, with its newline. */
span line_at(const char *at);

/* The word, number, comment, literal or single other character that starts here. */
span token_at(const char *at);

bool is_word(span token);
bool is_comment(span token);

/* Replaces the word wherever the code names it, outside its comments and literals. */
void rename_word(text *code, const char *word, const char *replacement);

/* Likewise, but not after a dot. */
void rename_word_except_fields(text *code, const char *word, const char *replacement);

#endif
