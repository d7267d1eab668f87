/* Expressions in Python: with NumPy where they hold no unknown, and CVXPY where they are affine.
 * An expression with a free index is the vector of its values. */
#ifndef GEN_DERIVE_PYTHON_H
#define GEN_DERIVE_PYTHON_H

#include "dual/operations.h"

const char *python(expr e);

/* The variable that holds one of the spec's inputs. */
const char *input_in_python(const char *name);

#endif
