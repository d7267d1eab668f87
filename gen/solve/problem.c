#include "solve/problem.h"

#include "function/terms.h"
#include "read/number.h"
#include "solve/inputs.h"
#include "solve/measured.h"
#include "solve/responses.h"
#include "solve/scales.h"

#include <stdlib.h>
#include <string.h>

/* Whether the positive class is a number, such as 1, and not a word. */
static bool is_numeric_label(const char *label, double *value) {
  return read_cell(span_of(label), '.', value) == CELL_NUMBER;
}

static bool refuse_words(failure *why) {
  return failed(why, "classes that are words need --data and --response, not --b");
}

static bool read_matrix(const data_request *request, problem *posed, failure *why) {
  if (request->measuring != BY_MATRIX)
    return read_measurements(request, posed, why);
  read_options options = request->reading;
  options.indicators = true;
  options.may_be_complex = posed->spec->is_complex;
  options.several_responses = posed->spec->multivariate;
  options.has_intercept = posed->spec->intercept;
  options.sides = posed->sides;
  options.side_count = posed->side_count;
  double value;
  if (request->positive && !is_numeric_label(request->positive, &value)) {
    if (request->b_path)
      return refuse_words(why);
    options.positive = request->positive;
  }
  if (!read_dataset(request->matrix_path, &options, &posed->matrix, &posed->notes, why))
    return false;
  posed->b = posed->matrix.response;
  return posed->b || request->b_path ||
         failed(why, "%s: say which column is b, with --response COLUMN", request->matrix_path);
}

static void describe_rows(text *out, const dataset *file, const char *what) {
  text_format(out, "%s has %zu %s", file->path, file->rows, what);
  if (file->names && file->header_line)
    text_format(out, " under a header (\"%s\" in row %zu)",
                excerpt_of(span_of(file->names[0])).chars, file->header_line);
}

/* In a single column, an empty cell looks like an empty line, and has been passed over as one. */
static void point_out_gap(text *out, const dataset *file) {
  if (file->empty_line)
    text_format(out, "; in %s, row %zu, column 1 is empty", file->path, file->empty_line);
}

static bool refuse_lengths(const problem *posed, failure *why) {
  text message = {0};
  describe_rows(&message, &posed->matrix, "rows");
  text_add(&message, ", but ");
  describe_rows(&message, &posed->b_file, posed->spec->multivariate ? "rows" : "entries");
  point_out_gap(&message,
                posed->b_file.rows < posed->matrix.rows ? &posed->b_file : &posed->matrix);
  if (posed->spec->multivariate && posed->b_file.cols == posed->matrix.rows)
    text_add(&message, "; is b transposed? It needs a column for each response");
  else if (posed->b_file.rows == posed->matrix.cols)
    text_add(&message, "; is A transposed?");
  (void)failed(why, "%s", text_string(&message));
  text_free(&message);
  return false;
}

/* Where the user had to point out the header of A, that of b is likely a number too. */
static void drop_numeric_header(const data_request *request, problem *posed) {
  dataset *b = &posed->b_file;
  size_t rows = posed->matrix.rows;
  if (b->cols > 1 || !b->lines || b->header_line || b->lines[0] != request->reading.header ||
      b->rows != rows + 1)
    return;
  b->rows = rows;
  memmove(b->values, b->values + 1, rows * sizeof *b->values);
  memmove(b->lines, b->lines + 1, rows * sizeof *b->lines);
}

static bool read_b(const data_request *request, const read_options *options, problem *posed,
                   failure *why) {
  read_options for_b = *options;
  for_b.vector = !posed->spec->multivariate;
  for_b.may_be_complex = posed->spec->is_complex;
  if (!read_dataset(request->b_path, &for_b, &posed->b_file, &posed->notes, why))
    return false;
  drop_numeric_header(request, posed);
  if (drop_series_name(&posed->b_file, posed->matrix.rows, &posed->matrix))
    text_format(&posed->notes, "%s: the 0 in row %zu is taken for the name of the column\n",
                request->b_path, posed->b_file.header_line);
  posed->b = posed->b_file.values;
  return posed->b_file.rows == posed->matrix.rows || refuse_lengths(posed, why);
}

/* With no matrix to compare its length with, nothing shows that an empty line in b is harmless. */
static bool read_b_alone(const data_request *request, problem *posed, failure *why) {
  dataset *b = &posed->b_file;
  read_options options = request->reading;
  options.vector = !posed->spec->multivariate;
  options.may_be_complex = posed->spec->is_complex;
  double value;
  if (request->positive && !is_numeric_label(request->positive, &value))
    return refuse_words(why);
  if (!read_dataset(request->b_path, &options, b, &posed->notes, why))
    return false;
  if (b->lines && b->empty_line && b->empty_line < b->lines[b->rows - 1])
    return failed(why, "%s: row %zu is empty; fill it in or remove it", b->path, b->empty_line);
  posed->b = b->values;
  posed->matrix = (dataset){
      .path = "the identity", .rows = b->rows, .cols = b->rows, .decimal_comma = b->decimal_comma};
  return true;
}

/* Turns classes into 1 and 0, or into 1 and -1 for a margin. */
static bool code_classes(const char *positive, problem *posed, failure *why) {
  const char *path = posed->b_file.path ? posed->b_file.path : posed->matrix.path;
  double label, other = posed->spec->argument == PG_OF_MARGIN ? -1 : 0;
  if (!is_numeric_label(positive, &label))
    label = 1;
  if (posed->spec->is_complex)
    return failed(why, "--positive makes classes of b, which a complex spec cannot take");
  size_t rows = posed->matrix.rows * posed->responses, count = 0;
  for (size_t i = 0; i < rows; i++) {
    count += posed->b[i] == label;
    posed->b[i] = posed->b[i] == label ? 1 : other;
  }
  if (count == 0)
    return failed(why, "%s: no row has the label \"%s\" that --positive names", path, positive);
  text_format(&posed->notes, "%s: b is 1 in the %zu %s labelled %s, and %g in the other %zu\n",
              path, count, posed->responses > 1 ? "entries" : "rows", positive, other,
              rows - count);
  return true;
}

static bool settle_scales(const data_request *request, problem *posed, failure *why) {
  if (request->standardize)
    return standardize(posed, why);
  if (!posed->spec->is_factored)
    note_scales(posed);
  return true;
}

bool load_problem(const spec *s, const data_request *request, problem *posed, failure *why) {
  *posed = (problem){.spec = s};
  if (!assign_inputs(request, posed, why) ||
      !(request->matrix_path ? read_matrix : read_b_alone)(request, posed, why))
    return false;
  read_options for_vectors = {.encoding = request->reading.encoding,
                              .decimal = request->reading.decimal,
                              .vector = true,
                              .likely_commas = posed->matrix.decimal_comma};
  if (!posed->b_file.path && request->b_path && !read_b(request, &for_vectors, posed, why))
    return false;
  arrange_b(posed);
  return (!request->positive || code_classes(request->positive, posed, why)) &&
         read_input_arrays(&for_vectors, posed, why) && settle_scales(request, posed, why);
}

bool has_further_constraints(const problem *posed) {
  return has_subject_to(*posed->spec->terms);
}

void problem_free(problem *posed) {
  for (size_t k = 0; k < posed->spec->input_count; k++) {
    if (posed->spec->inputs[k].kind != INPUT_VECTOR)
      free(posed->arrays[k]);
    dataset_free(&posed->array_files[k]);
  }
  free(posed->scales);
  free(posed->positions);
  free(posed->sides);
  free(posed->numbers);
  free(posed->arrays);
  free(posed->array_files);
  dataset_free(&posed->matrix);
  dataset_free(&posed->b_file);
  text_free(&posed->notes);
}
