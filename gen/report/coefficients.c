#include "report/coefficients.h"

#include "base/memory.h"
#include "polargen/base/vector.h"
#include "report/markup.h"
#include "report/words.h"

#include <stdlib.h>

enum { COEFFICIENTS_LISTED = 200 };

typedef struct listing {
  const outcome *found;
  double *sizes;    /* signed, one a column */
  double low, high; /* the range of the stems, which takes in 0 */
  size_t columns[COEFFICIENTS_LISTED], count;
} listing;

double *weighed_coefficients(const outcome *found, const point *at) {
  const problem *posed = found->problem;
  double *sizes = allocate(posed->matrix.cols, sizeof *sizes);
  for (size_t j = 0; j < posed->matrix.cols; j++)
    sizes[j] = posed->scales ? at->sizes[j] * posed->scales[j] : at->sizes[j];
  return sizes;
}

static void add_stem(text *out, const listing *all, double size) {
  double width = all->high - all->low;
  text_add(out, "<td class=\"stem\">");
  if (size != 0 && isfinite(size) && isfinite(width))
    text_format(out, "<span class=\"%s\" style=\"margin-left:%.1f%%;width:%.1f%%\"></span>",
                size < 0 ? "down" : "up", 100 * ((fmin(size, 0) - all->low) / width),
                100 * (fabs(size) / width));
  text_add(out, "</td>");
}

static void add_rows(text *out, const listing *all, size_t first, size_t end) {
  const problem *posed = all->found->problem;
  text_add(out, "<table class=\"coefficients\"><tbody>\n");
  for (size_t k = first; k < end; k++) {
    size_t j = all->columns[k];
    double value = last_point(all->found)->sizes[j];
    text_add(out, "<tr><th>");
    add_escaped_column(out, &posed->matrix, j);
    text_format(out, "</th><td class=\"number\">%.7g</td>", value == 0 ? 0 : value);
    add_stem(out, all, all->sizes[j]);
    text_add(out, "</tr>\n");
  }
  text_add(out, "</tbody></table>\n");
}

static void add_caption(text *out, const listing *all) {
  const problem *posed = all->found->problem;
  const point *last = last_point(all->found);
  text_add(out, "<figcaption>");
  if (problem_width(posed) > 1)
    text_format(out, "Each number is %s. ",
                posed->responses > 1 ? "the 2-norm over the responses" : "a modulus");
  if (posed->scales)
    text_add(out, "The numbers are in the units of the file. The stems and the order are those of "
                  "the standardized columns.");
  else if (last->nonzeros > 1)
    text_add(out, "The largest come first.");
  if (all->count < posed->matrix.cols)
    text_format(out, " %s %zu are %s.", all->count > 0 ? "The other" : "All",
                posed->matrix.cols - all->count,
                all->count < last->nonzeros ? "no larger; --out FILE writes them all" : "zero");
  text_add(out, "</figcaption>");
}

void print_coefficients(text *out, const outcome *found) {
  const point *last = last_point(found);
  size_t cols = found->problem->matrix.cols;
  listing all = {.found = found, .sizes = weighed_coefficients(found, last)};
  all.count = largest_columns(all.sizes, cols, COEFFICIENTS_LISTED, all.columns);
  while (cols > COEFFICIENTS_IN_VIEW && all.count > last->nonzeros)
    all.count--;
  for (size_t k = 0; k < all.count; k++) {
    all.low = fmin(all.low, all.sizes[all.columns[k]]);
    all.high = fmax(all.high, all.sizes[all.columns[k]]);
  }
  text_add(out, "<figure><h3>Coefficients</h3>\n");
  add_rows(out, &all, 0, pg_fewer(all.count, COEFFICIENTS_IN_VIEW));
  if (all.count > COEFFICIENTS_IN_VIEW) {
    text_format(out, "<details><summary>%zu more</summary>\n", all.count - COEFFICIENTS_IN_VIEW);
    add_rows(out, &all, COEFFICIENTS_IN_VIEW, all.count);
    text_add(out, "</details>\n");
  }
  if (found->problem->spec->intercept && problem_width(found->problem) > 1)
    text_format(out, "<p class=\"intercept\">The intercept has the size %.7g.</p>\n",
                pg_norm(problem_width(found->problem), last->result.intercepts));
  else if (found->problem->spec->intercept)
    text_format(out, "<p class=\"intercept\">The intercept is %.7g.</p>\n",
                last->result.intercept == 0 ? 0 : last->result.intercept);
  add_caption(out, &all);
  text_add(out, "</figure>\n");
  free(all.sizes);
}
