/* The perspective dual as a Python module. */
#ifndef GEN_DERIVE_CVXPY_H
#define GEN_DERIVE_CVXPY_H

#include "spec/spec.h"

/* False, with the term at fault, if the dual has no conic form that can be found. */
bool print_cvxpy(text *out, const spec *s, failure *why);

#endif
