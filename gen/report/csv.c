#include "report/report.h"
#include "report/words.h"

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

static void add_coefficients(text *out, const outcome *found) {
  const dataset *matrix = &found->problem->matrix;
  const point *only = last_point(found);
  text_add(out, "name,coefficient\n");
  if (found->problem->spec->intercept) {
    add_name(out, INTERCEPT_NAME);
    add_cell(out, only->result.intercept);
    text_add(out, "\n");
  }
  for (size_t j = 0; j < matrix->cols; j++) {
    add_column(out, matrix, j);
    add_cell(out, only->x[j]);
    text_add(out, "\n");
  }
}

static void add_path_row(text *out, const outcome *found, const point *at) {
  bool answered = has_answer(at);
  text_add(out, pg_status_name(at->result.status));
  add_cell(out, at->number);
  add_cell(out, answered ? at->result.objective : NAN);
  add_cell(out, answered ? at->result.misfit : NAN);
  if (found->request->form != PG_BY_PENALTY_WEIGHT)
    add_cell(out, answered ? at->result.penalty_weight : NAN);
  add_cell(out, answered ? (double)at->nonzeros : NAN);
  if (found->problem->spec->intercept)
    add_cell(out, answered ? at->result.intercept : NAN);
  for (size_t j = 0; j < found->problem->matrix.cols; j++)
    add_cell(out, answered ? at->x[j] : NAN);
  text_add(out, "\n");
}

static void add_path(text *out, const outcome *found) {
  text_format(out, "status,%s,objective,misfit,%snonzeros", words_of(found)->key,
              found->request->form == PG_BY_PENALTY_WEIGHT ? "" : "penalty_weight,");
  if (found->problem->spec->intercept)
    text_add(out, ",\"" INTERCEPT_NAME "\"");
  for (size_t j = 0; j < found->problem->matrix.cols; j++) {
    text_add(out, ",");
    add_column(out, &found->problem->matrix, j);
  }
  text_add(out, "\n");
  for (size_t k = 0; k < found->count; k++)
    add_path_row(out, found, &found->points[k]);
}

void print_csv(text *out, const outcome *found) {
  if (found->request->path_length)
    add_path(out, found);
  else
    add_coefficients(out, found);
}
