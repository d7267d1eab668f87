/* Finds the ends of the range of sigma, of the penalty weight or of the budget. */
#ifndef GEN_SOLVE_ENDS_H
#define GEN_SOLVE_ENDS_H

#include "solve/runner.h"

/* Those that the request's share or path needs. The outcome takes the status of the search.
 * False if the data or the request is refused. */
bool require_ends(runner *r);

/* After an infeasible solve: the least number that can be met, or that there is none. */
void seek_least_number(runner *r);

#endif
