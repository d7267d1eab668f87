/* The scales of the columns of A. An objective weighs a coefficient by its size, and so holds back
 * a column of small numbers more than one of large numbers. */
#ifndef GEN_SOLVE_SCALES_H
#define GEN_SOLVE_SCALES_H

#include "solve/run.h"

/* Divides each column by its scale, and keeps those in `scales`. No column is centred, as that
 * would change nothing but the intercept. */
bool standardize(problem *posed, failure *why);

/* Adds a note if the scales of a table's columns are far apart, and `standardize` would help. */
void note_scales(problem *posed);

/* Turns the coefficients of standardized columns into those of the columns as they were. */
void restore_units(outcome *found);

#endif
