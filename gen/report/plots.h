/* The plots of the report. */
#ifndef GEN_REPORT_PLOTS_H
#define GEN_REPORT_PLOTS_H

#include "solve/run.h"

/* These three are of the last point. The first two need it to have an answer. */
void print_order_plot(text *out, const outcome *found); /* the coefficients, column by column */
void print_residual_plot(text *out, const outcome *found);
void print_convergence_plot(text *out, const outcome *found);

/* The trade-off between misfit and objective, and the coefficients along it. */
void print_path_plots(text *out, const outcome *found);

#endif
