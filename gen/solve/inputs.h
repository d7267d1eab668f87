/* The params, vectors and matrices of a spec, as --set gives them. */
#ifndef GEN_SOLVE_INPUTS_H
#define GEN_SOLVE_INPUTS_H

#include "solve/problem.h"

/* The index of the input with this name, or else their count. */
size_t find_input(const spec *s, const char *name);

/* Sets the numbers, and says which file or column has each array. This needs no data, so it can
 * come first. */
bool assign_inputs(const data_request *request, problem *posed, failure *why);

/* Reads the arrays, once the matrix and b are known, and checks that all their rows are in step. */
bool read_input_arrays(const read_options *options, problem *posed, failure *why);

#endif
