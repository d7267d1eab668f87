/* Plots as inline SVG, whose size does not grow with the data. page.css styles them. */
#ifndef GEN_REPORT_PLOT_H
#define GEN_REPORT_PLOT_H

#include "base/text.h"

#include <stdbool.h>

enum { PLOT_COLOURS = 8, MOST_TAGS = 8 };

typedef enum mark { MARK_DOTS, MARK_STEMS, MARK_LINE } mark;

/* Points that are not finite are left out. */
typedef struct series {
  mark mark;
  const char *label; /* for the legend, or NULL */
  const double *x, *y;
  size_t count;
} series;

/* A name beside a point. It is left out if it would cover an earlier one. */
typedef struct tag {
  double x, y;
  const char *name;
} tag;

typedef struct plot {
  const char *title, *caption, *x_label, *y_label;
  bool whole_x;    /* x counts something, so its ticks are whole numbers */
  bool log_y;      /* y holds logarithms to base 10 */
  bool shows_zero; /* the range of y takes in 0, which has a line */
  const series *series;
  size_t series_count;
  const tag *tags;
  size_t tag_count;
} plot;

/* A <figure>. All of the plot's strings are escaped. */
void print_plot(text *out, const plot *p);

#endif
