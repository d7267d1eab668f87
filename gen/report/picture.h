/* A matrix in the report: a picture of its entries, and a plot of its singular values. */
#ifndef GEN_REPORT_PICTURE_H
#define GEN_REPORT_PICTURE_H

#include "solve/run.h"

/* A <figure> each, for the last point. */
void print_matrix_picture(text *out, const outcome *found);
void print_singular_values(text *out, const outcome *found);

#endif
