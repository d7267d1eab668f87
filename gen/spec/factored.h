/* Problems whose x is a matrix that is held as factors. */
#ifndef GEN_SPEC_FACTORED_H
#define GEN_SPEC_FACTORED_H

#include "function/gauge.h"
#include "spec/spec.h"

/* The gauge of an objective that is one `nuclear` or `psd_trace` of x itself, or NULL. */
const gauge *matrix_gauge_of(const spec *s);

bool is_semidefinite(const spec *s);

/* What keeps the problem from being solved on factors, to follow "it"; or NULL. */
const char *obstacle_to_factors(const spec *s);

/* The same problem on factors, with the shape left to the data. It must have no obstacle. */
spec on_factors(const spec *s);

#endif
