/* The source that `polargen solve` compiles. */
#ifndef GEN_SOLVE_ADAPTER_H
#define GEN_SOLVE_ADAPTER_H

#include "spec/spec.h"

/* The spec's solver in double precision, with its headers pasted in, and then adapter.c.in.
 * It leaves the runtime's functions undefined, for this program to supply. */
void print_adapted_source(text *out, const spec *s);

#endif
