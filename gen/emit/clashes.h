/* Keeps the names that a spec chooses apart from those in the rest of its source. */
#ifndef GEN_EMIT_CLASHES_H
#define GEN_EMIT_CLASHES_H

#include "spec/spec.h"

/* A spec called "newton" declares newton_method, which may be a private name in the code too. This
 * gives the private one an underscore. The kernels use a few public names as such. */
void avoid_public_names(text *code, const spec *s, bool in_kernels);

/* Appends an #undef for each param that a library's header may have defined. */
void print_undefinitions(text *out, const spec *s);

#endif
