/* The runtime's files, joined into the part of one source file. */
#ifndef GEN_EMIT_PASTE_H
#define GEN_EMIT_PASTE_H

#include "base/text.h"

#include <stdbool.h>

/* Appends to `out` what the `#include "polargen/..."` lines of `wanted` reach, each header with its
 * source file and after what it uses. Guards go, as do the branches for the other precision and
 * for the library. The `#include <...>` lines that can move go to `system_includes`, once each. */
void paste_runtime(text *out, text *system_includes, const char *wanted, bool is_float);

#endif
