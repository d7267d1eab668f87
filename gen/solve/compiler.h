/* Runs the user's C compiler: the words of $CC, or else cc. */
#ifndef GEN_SOLVE_COMPILER_H
#define GEN_SOLVE_COMPILER_H

#include "base/failure.h"
#include "base/text.h"

/* All but the source that decides what is compiled: the command, its flags and the processor. */
void print_compiler_identity(text *out);

/* Compiles the file `source` to the shared object `object`, linked to `runtime` unless that is
 * NULL. The compiler's messages go to the file `log`, and after a failure into `why`. */
bool compile_shared(const char *source, const char *runtime, const char *object, const char *log,
                    failure *why);

#endif
