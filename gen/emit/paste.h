/* The runtime's part of a standalone source: whole modules, each after those that it uses. */
#ifndef GEN_EMIT_PASTE_H
#define GEN_EMIT_PASTE_H

#include "base/text.h"
#include "plan/traits.h"

/* Appends the modules that the lines of `wanted` include, as these traits leave them. Their
 * unconditional system headers go to `system_includes`, each once. */
void paste_runtime(text *out, text *system_includes, const char *wanted, trait_set traits);

#endif
