/* Removal of the C that nothing uses. */
#ifndef GEN_EMIT_PRUNE_H
#define GEN_EMIT_PRUNE_H

#include "base/text.h"

/* Appends `library`, less the functions, tables and PG_ macros that `user` cannot reach, and their
 * comments. A prototype that is not needed ahead of its definition gives way to it. */
void prune(text *out, const char *library, const char *user);

#endif
