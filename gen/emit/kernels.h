/* The part of a generated source file that is derived from f and g. */
#ifndef GEN_EMIT_KERNELS_H
#define GEN_EMIT_KERNELS_H

#include "spec/spec.h"

/* The lines `#include "polargen/..."` that the kernels need, in a fixed order. */
void print_kernel_includes(text *out, const spec *s);

/* The kernels, and the three static functions of a pg_model: define_objective, define_constraint
 * and check_data. They read their params from a NAME_params. */
void print_kernels(text *out, const spec *s);

/* The workspace of the generated solver, for a spec that fixes rows and cols. */
pg_needs kernel_work_needs(const spec *s);

#endif
