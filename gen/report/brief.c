#include "report/matrix.h"
#include "report/report.h"
#include "report/words.h"
#include "solve/responses.h"

enum { COEFFICIENTS_SHOWN = 20, WIDEST_NAME = 40 };

/* The room of one number in a row of several, and the most that a line holds. */
enum { NUMBER_WIDTH = 15, NUMBERS_SHOWN = 6 };

static int characters_in(const char *utf8) {
  int count = 0;
  for (; *utf8; utf8++)
    count += (*utf8 & 0xc0) != 0x80;
  return count;
}

static void add_figures(text *out, const outcome *found) {
  figure figures[MOST_FIGURES];
  text_add(out, "\n");
  for (size_t k = 0, count = list_figures(found, figures); k < count; k++)
    text_format(out, *figures[k].remark ? "  %-15s %-12s %s\n" : "  %-15s %s%s\n", figures[k].name,
                figures[k].value, figures[k].remark);
}

static size_t responses_shown(const problem *posed) {
  return pg_fewer(posed->responses, posed->spec->is_complex ? NUMBERS_SHOWN / 2 : NUMBERS_SHOWN);
}

/* Pads the cell of response k, unless it is the last on its line. */
static void add_cell_of_response(text *out, const problem *posed, size_t k, text *cell) {
  int padding = (posed->spec->is_complex ? 2 : 1) * NUMBER_WIDTH - 1 - characters_in(cell->chars);
  bool is_last = k + 1 == responses_shown(posed);
  text_format(out, " %s%*s%s", cell->chars, padding > 0 && !is_last ? padding : 0, "",
              is_last ? "\n" : "");
  text_free(cell);
}

static void add_response_names(text *out, const problem *posed, int width) {
  text_format(out, "  %*s", width, "");
  for (size_t k = 0; k < responses_shown(posed); k++) {
    text cell = {0};
    text_add(&cell, " ");
    add_response_name(&cell, posed, k);
    add_cell_of_response(out, posed, k, &cell);
  }
}

static void add_coefficient(text *out, const problem *posed, const char *name, int width,
                            const double *row) {
  int padding = width - characters_in(name);
  text_format(out, "  %s%*s", name, padding > 0 ? padding : 0, "");
  for (size_t k = 0; k < responses_shown(posed); k++) {
    text cell = {0};
    text_format(&cell, "% .7g", *row++ + 0);
    if (posed->spec->is_complex)
      text_format(&cell, "%+.7gi", *row++ + 0);
    add_cell_of_response(out, posed, k, &cell);
  }
}

static void add_coefficients(text *out, const outcome *found) {
  const dataset *matrix = &found->problem->matrix;
  const point *last = last_point(found);
  size_t shown[COEFFICIENTS_SHOWN];
  size_t count = columns_to_show(last->sizes, matrix->cols, COEFFICIENTS_SHOWN, shown);
  text names[COEFFICIENTS_SHOWN] = {{0}};
  int width = 14;
  for (size_t k = 0; k < count; k++) {
    add_column_name(&names[k], matrix, shown[k]);
    int length = characters_in(text_string(&names[k]));
    width = length > width && length <= WIDEST_NAME ? length : width;
  }
  if (count > 0 || found->problem->spec->intercept)
    text_add(out, "\n");
  if (found->problem->spec->multivariate && (count > 0 || found->problem->spec->intercept))
    add_response_names(out, found->problem, width);
  if (found->problem->spec->intercept)
    add_coefficient(out, found->problem, INTERCEPT_NAME, width, last->result.intercepts);
  for (size_t k = 0; k < count; k++) {
    add_coefficient(out, found->problem, text_string(&names[k]), width,
                    last->x + shown[k] * problem_width(found->problem));
    text_free(&names[k]);
  }
  if (last->nonzeros > count)
    text_format(out, "  and %zu smaller; --out FILE writes them all\n", last->nonzeros - count);
  if (found->problem->responses > responses_shown(found->problem))
    text_format(out, "  and %zu more responses; --out FILE writes them all\n",
                found->problem->responses - responses_shown(found->problem));
}

/* At a sigma the misfit is that sigma, and needs no column. */
static void add_path_row(text *out, const outcome *found, const point *at) {
  double share = share_of(found, at->number);
  bool shows_misfit = found->request->form != PG_BY_SIGMA;
  text_add(out, " ");
  if (!isnan(share))
    text_format(out, " %6.2f%%", 100 * share);
  text_format(out, " %14.7g", at->number);
  if (shows_misfit)
    text_format(out, has_answer(at) ? " %14.7g" : "               ", at->result.misfit);
  if (has_answer(at))
    text_format(out, " %14.7g %9zu", at->result.objective, at->nonzeros);
  else
    text_format(out, "%25s", "");
  text_format(out, "  %s\n", pg_status_name(at->result.status));
}

static void add_path(text *out, const outcome *found) {
  text_format(out, "\n %s %14s", isnan(share_of(found, 0)) ? "" : "   share",
              words_of(found)->name);
  if (found->request->form != PG_BY_SIGMA)
    text_format(out, " %14s", "misfit");
  text_format(out, " %14s %9s  %s\n", "objective", name_of_count(found), "status");
  for (size_t k = 0; k < found->count; k++)
    add_path_row(out, found, &found->points[k]);
  text_add(out, "\nAt the last point:\n");
}

void print_brief(text *out, const outcome *found) {
  text_format(out, "%s: ", pg_status_name(found->status));
  add_verdict(out, found);
  if (found->count > 1)
    add_path(out, found);
  add_figures(out, found);
  if (has_answer(last_point(found)) && has_matrix_answer(found))
    add_matrix_brief(out, found);
  if (has_answer(last_point(found)) && has_coefficients(found))
    add_coefficients(out, found);
}
