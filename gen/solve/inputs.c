#include "solve/inputs.h"

#include "base/memory.h"
#include "function/terms.h"
#include "read/number.h"
#include "solve/responses.h"

#include <limits.h>
#include <string.h>
#include <sys/stat.h>

size_t find_input(const spec *s, const char *name) {
  size_t k = 0;
  while (k < s->input_count && strcmp(s->inputs[k].name, name) != 0)
    k++;
  return k;
}

static bool refuse_unknown(const spec *s, span name, failure *why) {
  text known = {0};
  for (size_t k = 0; k < s->input_count; k++)
    text_format(&known, "%s%s", k ? ", " : "", s->inputs[k].name);
  (void)failed(why, "--set: %s has no param, vector or matrix \"%s\"; it has %s", s->files[0],
               excerpt_of(name).chars, s->input_count ? text_string(&known) : "none");
  text_free(&known);
  return false;
}

static bool assign(const char *assignment, problem *posed, failure *why) {
  const spec *s = posed->spec;
  const char *equals = strchr(assignment, '=');
  if (!equals || !equals[1])
    return failed(why, "--set needs NAME=NUMBER or NAME=FILE, not \"%s\"", assignment);
  span name = {assignment, equals};
  size_t k = 0;
  while (k < s->input_count && !span_is(name, s->inputs[k].name))
    k++;
  if (k == s->input_count)
    return refuse_unknown(s, name, why);
  if (!isnan(posed->numbers[k]) || posed->array_files[k].path)
    return failed(why, "--set: %s is given twice", s->inputs[k].name);
  if (s->inputs[k].kind != INPUT_NUMBER) {
    posed->array_files[k].path = equals + 1;
    return true;
  }
  return (parse_number(span_of(equals + 1), '.', &posed->numbers[k]) &&
          isfinite(posed->numbers[k])) ||
         failed(why, "--set: %s is a param, and needs a finite number such as 0.5, not \"%s\"",
                s->inputs[k].name, equals + 1);
}

static bool fill_default(problem *posed, size_t k, failure *why) {
  const spec_input *input = &posed->spec->inputs[k];
  bool is_number = input->kind == INPUT_NUMBER;
  if (is_number && isnan(posed->numbers[k]))
    posed->numbers[k] = input->fallback;
  return (is_number ? !isnan(posed->numbers[k]) : posed->array_files[k].path != NULL) ||
         failed(why, "%s needs a value for %s: --set %s=%s", posed->spec->files[0], input->name,
                input->name,
                is_number        ? "NUMBER"
                : input->per_row ? "FILE or COLUMN"
                                 : "FILE");
}

static bool is_file(const char *path) {
  struct stat found;
  return stat(path, &found) == 0 && !S_ISDIR(found.st_mode);
}

/* A value that names no file is a column of the table. A bare number could be meant as a constant.
 */
static bool request_column(problem *posed, size_t k, failure *why) {
  const spec_input *input = &posed->spec->inputs[k];
  const char *value = posed->array_files[k].path;
  if (input->kind == INPUT_NUMBER || is_file(value))
    return true;
  span column = span_of(value);
  bool is_explicit = span_skip(&column, "column:");
  double number;
  if (!input->per_row)
    return !is_explicit ||
           failed(why, "--set: %s does not go with the rows of A, so it needs a file", input->name);
  if (!is_explicit && parse_number(column, '.', &number))
    return failed(why,
                  "--set: %s needs a file or a column, not a number; for a column by its "
                  "number, write %s=column:N",
                  input->name, input->name);
  posed->sides[posed->side_count++] = (side_request){input->name, column.start, !is_explicit};
  return true;
}

bool assign_inputs(const data_request *request, problem *posed, failure *why) {
  size_t count = posed->spec->input_count;
  posed->numbers = allocate(count, sizeof *posed->numbers);
  posed->sides = allocate(count, sizeof *posed->sides);
  posed->arrays = allocate(count, sizeof *posed->arrays);
  posed->array_files = allocate(count, sizeof *posed->array_files);
  for (size_t k = 0; k < count; k++)
    posed->numbers[k] = NAN;
  for (size_t k = 0; k < request->assignment_count; k++)
    if (!assign(request->assignments[k], posed, why))
      return false;
  for (size_t k = 0; k < count; k++)
    if (!fill_default(posed, k, why) || (request->matrix_path && !request_column(posed, k, why)))
      return false;
  return true;
}

static bool convert_labels(problem *posed, size_t k, failure *why) {
  const dataset *file = &posed->array_files[k];
  size_t count = file->rows * posed->responses;
  int *labels = posed->arrays[k] = allocate(count, sizeof *labels);
  for (size_t i = 0; i < count; i++) {
    double label = file->values[i];
    if (!(label == floor(label) && label >= INT_MIN && label <= INT_MAX))
      return explain_error(posed,
                           (pg_error){posed->spec->inputs[k].name,
                                      "must hold whole numbers of at most 32 bits", i, PG_NO_INDEX},
                           why);
    labels[i] = (int)label;
  }
  return true;
}

static bool ends_in_its_gap(const dataset *file) {
  return file->empty_line > file->lines[file->rows - 1];
}

static bool has_inner_gap(const dataset *file) {
  return file->empty_line > file->lines[0] && !ends_in_its_gap(file);
}

static bool have_same_gaps(const dataset *one, const dataset *other) {
  for (size_t i = 1; i < one->rows; i++)
    if (one->lines[i] - one->lines[0] != other->lines[i] - other->lines[0])
      return false;
  return has_inner_gap(one) && has_inner_gap(other);
}

/* An empty line at the end is too common to doubt, but beside a single column with a gap. */
static bool are_gaps_harmless(const dataset *vector, const dataset *matrix) {
  if (ends_in_its_gap(vector) && (matrix->cols > 1 || ends_in_its_gap(matrix)))
    return true;
  return have_same_gaps(vector, matrix);
}

/* A vector that is as long as A has lost no value to an empty line, unless A has lost a row too. */
static bool check_in_step(const dataset *vector, const dataset *matrix, failure *why) {
  if (!vector->lines || !vector->empty_line || !matrix->empty_line ||
      are_gaps_harmless(vector, matrix))
    return true;
  return failed(why,
                "%s: row %zu is empty, and so is row %zu of %s, so the files may be out of step; "
                "fill those rows in or remove them",
                vector->path, vector->empty_line, matrix->empty_line, matrix->path);
}

/* The matrix whose side gives the input its length. */
static const dataset *measure_of(const problem *posed, const spec_input *input) {
  const char *name = input->length.matrix;
  return name ? &posed->array_files[find_input(posed->spec, name)] : &posed->matrix;
}

static size_t wanted_length(const problem *posed, const spec_input *input) {
  const dataset *measure = measure_of(posed, input);
  size_t dropped = input->per_row ? measure->dropped_count : 0;
  return extent_value(input->length, measure->rows + dropped, measure->cols);
}

static bool refuse_length(const problem *posed, size_t k, size_t found, const char *noun,
                          failure *why) {
  const spec_input *input = &posed->spec->inputs[k];
  const dataset *file = &posed->array_files[k];
  size_t wanted = wanted_length(posed, input);
  extent length = input->length;
  const char *hint =
      input->kind == INPUT_MATRIX && file->rows == wanted ? "; is it transposed?" : "";
  if (!is_whole_side(length))
    return failed(why, "%s has %zu %s, but %s needs %zu, which is %s%s", file->path, found, noun,
                  input->name, wanted, extent_in_words(length), hint);
  return failed(why, "%s has %zu %s, but %s needs one for each of the %zu %s of %s%s", file->path,
                found, noun, input->name, wanted, length.of_rows ? "rows" : "columns",
                length.matrix ? length.matrix : "A", hint);
}

static bool read_input_matrix(read_options options, problem *posed, size_t k, failure *why) {
  dataset *file = &posed->array_files[k];
  options.vector = false;
  options.may_be_complex = posed->spec->is_complex;
  if (!read_dataset(file->path, &options, file, &posed->notes, why))
    return failed(why, "--set %s needs a file with a matrix: %s", posed->spec->inputs[k].name,
                  why->message);
  pg_matrix *matrix = posed->arrays[k] = allocate(1, sizeof *matrix);
  *matrix = dataset_matrix(file);
  return true;
}

static bool is_bound(const spec *s, const char *name) {
  const term *bounds = bounds_of(*s->terms);
  return bounds && ((bounds->lo.vector && strcmp(bounds->lo.vector, name) == 0) ||
                    (bounds->hi.vector && strcmp(bounds->hi.vector, name) == 0));
}

static bool read_vector_file(read_options options, problem *posed, size_t k, failure *why) {
  const spec_input *input = &posed->spec->inputs[k];
  dataset *file = &posed->array_files[k];
  const char *path = file->path;
  size_t wanted = wanted_length(posed, input);
  options.infinite = is_bound(posed->spec, input->name);
  options.may_be_complex = input->is_complex;
  options.vector = !posed->spec->multivariate;
  if (!read_dataset(path, &options, file, &posed->notes, why))
    return failed(why, "--set %s needs a file of %snumbers: %s", input->name,
                  posed->spec->is_complex && !input->is_complex ? "real " : "", why->message);
  make_dense(file);
  if (file->rows != wanted)
    (void)make_vector(file);
  if (file->cols > 1 && file->cols != posed->responses)
    return failed(why, "%s has %zu columns, but %s needs one, or one for each of the %zu responses",
                  path, file->cols, input->name, posed->responses);
  if (drop_series_name(file, wanted, &posed->matrix))
    text_format(&posed->notes, "%s: the 0 in row %zu is taken for the name of the column\n", path,
                file->header_line);
  if (file->rows != wanted)
    return refuse_length(posed, k, file->rows, "entries", why);
  if (input->per_row && posed->matrix.dropped_count > 0)
    drop_same_rows(file, &posed->matrix);
  return !input->per_row || check_in_step(file, &posed->matrix, why);
}

/* False if the vector is no column of the table. */
static bool take_column(problem *posed, size_t k) {
  dataset *table = &posed->matrix;
  const char *name = posed->spec->inputs[k].name;
  size_t side = 0, bytes = table->rows * sizeof *table->lines;
  while (side < posed->side_count && strcmp(posed->sides[side].vector, name) != 0)
    side++;
  if (side == posed->side_count)
    return false;
  posed->array_files[k] = (dataset){.path = table->path,
                                    .rows = table->rows,
                                    .cols = 1,
                                    .values = table->sides[side].values,
                                    .response_name = table->sides[side].name,
                                    .lines = memcpy(allocate(bytes, 1), table->lines, bytes)};
  table->sides[side] = (side_column){0};
  return true;
}

static bool read_vector(read_options options, problem *posed, size_t k, failure *why) {
  if (!take_column(posed, k) && !read_vector_file(options, posed, k, why))
    return false;
  if (is_widened(posed->spec))
    arrange_values(&posed->array_files[k], posed->responses, posed->spec->inputs[k].is_complex);
  if (posed->spec->inputs[k].kind == INPUT_LABELS)
    return convert_labels(posed, k, why);
  posed->arrays[k] = posed->array_files[k].values;
  return true;
}

static bool check_columns(const problem *posed, size_t k, failure *why) {
  size_t cols = posed->array_files[k].cols;
  return cols == wanted_length(posed, &posed->spec->inputs[k]) ||
         refuse_length(posed, k, cols, "columns", why);
}

/* The matrices come first, as their sides give the lengths. */
bool read_input_arrays(const read_options *options, problem *posed, failure *why) {
  const spec *s = posed->spec;
  bool sound = check_in_step(&posed->b_file, &posed->matrix, why);
  for (size_t k = 0; sound && k < s->input_count; k++)
    sound = s->inputs[k].kind != INPUT_MATRIX || read_input_matrix(*options, posed, k, why);
  for (size_t k = 0; sound && k < s->input_count; k++)
    sound = s->inputs[k].kind != INPUT_MATRIX || check_columns(posed, k, why);
  for (size_t k = 0; sound && k < s->input_count; k++)
    if (s->inputs[k].kind == INPUT_VECTOR || s->inputs[k].kind == INPUT_LABELS)
      sound = read_vector(*options, posed, k, why);
  return sound;
}
