/* b and the spec's vectors as a complex or multivariate solver takes them: a row for each entry,
 * with a number, or two, for each response. */
#ifndef GEN_SOLVE_RESPONSES_H
#define GEN_SOLVE_RESPONSES_H

#include "solve/problem.h"

/* Once b has been read, counts its responses and puts it in that form. */
void arrange_b(problem *posed);

/* Puts the values of a dense file in that form. A single column serves every response. */
void arrange_values(dataset *file, size_t responses, bool as_complex);

/* The name of its column in the file, or else its number. */
void add_response_name(text *out, const problem *posed, size_t response);

#endif
