/* A Python package around a standalone solver. */
#ifndef GEN_EMIT_PYTHON_H
#define GEN_EMIT_PYTHON_H

#include "emit/outputs.h"

/* False, with the cause, if Python or the package has another use for one of the spec's names. */
bool suits_python(const spec *s, failure *why);

/* The same for the names of its params alone. */
bool suits_python_solver(const spec *s, failure *why);

/* _spec.py, through which the modules of gen/python/polargen/_shared know the spec. */
void print_python_spec(text *out, const spec *s);

void add_python_package(outputs *all, const spec *s);

#endif
