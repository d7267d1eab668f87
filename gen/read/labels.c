#include "read/labels.h"

#include "read/number.h"
#include "read/sample.h"

static bool is_among(span cell, const span *others, size_t count) {
  for (size_t k = 0; k < count; k++)
    if (spans_equal(cell, others[k]))
      return true;
  return false;
}

/* Or nothing but empty cells after the first. */
static bool has_unquoted_cell(const record *row) {
  for (size_t j = 0; j < row->width; j++)
    if (!row->quoted[j])
      return true;
  return row->width == 1;
}

static void add_label(const record *row, labels *found) {
  span cell = row->cells[0];
  bool word = kind_of_cell(cell) == CELL_TEXT;
  size_t number;
  if (found->rows == 0)
    found->from_zero = span_is(cell, "0");
  found->rows++;
  found->possible &= word || is_whole_number(cell);
  found->words &= word;
  found->counting &= parse_count(cell, &number) && number == found->rows - found->from_zero;
  found->quoted &= row->quoted[0] && has_unquoted_cell(row);
}

labels survey_labels(cursor body, char delimiter) {
  labels found = {
      .possible = true, .words = true, .distinct = true, .counting = true, .quoted = true};
  span seen[SAMPLE_ROWS];
  sample s = sample_from(body, delimiter);
  while (next_in_sample(&s)) {
    found.distinct &= !is_among(s.row.cells[0], seen, found.rows);
    seen[found.rows] = s.row.cells[0];
    add_label(&s.row, &found);
  }
  record_free(&s.row);
  return found.rows > 0 ? found : (labels){0};
}

bool is_no_name(span name) {
  if (name.start == name.end)
    return true;
  bool made_up = span_skip(&name, "Unnamed: ") || span_skip(&name, "...");
  return made_up && name.start < name.end && is_digit(*name.start);
}

size_t leading_unnamed(const record *row) {
  size_t count = 0;
  while (count < row->width && is_no_name(row->cells[count]))
    count++;
  return count;
}
