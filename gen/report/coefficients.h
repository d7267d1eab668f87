/* The coefficients of the report: a table in which each name has its stem, the largest first. */
#ifndef GEN_REPORT_COEFFICIENTS_H
#define GEN_REPORT_COEFFICIENTS_H

#include "solve/run.h"

/* As many rows as the eye takes in. Any further ones are folded away. */
enum { COEFFICIENTS_IN_VIEW = 20 };

/* A <figure> for the last point. */
void print_coefficients(text *out, const outcome *found);

/* The coefficients of a point as the objective weighs them, for the caller to free: those of the
 * standardized columns, if they were. */
double *weighed_coefficients(const outcome *found, const point *at);

#endif
