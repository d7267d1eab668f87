/* Line breaks and alignment that depend on the length of a spec's name. */
#ifndef GEN_EMIT_LAYOUT_H
#define GEN_EMIT_LAYOUT_H

#include "base/text.h"

/* Appends the code, with long lists broken after their commas and with the comments that end
 * neighbouring lines aligned. A comment that does not fit moves above its line. */
void lay_out(text *out, const char *code);

#endif
