/* Leaves out of the runtime's C, or of a template's, what is under a trait that a spec lacks. */
#ifndef GEN_EMIT_SPECIALIZE_H
#define GEN_EMIT_SPECIALIZE_H

#include "base/text.h"
#include "plan/traits.h"

/* Decides each #if of a trait, each include guard, and each `if` whose condition starts with a
 * trait. The code must be laid out as .clang-format has it, so that indentation shows where a
 * statement ends. */
void specialize(text *out, const char *code, trait_set traits);

#endif
