/* C that this project wrote, as lines and words. */
#ifndef GEN_EMIT_LINES_H
#define GEN_EMIT_LINES_H

#include "base/span.h"

bool starts_with(const char *string, const char *prefix);

/* The line that starts here, with its newline. */
span line_at(const char *at);

/* The letters, digits and underscores that start here. */
span word_at(const char *at);

#endif
