/* LIBSVM, or SVMlight: each line is a label, and then INDEX:VALUE for the entries of that row. */
#include "base/memory.h"
#include "read/formats.h"
#include "read/number.h"
#include "read/sparse.h"

#include <string.h>

/* A file that starts with more rows than this of nothing but a label is a single column. */
enum { LINES_SNIFFED = 10000 };

/* The next line with more than a comment on it. */
static bool next_row(cursor *place, span *line) {
  while (next_line(place, line)) {
    const char *comment = memchr(line->start, '#', span_length(*line));
    *line = span_trimmed((span){line->start, comment ? comment : line->end});
    if (line->start < line->end)
      return true;
  }
  return false;
}

static bool split_pair(span word, size_t *index, span *value) {
  const char *colon = memchr(word.start, ':', span_length(word));
  if (!colon)
    return false;
  *value = (span){colon + 1, word.end};
  return parse_count((span){word.start, colon}, index);
}

static span next_pair(span *line) {
  span word = next_word(line);
  return span_skip(&word, "qid:") ? next_word(line) : word;
}

/* Such as 0,3. */
static bool is_label_list(span word) {
  size_t commas = 0;
  for (const char *at = word.start; at < word.end; at++) {
    if (*at != ',' && !is_digit(*at))
      return false;
    commas += *at == ',';
  }
  return commas > 0 && is_digit(*word.start) && is_digit(word.end[-1]);
}

static bool is_entry(span word) {
  size_t index;
  span written;
  double value;
  return split_pair(word, &index, &written) && parse_number(written, '.', &value);
}

/* Whether a row may start with this word, be it only to be refused for the right reason. */
static bool stands_for_label(span word) {
  double value;
  return read_cell(word, '.', &value) != CELL_TEXT || is_label_list(word) || is_entry(word);
}

static bool starts_with_pairs(span line) {
  size_t index;
  span value, word = next_word(&line);
  if (span_skip(&word, "qid:"))
    return true;
  return split_pair(word, &index, &value) &&
         (line.start == line.end || split_pair(next_word(&line), &index, &value));
}

/* The first row that has more than a label decides. A table with times of day has no such row. */
bool is_libsvm(const source *file) {
  cursor place = start_of(file);
  span line;
  for (int count = 0; count < LINES_SNIFFED && next_row(&place, &line); count++) {
    if (!stands_for_label(next_word(&line)))
      return false;
    if (line.start < line.end)
      return starts_with_pairs(line);
  }
  return false;
}

static bool read_value(const cursor *place, span word, const char *what, double *value) {
  if (parse_number(word, '.', value) && isfinite(*value))
    return true;
  return refuse_line(place->file, place->line, "the %s \"%s\" %s", what, excerpt_of(word).chars,
                     cell_fault(read_cell(word, '.', value)));
}

static bool read_label(const cursor *place, span word, double *label) {
  if (is_label_list(word))
    return refuse_line(place->file, place->line,
                       "the row has the labels \"%s\", so the file is multilabel; "
                       "polargen needs one label a row",
                       excerpt_of(word).chars);
  if (memchr(word.start, ':', span_length(word)))
    return refuse_line(place->file, place->line,
                       "the row has no label: it is missing, or the file is multilabel");
  return read_value(place, word, "label", label);
}

/* Entries go to the column of their index as it is written, so column 0 may stay empty. */
static bool scan_pairs(const cursor *place, span line, size_t row, sparse_builder *builder) {
  size_t limit = believable_side(place->file) - 1;
  for (span word = next_pair(&line), written; word.start < word.end; word = next_word(&line)) {
    size_t index;
    double value = 0;
    if (!split_pair(word, &index, &written))
      return refuse_line(place->file, place->line, "\"%s\" is not INDEX:VALUE",
                         excerpt_of(word).chars);
    if (index > limit)
      return refuse_line(place->file, place->line,
                         "the index of \"%s\" is too large for a file of %zu bytes",
                         excerpt_of(word).chars, span_length(place->file->bytes));
    if (builder->placing && !read_value(place, written, "value", &value))
      return failed(place->file->why, "%s (column %zu)", place->file->why->message, index);
    add_entry(builder, row, index, &value);
  }
  return true;
}

static bool scan_rows(const source *file, sparse_builder *builder) {
  dataset *data = builder->data;
  cursor place = start_of(file);
  span line;
  for (data->rows = 0; next_row(&place, &line); data->rows++) {
    double label;
    if (!read_label(&place, next_word(&line), &label) ||
        !scan_pairs(&place, line, data->rows, builder))
      return false;
    if (builder->placing) {
      data->response[data->rows] = label;
      data->lines[data->rows] = place.line;
    }
  }
  return data->rows <= LONGEST_SIDE || refuse_line(file, 0, "there are too many rows");
}

/* The line of this comment, if it stands above the rows, or 0. */
static size_t find_comment(const source *file, const char *comment) {
  cursor place = start_of(file);
  for (span line; next_line(&place, &line);) {
    line = span_trimmed(line);
    if (line.start < line.end && !span_skip(&line, "#"))
      return 0;
    if (span_is_any_case(span_trimmed(line), comment))
      return place.line;
  }
  return 0;
}

/* Drops column 0 if the indices count from 1. The comments are those of scikit-learn. */
static bool settle_base(const source *file, dataset *data) {
  bool has_zero = data->starts[1] > 0;
  size_t says_one = find_comment(file, "Column indices are one-based");
  if (has_zero && says_one)
    return refuse_line(file, data->lines[data->indices[0]],
                       "there is an index 0, but line %zu says that they count from 1", says_one);
  data->zero_based = has_zero || find_comment(file, "Column indices are zero-based");
  if (data->zero_based)
    return true;
  if (!says_one)
    add_note(file, "no index is 0, so they are taken to count from 1; if they count from 0, "
                   "start the file with \"# Column indices are zero-based\"");
  data->cols--;
  memmove(data->starts, data->starts + 1, (data->cols + 1) * sizeof *data->starts);
  return true;
}

bool read_libsvm(const source *file, dataset *data) {
  sparse_builder builder = {.data = data};
  if (!scan_rows(file, &builder))
    return false;
  if (data->cols == 0)
    return refuse_line(file, 0, "no row has an INDEX:VALUE");
  start_placing(&builder);
  data->response = allocate(data->rows, sizeof *data->response);
  data->lines = allocate(data->rows, sizeof *data->lines);
  if (!scan_rows(file, &builder))
    return false;
  repeat twice = finish_sparse(&builder);
  if (twice.found)
    return refuse_line(file, data->lines[twice.row], "the index %zu is given twice", twice.col);
  return settle_base(file, data);
}
