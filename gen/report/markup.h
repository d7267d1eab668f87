/* Text inside HTML and SVG. */
#ifndef GEN_REPORT_MARKUP_H
#define GEN_REPORT_MARKUP_H

#include "read/dataset.h"

/* The string as plain text, safe in an element or in a quoted attribute. */
void add_escaped(text *out, const char *string);

void add_escaped_column(text *out, const dataset *matrix, size_t col);

#endif
