/* LIBSVM, or SVMlight: each line is a label, and then INDEX:VALUE for the entries of that row. */
#include "base/memory.h"
#include "read/formats.h"
#include "read/number.h"
#include "read/sparse.h"

#include <string.h>

enum { LINES_SNIFFED = 100 };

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

/* The first row that has more than a label decides. A table with times of day has no such row. */
bool is_libsvm(const source *file) {
  cursor place = start_of(file);
  span line, value;
  for (int count = 0; count < LINES_SNIFFED && next_row(&place, &line); count++) {
    size_t index;
    double number;
    if (!parse_number(next_word(&line), '.', &number))
      return false;
    if (line.start < line.end)
      return split_pair(next_pair(&line), &index, &value) &&
             (line.start == line.end || split_pair(next_word(&line), &index, &value));
  }
  return false;
}

static bool read_value(const cursor *place, span word, const char *what, double *value) {
  if (parse_number(word, '.', value) && isfinite(*value))
    return true;
  return refuse_line(place->file, place->line, "the %s \"%s\" %s", what, excerpt_of(word).chars,
                     cell_fault(read_cell(word, '.', value)));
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
    add_entry(builder, row, index, value);
  }
  return true;
}

static bool scan_rows(const source *file, sparse_builder *builder) {
  dataset *data = builder->data;
  cursor place = start_of(file);
  span line;
  for (data->rows = 0; next_row(&place, &line); data->rows++) {
    double label;
    if (!read_value(&place, next_word(&line), "label", &label) ||
        !scan_pairs(&place, line, data->rows, builder))
      return false;
    if (builder->placing) {
      data->response[data->rows] = label;
      data->lines[data->rows] = place.line;
    }
  }
  return data->rows <= LONGEST_SIDE || refuse_line(file, 0, "there are too many rows");
}

bool read_libsvm(const source *file, dataset *data) {
  sparse_builder builder = {.data = data};
  if (!scan_rows(file, &builder))
    return false;
  start_placing(&builder);
  data->response = allocate(data->rows, sizeof *data->response);
  data->lines = allocate(data->rows, sizeof *data->lines);
  if (!scan_rows(file, &builder))
    return false;
  repeat twice = finish_sparse(&builder);
  if (twice.found)
    return refuse_line(file, data->lines[twice.row], "the index %zu is given twice", twice.col);
  data->zero_based = data->starts[1] > 0;
  if (!data->zero_based)
    memmove(data->starts, data->starts + 1, data->cols-- * sizeof *data->starts);
  return true;
}
