/* Turns the solver's pg_error into a message about the user's files. */
#include "solve/inputs.h"
#include "solve/responses.h"

#include <string.h>

static void add_place(text *out, const dataset *file, size_t row, const char *column) {
  text_format(out, "%s: ", file->path);
  if (row >= file->rows)
    return;
  text_format(out, "row %zu", file->lines ? file->lines[row] : row + 1);
  if (column && strncmp(column, "column ", 7) == 0)
    text_format(out, ", %s", column);
  else if (column)
    text_format(out, ", column \"%s\"", column);
  text_add(out, ": ");
}

static void add_fault(text *out, pg_error error, const double *value) {
  text_format(out, "%s %s", error.subject, error.message);
  if (!value)
    return;
  text_add(out, ", but is ");
  text_add_number(out, *value);
}

/* Whether b has exactly two values, and then the greater. */
static bool has_two_classes(const problem *posed, double *greater) {
  double first = posed->b[0], second = first;
  for (size_t i = 1; i < posed->matrix.rows * posed->responses; i++) {
    if (second == first)
      second = posed->b[i];
    if (posed->b[i] != first && posed->b[i] != second)
      return false;
  }
  *greater = fmax(first, second);
  return first != second;
}

/* An error counts the entries of a vector, which has a row of them for each of its file's. */
static size_t row_of(const problem *posed, pg_error error) {
  return error.row == PG_NO_INDEX ? error.row : error.row / posed->responses;
}

static void explain_b(text *out, const problem *posed, pg_error error) {
  const dataset *file = posed->b_file.path ? &posed->b_file : &posed->matrix;
  size_t row = row_of(posed, error);
  text column = {0};
  if (file->response_name || posed->responses > 1)
    add_response_name(&column, posed, error.row % posed->responses);
  add_place(out, file, row, column.chars);
  text_free(&column);
  add_fault(out, error, row < file->rows && !posed->spec->is_complex ? &posed->b[error.row] : NULL);
  double greater;
  if (posed->spec->is_complex || !has_two_classes(posed, &greater))
    return;
  text_add(out, "; if its two values are classes, pass --positive ");
  text_add_number(out, greater);
}

static void explain_matrix(text *out, const dataset *matrix, pg_error error) {
  text column = {0};
  if (error.col < matrix->cols)
    add_column_name(&column, matrix, error.col);
  add_place(out, matrix, error.row, column.chars);
  add_fault(out, error, NULL);
  if (error.row == PG_NO_INDEX && column.chars)
    text_format(out, " (%s)", column.chars);
  else if (error.row == PG_NO_INDEX)
    text_format(out, "; %s %zu rows and %zu columns",
                matrix->values || matrix->starts ? "the file gives" : "b gives it", matrix->rows,
                matrix->cols);
  text_free(&column);
}

static void explain_input(text *out, const problem *posed, pg_error error) {
  const spec *s = posed->spec;
  size_t k = find_input(s, error.subject);
  if (k == s->input_count || s->inputs[k].kind == INPUT_NUMBER) {
    text_format(out, "%s: ", s->files[0]);
    add_fault(out, error, k < s->input_count ? &posed->numbers[k] : NULL);
    return;
  }
  const dataset *file = &posed->array_files[k];
  if (s->inputs[k].kind == INPUT_MATRIX) {
    explain_matrix(out, file, error);
    return;
  }
  size_t row = row_of(posed, error);
  text column = {0};
  if (file->cols > 1)
    add_column_name(&column, file, error.row % posed->responses);
  add_place(out, file, row, column.chars ? column.chars : file->response_name);
  text_free(&column);
  add_fault(out, error,
            row < file->rows && !s->inputs[k].is_complex ? &file->values[error.row] : NULL);
}

bool explain_error(const problem *posed, pg_error error, failure *why) {
  text message = {0};
  if (posed->spec->is_factored && strcmp(error.subject, "A") == 0)
    text_format(&message, "%s, for a matrix of %zu by %zu: the data %s", posed->matrix.path,
                posed->measurements.rows, posed->measurements.cols, error.message);
  else if (strcmp(error.subject, "b") == 0)
    explain_b(&message, posed, error);
  else if (strcmp(error.subject, "A") == 0)
    explain_matrix(&message, &posed->matrix, error);
  else
    explain_input(&message, posed, error);
  (void)failed(why, "%s", text_string(&message));
  text_free(&message);
  return false;
}
