/* The data of a matrix that is held as factors: --entries and --probes. */
#ifndef GEN_SOLVE_MEASURED_H
#define GEN_SOLVE_MEASURED_H

#include "solve/problem.h"

/* Writes the spec that suits the request: itself, or the same on factors. */
bool suit_spec(const spec *s, const data_request *request, spec *suited, failure *why);

/* Reads posed->matrix, which has a row for each measurement, and any b that is in the same file. */
bool read_measurements(const data_request *request, problem *posed, failure *why);

/* Refuses data whose shape is not the one that a spec gives in plain numbers. */
bool check_fixed_shape(const spec *s, const problem *posed, failure *why);

#endif
