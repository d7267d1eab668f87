/* The four panels of the paper's figure, as SVG. */
#ifndef FIGURE_H
#define FIGURE_H

#include "trial.h"

/* False if the file could not be written. */
bool write_figure(const char *path, const trace *primal, const trace *dual);

#endif
