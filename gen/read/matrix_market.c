/* Matrix Market: a banner, comments, a line of sizes, and then one entry a line. */
#include "base/memory.h"
#include "read/formats.h"
#include "read/number.h"
#include "read/sparse.h"

typedef struct reader {
  const source *file;
  dataset *data;
  cursor place;
  bool coordinate, pattern, hermitian;
  int mirror; /* the factor of an entry's image across the diagonal: 0, 1 or -1 */
  size_t entries, size_line;
} reader;

static bool next_content(cursor *place, span *line) {
  while (next_line(place, line)) {
    *line = span_trimmed(*line);
    if (line->start < line->end && *line->start != '%')
      return true;
  }
  return false;
}

static span first_line(cursor *place) {
  span line = span_of("");
  while (span_length(line) == 0 && next_line(place, &line))
    line = span_trimmed(line);
  return line;
}

static bool take_signature(span *banner) {
  span word = next_word(banner);
  return span_is_any_case(word, "%%MatrixMarket") || span_is_any_case(word, "%MatrixMarket");
}

/* A file that has lost its banner would otherwise pass for a table of three columns. */
bool is_matrix_market(const source *file) {
  cursor place = start_of(file);
  span banner = first_line(&place);
  const char *extension = strrchr(file->path, '.');
  return (extension && span_is_any_case(span_of(extension), ".mtx")) || take_signature(&banner);
}

/* Takes a word of the banner, and finds its place in a list of words. */
static bool take_keyword(reader *r, span *banner, const char *choices, int *choice) {
  span word = next_word(banner), rest = span_of(choices);
  for (*choice = 0; rest.start < rest.end; ++*choice)
    if (span_is_any_case(word, excerpt_of(next_word(&rest)).chars))
      return true;
  return refuse_line(r->file, r->place.line,
                     "the banner has \"%s\" where polargen reads one of: %s",
                     excerpt_of(word).chars, choices);
}

static bool read_banner(reader *r) {
  span banner = first_line(&r->place);
  int object, format, field, symmetry;
  if (!take_signature(&banner))
    return refuse_line(r->file, r->place.line, "expected a banner such as \"%s\"",
                       "%%MatrixMarket matrix coordinate real general");
  if (!take_keyword(r, &banner, "matrix", &object) ||
      !take_keyword(r, &banner, "coordinate array", &format) ||
      !take_keyword(r, &banner, "pattern complex real double integer unsigned-integer", &field) ||
      !take_keyword(r, &banner, "general skew-symmetric symmetric hermitian", &symmetry))
    return false;
  r->coordinate = format == 0;
  r->pattern = field == 0;
  r->data->is_complex = field == 1;
  r->hermitian = symmetry == 3;
  if (r->data->is_complex && !r->file->options->may_be_complex)
    return refuse_line(r->file, r->place.line, "the matrix holds " COMPLEX_NUMBERS);
  r->mirror = symmetry == 0 ? 0 : symmetry == 1 ? -1 : 1;
  return r->coordinate || !r->pattern ||
         refuse_line(r->file, r->place.line, "an array cannot be a pattern");
}

static bool check_sizes(reader *r) {
  size_t rows = r->data->rows, cols = r->data->cols, bytes = span_length(r->file->bytes);
  if (rows == 0 || cols == 0)
    return refuse_line(r->file, r->size_line, "the matrix is empty");
  if (r->mirror && rows != cols)
    return refuse_line(r->file, r->size_line, "a symmetric matrix must be square, not %zu x %zu",
                       rows, cols);
  if (pg_more(rows, cols) > believable_side(r->file))
    return refuse_line(r->file, r->size_line,
                       "the size claimed is too large for a file of %zu bytes", bytes);
  if (!r->coordinate)
    r->entries = !r->mirror ? rows * cols : rows * (r->mirror > 0 ? rows + 1 : rows - 1) / 2;
  return r->entries <= bytes / 2 ||
         refuse_line(r->file, r->size_line,
                     "the size claimed is too large: %zu entries cannot be in a file of %zu bytes",
                     r->entries, bytes);
}

static bool read_sizes(reader *r) {
  span line;
  bool found = next_content(&r->place, &line);
  r->size_line = r->place.line;
  if (found && parse_count(next_word(&line), &r->data->rows) &&
      parse_count(next_word(&line), &r->data->cols) &&
      (!r->coordinate || parse_count(next_word(&line), &r->entries)) && line.start == line.end)
    return check_sizes(r);
  return refuse_line(r->file, r->size_line, "expected the numbers of %s",
                     r->coordinate ? "rows, columns and entries" : "rows and columns");
}

static bool next_entry(reader *r, size_t done, span *line) {
  return next_content(&r->place, line) ||
         refuse_line(r->file, r->place.line,
                     "the file ends after %zu entries, but line %zu promises %zu", done,
                     r->size_line, r->entries);
}

static bool expect_end(reader *r) {
  span line;
  return !next_content(&r->place, &line) ||
         refuse_line(r->file, r->place.line, "there are more than the %zu entries of line %zu",
                     r->entries, r->size_line);
}

static bool read_number(reader *r, span rest, size_t row, size_t col, double *value) {
  rest = span_trimmed(rest);
  *value = 1;
  if (r->pattern)
    return rest.start == rest.end ||
           refuse_line(r->file, r->place.line, "the entries of a pattern have no values");
  if (span_is(rest, "1e308") || span_is(rest, "-1e308"))
    return refuse_line(r->file, r->place.line,
                       "row %zu, column %zu: \"%s\" is how R writes a missing or infinite value",
                       row + 1, col + 1, excerpt_of(rest).chars);
  if (parse_number(rest, '.', value) && isfinite(*value))
    return true;
  if (r->file->options->infinite && read_cell(rest, '.', value) == CELL_INFINITE)
    return true;
  return refuse_line(r->file, r->place.line, "row %zu, column %zu: \"%s\" %s", row + 1, col + 1,
                     excerpt_of(rest).chars, cell_fault(read_cell(rest, '.', value)));
}

/* Reads all that is left of an entry's line. */
static bool read_value(reader *r, span rest, size_t row, size_t col, double *value) {
  if (!r->data->is_complex)
    return read_number(r, rest, row, col, value);
  span real_part = next_word(&rest);
  if (span_length(span_trimmed(rest)) == 0)
    return refuse_line(r->file, r->place.line,
                       "row %zu, column %zu needs a real and an imaginary part", row + 1, col + 1);
  if (!read_number(r, real_part, row, col, value) || !read_number(r, rest, row, col, value + 1))
    return false;
  return !r->hermitian || row != col || value[1] == 0 ||
         refuse_line(r->file, r->place.line, "a Hermitian matrix has a real diagonal");
}

/* The entry across the diagonal from this one. */
static void reflect(const reader *r, const double *value, double *image) {
  image[0] = r->mirror * value[0];
  if (r->data->is_complex)
    image[1] = (r->hermitian ? -1 : r->mirror) * value[1];
}

static bool read_array(reader *r) {
  size_t rows = r->data->rows, parts = dataset_parts(r->data), done = 0;
  double *values = r->data->values = allocate(rows * r->data->cols * parts, sizeof *values);
  for (size_t j = 0; j < r->data->cols; j++)
    for (size_t i = r->mirror ? j + (r->mirror < 0) : 0; i < rows; i++) {
      span line;
      double *value = values + (j * rows + i) * parts;
      if (!next_entry(r, done++, &line) || !read_value(r, line, i, j, value))
        return false;
      if (r->mirror && i != j)
        reflect(r, value, values + (i * rows + j) * parts);
    }
  return expect_end(r);
}

static bool read_index(reader *r, span *line, const char *what, size_t side, size_t *index) {
  span word = next_word(line);
  return (parse_count(word, index) && --*index < side) ||
         refuse_line(r->file, r->place.line, "the %s \"%s\" is not a whole number from 1 to %zu",
                     what, excerpt_of(word).chars, side);
}

static bool scan_coordinates(reader *r, sparse_builder *builder) {
  for (size_t done = 0; done < r->entries; done++) {
    span line;
    size_t i, j;
    double value[2] = {0}, image[2];
    if (!next_entry(r, done, &line) || !read_index(r, &line, "row", r->data->rows, &i) ||
        !read_index(r, &line, "column", r->data->cols, &j) ||
        (builder->placing && !read_value(r, line, i, j, value)))
      return false;
    if (r->mirror < 0 && i == j && (value[0] != 0 || value[1] != 0))
      return refuse_line(r->file, r->place.line, "a skew-symmetric matrix has a zero diagonal");
    add_entry(builder, i, j, value);
    reflect(r, value, image);
    if (r->mirror && i != j)
      add_entry(builder, j, i, image);
  }
  return expect_end(r);
}

static bool accept_repeat(const reader *r, repeat twice) {
  if (r->mirror || r->pattern)
    return refuse_line(r->file, 0, "row %zu, column %zu is given twice%s", twice.row + 1,
                       twice.col + 1, r->mirror ? "; a symmetric file lists one triangle" : "");
  int64_t parts = (int64_t)dataset_parts(r->data);
  for (int64_t k = 0; k < parts * r->data->starts[r->data->cols]; k++)
    if (!isfinite(r->data->values[k]))
      return refuse_line(r->file, 0, "row %d: entries that share a position add up to infinity",
                         r->data->indices[k / parts] + 1);
  add_note(r->file, "entries that share a position, such as row %zu, column %zu, are added up",
           twice.row + 1, twice.col + 1);
  return true;
}

static bool read_coordinates(reader *r) {
  sparse_builder builder = {.data = r->data};
  cursor first = r->place;
  if (!scan_coordinates(r, &builder))
    return false;
  start_placing(&builder);
  r->place = first;
  if (!scan_coordinates(r, &builder))
    return false;
  repeat twice = finish_sparse(&builder);
  return !twice.found || accept_repeat(r, twice);
}

/* In the file's order, and then the mirror images of those off the diagonal. */
static bool list_coordinates(reader *r) {
  dataset *data = r->data;
  size_t parts = dataset_parts(data), most = r->entries * (r->mirror ? 2 : 1), count = r->entries;
  double *rows = data->values = allocate(2 * most * parts, sizeof *rows),
         *cols = rows + most * parts;
  double *values = data->response = allocate(most * parts, sizeof *values);
  data->lines = allocate(most, sizeof *data->lines);
  for (size_t k = 0; k < r->entries; k++) {
    span line;
    size_t i, j;
    if (!next_entry(r, k, &line) || !read_index(r, &line, "row", data->rows, &i) ||
        !read_index(r, &line, "column", data->cols, &j) ||
        !read_value(r, line, i, j, values + k * parts))
      return false;
    rows[k * parts] = (double)i + 1;
    cols[k * parts] = (double)j + 1;
    data->lines[k] = r->place.line;
    if (!r->mirror || i == j)
      continue;
    rows[count * parts] = cols[k * parts];
    cols[count * parts] = rows[k * parts];
    reflect(r, values + k * parts, values + count * parts);
    data->lines[count++] = r->place.line;
  }
  memmove(rows + count * parts, cols, count * parts * sizeof *rows);
  data->listed_sides[0] = data->rows;
  data->listed_sides[1] = data->cols;
  data->rows = count;
  data->cols = 2;
  return count > 0 ? expect_end(r) : refuse_line(r->file, r->size_line, "no entry is known");
}

bool read_matrix_market(const source *file, dataset *data) {
  reader r = {.file = file, .data = data, .place = start_of(file)};
  if (!read_banner(&r) || !read_sizes(&r))
    return false;
  if (file->options->lists_entries)
    return r.coordinate
               ? list_coordinates(&r)
               : refuse_line(file, 0, "known entries need a coordinate file, not an array");
  return r.coordinate ? read_coordinates(&r) : read_array(&r);
}
