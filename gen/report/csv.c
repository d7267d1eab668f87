#include "report/matrix.h"
#include "report/report.h"
#include "report/words.h"
#include "solve/responses.h"

#include <string.h>

/* A spreadsheet runs a cell that starts like a formula, quoted or not, unless an apostrophe leads.
 */
static void add_name(text *out, const char *name) {
  const char *first = name + strspn(name, " ");
  text_add(out, *first && strchr("=+-@", *first) ? "\"'" : "\"");
  for (; *name; name++)
    text_add_bytes(out, *name == '"' ? "\"\"" : name, *name == '"' ? 2 : 1);
  text_add(out, "\"");
}

static void add_column(text *out, const dataset *matrix, size_t col) {
  text name = {0};
  add_column_name(&name, matrix, col);
  add_name(out, text_string(&name));
  text_free(&name);
}

/* A comma, and then the number, or nothing if it is not finite. */
static void add_cell(text *out, double value) {
  text_add(out, value == 0 ? ",0" : ",");
  if (value != 0 && isfinite(value))
    text_add_number(out, value);
}

/* A heading for each number in a row of x: `stem`, then the response, and then the part. */
static void add_headings(text *out, const problem *posed, const char *stem) {
  static const char *const parts[] = {"real", "imaginary"};
  size_t width = problem_width(posed);
  for (size_t c = 0; c < width; c++) {
    text name = {0};
    text_add(&name, stem);
    if (posed->spec->multivariate) {
      text_add(&name, name.length > 0 ? ": " : "");
      add_response_name(&name, posed, c * posed->responses / width);
    }
    if (posed->spec->is_complex)
      text_format(&name, "%s%s", name.length > 0 ? ": " : "", parts[c % 2]);
    text_add(out, ",");
    add_name(out, text_string(&name));
    text_free(&name);
  }
}

/* `values` is NULL where there is no answer. */
static void add_cells(text *out, const double *values, size_t count) {
  for (size_t k = 0; k < count; k++)
    add_cell(out, values ? values[k] : NAN);
}

static void add_coefficients(text *out, const outcome *found) {
  const dataset *matrix = &found->problem->matrix;
  const point *only = last_point(found);
  size_t width = problem_width(found->problem);
  text_add(out, "name");
  if (is_widened(found->problem->spec))
    add_headings(out, found->problem, "");
  text_add(out, is_widened(found->problem->spec) ? "\n" : ",coefficient\n");
  if (found->problem->spec->intercept) {
    add_name(out, INTERCEPT_NAME);
    add_cells(out, only->result.intercepts, width);
    text_add(out, "\n");
  }
  for (size_t j = 0; j < matrix->cols; j++) {
    add_column(out, matrix, j);
    add_cells(out, only->x + j * width, width);
    text_add(out, "\n");
  }
}

static void add_path_row(text *out, const outcome *found, const point *at) {
  bool answered = has_answer(at);
  size_t width = problem_width(found->problem);
  text_add(out, pg_status_name(at->result.status));
  add_cell(out, at->number);
  add_cell(out, answered ? at->result.objective : NAN);
  add_cell(out, answered ? at->result.misfit : NAN);
  if (found->request->form != PG_BY_PENALTY_WEIGHT)
    add_cell(out, answered ? at->result.penalty_weight : NAN);
  add_cell(out, answered ? (double)at->nonzeros : NAN);
  if (found->problem->spec->intercept)
    add_cells(out, answered ? at->result.intercepts : NULL, width);
  add_cells(out, answered ? at->x : NULL, coefficient_count(found) * width);
  text_add(out, "\n");
}

static void add_path(text *out, const outcome *found) {
  text_format(out, "status,%s,objective,misfit,%s%s", words_of(found)->key,
              found->request->form == PG_BY_PENALTY_WEIGHT ? "" : "penalty_weight,",
              name_of_count(found));
  if (found->problem->spec->intercept)
    add_headings(out, found->problem, INTERCEPT_NAME);
  for (size_t j = 0; j < coefficient_count(found); j++) {
    text name = {0};
    add_column_name(&name, &found->problem->matrix, j);
    add_headings(out, found->problem, text_string(&name));
    text_free(&name);
  }
  text_add(out, "\n");
  for (size_t k = 0; k < found->count; k++)
    add_path_row(out, found, &found->points[k]);
}

void print_csv(text *out, const outcome *found) {
  if (found->request->path_length)
    add_path(out, found);
  else if (found->problem->spec->is_factored)
    add_factor_table(out, found);
  else
    add_coefficients(out, found);
}
