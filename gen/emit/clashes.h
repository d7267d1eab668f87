/* Keeps the names that a spec chooses apart from those in the rest of its source. */
#ifndef GEN_EMIT_CLASHES_H
#define GEN_EMIT_CLASHES_H

#include "spec/spec.h"

/* Appends the names that the spec's header declares, one a line. */
void print_public_names(text *out, const spec *s);

/* A spec called "newton" declares newton_solve, which may be a private name in the code too. These
 * rename the private one. The kernels use some public names as such, and name the spec's params. */
void avoid_in_runtime(text *runtime, const char *public_names);
void avoid_in_kernels(text *kernels, const char *public_names, const spec *s);

/* Appends an #undef for each param that a library's header may have defined. */
void print_undefinitions(text *out, const spec *s);

#endif
