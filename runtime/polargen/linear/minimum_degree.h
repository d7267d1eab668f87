/* The type of amd_2, from SuiteSparse's AMD, which works in its caller's memory. The runtime gets
 * it as a pointer, and so links without that library. */
#ifndef PG_MINIMUM_DEGREE_H
#define PG_MINIMUM_DEGREE_H

#include "polargen/base/traits.h"

#if PG_HAS_SPARSE_FACTOR

typedef void pg_minimum_degree(int n, int *starts, int *neighbours, int *lengths, int room,
                               int used, int *sizes, int *inverse, int *order, int *heads,
                               int *element_lengths, int *degrees, int *marks, double *control,
                               double *info);

#endif
#endif
