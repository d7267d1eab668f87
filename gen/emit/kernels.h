/* The part of a generated source file that is derived from the terms. */
#ifndef GEN_EMIT_KERNELS_H
#define GEN_EMIT_KERNELS_H

#include "spec/spec.h"

/* The lines `#include "polargen/..."` that the kernels and the statement need, in a fixed order. */
void print_kernel_includes(text *out, const spec *s);

/* The kernels of each atom with its constructor, such as define_objective and define_constraint,
 * and then check_data. They read their params from a NAME_params. */
void print_kernels(text *out, const spec *s);

/* state_problem, which takes those constructors and matrix_to_runtime. */
void print_statement(text *out, const spec *s);

/* The workspace of the generated solver, for a spec that fixes rows and cols. */
pg_needs kernel_work_needs(const spec *s);

#endif
