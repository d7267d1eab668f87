/* The params and vectors of a spec, as --set gives them. */
#ifndef GEN_SOLVE_INPUTS_H
#define GEN_SOLVE_INPUTS_H

#include "solve/problem.h"

/* Sets the numbers, and the paths of the array files. This needs no data, so it can come first. */
bool assign_inputs(const data_request *request, problem *posed, failure *why);

/* Reads the arrays, once the matrix and b are known, and checks that all their rows are in step. */
bool read_input_arrays(const read_options *options, problem *posed, failure *why);

#endif
