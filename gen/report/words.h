/* What the terminal and the page both say about an outcome. */
#ifndef GEN_REPORT_WORDS_H
#define GEN_REPORT_WORDS_H

#include "report/forms.h"

#define INTERCEPT_NAME "(intercept)"

/* What the status means here, and what to do about it: sentences, one a line, to follow its name.
 */
void add_verdict(text *out, const outcome *found);

/* A figure of the last point, with what it means. */
typedef struct figure {
  char name[32], value[48], remark[128];
} figure;

/* Those of any problem, and one for each further level. */
enum { MOST_FIGURES = 9 + PG_MOST_TERMS };

/* Returns how many it wrote. */
size_t list_figures(const outcome *found, figure figures[MOST_FIGURES]);

/* Whether a point has an x worth showing. */
bool has_answer(const point *at);

/* Writes in rising order the columns to show: all of them if there are at most `limit`, or else
 * those of the largest entries that are not zero. Returns how many. */
size_t columns_to_show(const double *x, size_t cols, size_t limit, size_t *shown);

/* The same columns, from the largest entry down. */
size_t largest_columns(const double *x, size_t cols, size_t limit, size_t *shown);

#endif
