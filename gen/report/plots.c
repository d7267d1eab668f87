#include "report/plots.h"

#include "base/memory.h"
#include "report/coefficients.h"
#include "report/plot.h"
#include "report/words.h"

#include <stdlib.h>

static double *numbers(size_t count) {
  return allocate(count, sizeof(double));
}

static void plot_one(text *out, plot p, series only) {
  p.series = &only;
  p.series_count = 1;
  print_plot(out, &p);
}

static const char *coefficient_label(const outcome *found) {
  if (problem_width(found->problem) > 1)
    return found->problem->responses > 1 ? "2-norm over the responses" : "modulus";
  return found->problem->scales ? "standardized coefficient" : "coefficient";
}

/* Names the largest stems, if the columns have names. Returns how many. */
static size_t tag_stems(const dataset *matrix, const double *columns, const double *sizes,
                        tag *tags) {
  size_t largest[MOST_TAGS], count = 0;
  if (matrix->names)
    count = largest_columns(sizes, matrix->cols, MOST_TAGS, largest);
  for (size_t k = 0; k < count; k++)
    tags[k] = (tag){columns[largest[k]], sizes[largest[k]], matrix->names[largest[k]]};
  return count;
}

void print_order_plot(text *out, const outcome *found) {
  const dataset *matrix = &found->problem->matrix;
  double *columns = numbers(matrix->cols), *sizes = weighed_coefficients(found, last_point(found));
  for (size_t j = 0; j < matrix->cols; j++)
    columns[j] = (double)(j + !matrix->zero_based);
  tag tags[MOST_TAGS];
  plot_one(out,
           (plot){"Coefficients in order", "One for each column of A, in the order of the file.",
                  "column of A", coefficient_label(found), .whole_x = true, .shows_zero = true,
                  .tags = tags, .tag_count = tag_stems(matrix, columns, sizes, tags)},
           (series){matrix->values ? MARK_STEMS : MARK_LINE, NULL, columns, sizes, matrix->cols});
  free(columns);
  free(sizes);
}

/* The residual of row i, and in `about` what that means for this kind of constraint. At the optimum
 * of a Bregman misfit, y / xi is b less the mean that the model predicts. */
static double residual(const outcome *found, size_t i, plot *about) {
  const pg_result *result = &last_point(found)->result;
  pg_argument argument = found->problem->spec->argument;
  double b = found->problem->b[i];
  if (argument == PG_OF_RESIDUAL) {
    about->caption = "What the fit leaves of b, in each row. Outliers stand apart.";
    about->y_label = "b − fit";
    return b - result->fit[i];
  }
  if (argument == PG_OF_MARGIN) {
    about->caption = "A row above 0 is inside the margin, and one above 1 is misclassified.";
    about->y_label = "1 − b · fit";
    return 1 - b * result->fit[i];
  }
  if (result->status == PG_OPTIMAL && result->y && result->xi > 0) {
    about->caption = "Each observation, less the mean that the model predicts for it.";
    about->y_label = "b − predicted mean";
    return result->y[i] / result->xi;
  }
  about->caption = "The dual gives no residuals at this point, so these are the observations.";
  about->y_label = "b";
  return b;
}

void print_residual_plot(text *out, const outcome *found) {
  size_t rows = found->problem->matrix.rows * problem_width(found->problem);
  const double *fit = last_point(found)->result.fit;
  if (!fit)
    return;
  plot about = {"Residuals", "", "fit, A x + intercept", "", .shows_zero = true};
  double *residuals = numbers(rows);
  for (size_t i = 0; i < rows; i++)
    residuals[i] = residual(found, i, &about);
  if (found->problem->spec->is_complex)
    about.caption = "What the fit leaves of b, with a dot for each real and each imaginary part.";
  plot_one(out, about, (series){MARK_DOTS, NULL, fit, residuals, rows});
  free(residuals);
}

static double clipped_logarithm(double ratio) {
  return log10(ratio < DBL_EPSILON ? DBL_EPSILON : ratio);
}

static void print_errors(text *out, const outcome *found, series gaps, const double *excesses) {
  const form_words *words = words_of(found);
  text of_gap = {0}, of_excess = {0};
  text_format(&of_gap, "gap between %s and lower bound",
              words->limited ? words->minimized : "cost");
  if (words->limited)
    text_format(&of_excess, last_point(found)->number > 0 ? "%s above %s" : "%s (absolute)",
                words->limited, words->noun);
  series both[] = {gaps, {MARK_LINE, text_string(&of_excess), gaps.x, excesses, gaps.count}};
  both[0].label = text_string(&of_gap);
  print_plot(out, &(plot){"Convergence", "What the certificate bounds, at the solver's checks.",
                          "iteration", "relative error", .whole_x = true, .log_y = true,
                          .series = both, .series_count = words->limited ? 2 : 1});
  text_free(&of_gap);
  text_free(&of_excess);
}

void print_convergence_plot(text *out, const outcome *found) {
  const point *last = last_point(found);
  const pg_result *result = &last->result;
  double steps[HISTORY_LENGTH + 1], gaps[HISTORY_LENGTH + 1], excesses[HISTORY_LENGTH + 1];
  size_t count = found->history.count + 1;
  for (size_t k = 0; k < count; k++) {
    check at = k + 1 < count ? found->history.checks[k]
                             : (check){result->iterations, result->objective, result->lower_bound,
                                       result->misfit};
    double cost = minimized_value(found, at.objective, at.misfit),
           gap = fabs(cost - at.lower_bound);
    double excess = limited_value(found, at.objective, at.misfit) - last->number;
    steps[k] = (double)at.iterations;
    gaps[k] = clipped_logarithm(gap == 0 ? 0 : gap / fmax(cost, at.lower_bound));
    excesses[k] = clipped_logarithm(last->number > 0 ? excess / last->number : excess);
  }
  print_errors(out, found, (series){MARK_LINE, NULL, steps, gaps, count}, excesses);
}

static double scale_of(const outcome *found, size_t col) {
  return found->problem->scales ? found->problem->scales[col] : 1;
}

static void plot_coefficient_paths(text *out, const outcome *found, const double *objectives) {
  const dataset *matrix = &found->problem->matrix;
  double *largest = numbers(matrix->cols), *values = numbers(PLOT_COLOURS * found->count);
  for (size_t k = 0; k < found->count; k++)
    for (size_t j = 0; has_answer(&found->points[k]) && j < matrix->cols; j++)
      largest[j] = fmax(largest[j], fabs(found->points[k].sizes[j]) * scale_of(found, j));
  size_t shown[PLOT_COLOURS], count = largest_columns(largest, matrix->cols, PLOT_COLOURS, shown);
  series lines[PLOT_COLOURS];
  text names[PLOT_COLOURS] = {{0}};
  for (size_t s = 0; s < count; s++) {
    for (size_t k = 0; k < found->count; k++)
      values[s * found->count + k] = found->points[k].sizes[shown[s]] * scale_of(found, shown[s]);
    add_column_name(&names[s], matrix, shown[s]);
    lines[s] = (series){MARK_LINE, text_string(&names[s]), objectives, values + s * found->count,
                        found->count};
  }
  text caption = {0};
  text_format(&caption, "%s, as %s.",
              count < matrix->cols ? "The coefficients that grow largest" : "Each coefficient",
              words_of(found)->course);
  print_plot(out, &(plot){"Coefficients along the path", text_string(&caption), "objective",
                          coefficient_label(found), .shows_zero = true, .series = lines,
                          .series_count = count});
  text_free(&caption);
  for (size_t s = 0; s < count; s++)
    text_free(&names[s]);
  free(largest);
  free(values);
}

void print_path_plots(text *out, const outcome *found) {
  double *objectives = numbers(found->count), *misfits = numbers(found->count);
  for (size_t k = 0; k < found->count; k++) {
    const point *at = &found->points[k];
    objectives[k] = has_answer(at) ? at->result.objective : NAN;
    misfits[k] = at->result.misfit;
  }
  plot_one(out,
           (plot){"Trade-off",
                  "Past the bend, a larger model buys little fit. A point near it is a good start.",
                  "objective", .y_label = "misfit"},
           (series){MARK_LINE, NULL, objectives, misfits, found->count});
  if (coefficient_count(found) > 0)
    plot_coefficient_paths(out, found, objectives);
  free(objectives);
  free(misfits);
}
