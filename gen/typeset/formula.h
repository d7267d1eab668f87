/* Formulas are written once, in a part of TeX that GitHub also renders, and set from that in plain
 * text and in MathML. */
#ifndef GEN_TYPESET_FORMULA_H
#define GEN_TYPESET_FORMULA_H

#include "base/pool.h"

#include <stdbool.h>

const char *formula_in_text(const char *tex, bool ascii);
const char *formula_in_mathml(const char *tex, bool display);

/* Whether \name is a Greek letter. */
bool is_greek(const char *name);

/* The columns that the first line of UTF-8 takes. */
size_t text_width(const char *line);

/* Appends characters that mean themselves in HTML. */
void add_escaped_html(text *out, const char *chars, size_t count);

#endif
