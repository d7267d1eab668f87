/* The plots of the report. */
#ifndef GEN_REPORT_PLOTS_H
#define GEN_REPORT_PLOTS_H

#include "solve/run.h"

/* The coefficients, the residuals and the convergence of the last point. */
void print_point_plots(text *out, const outcome *found);

/* The trade-off between misfit and objective, and the coefficients along it. */
void print_path_plots(text *out, const outcome *found);

#endif
