/* The ready specs: the files of specs/, built into the program and known by their names. */
#ifndef GEN_SPEC_READY_H
#define GEN_SPEC_READY_H

#include "base/text.h"

/* The Lua text of the ready spec with this name. NULL if there is none, or if a file has the name.
 * A folder does not count, as `emit lasso -o lasso` makes one. */
const char *ready_spec(const char *name);

/* For a path that names nothing: "" or advice that starts with a semicolon. It is in the pool. */
const char *ready_spec_advice(const char *path);

/* Each name, with the first sentence of its file's comment. */
void print_ready_specs(text *out);

#endif
