/* Points out the rows and columns of a table that were read one way, but could be meant another. */
#include "base/memory.h"
#include "read/labels.h"
#include "read/sample.h"
#include "read/table.h"

#include <stdlib.h>

/* Fewer rows than this count by ones, or add up to the last, too often by chance. */
enum { TELLING_ROWS = 4 };

/* Whether the last entry is the sum of the others, as far as a sheet's rounding lets one tell. */
static bool ends_in_total(const double *column, size_t rows) {
  double sum = 0, size = 0;
  for (size_t i = 0; i + 1 < rows; i++) {
    sum += column[i];
    size += fabs(column[i]);
  }
  return fabs(column[rows - 1] - sum) <= 1e-4 * size;
}

static void note_totals(const table_reader *r) {
  const dataset *data = r->data;
  if (!data->response || data->rows < TELLING_ROWS || !ends_in_total(data->response, data->rows))
    return;
  const double *values = data->values;
  for (size_t j = 0; j < r->table.width; j++) {
    if (!r->chosen.used[j])
      continue;
    if (r->seen[j].categories.count == 0 && !ends_in_total(values, data->rows))
      return;
    values += data->rows;
  }
  add_note(r->file, "row %zu is the sum of the others; if it is a row of totals, remove it",
           data->lines[data->rows - 1]);
}

static bool counts_from(double first, const double *values, size_t count) {
  for (size_t k = 0; k < count; k++)
    if (values[k] != first + (double)k)
      return false;
  return true;
}

/* Whether the first row is a lone 0 that is written unlike the floats under it. */
static bool starts_unlike(const table_reader *r) {
  sample s = sample_from(r->table.body, r->table.delimiter);
  bool zero = next_in_sample(&s) && span_is(s.row.cells[0], "0");
  census *below = census_by_column(s.place, r->table.delimiter, 1);
  bool unlike = zero && printed_as_floats(*below);
  free(below);
  record_free(&s.row);
  return unlike;
}

/* pandas heads unnamed columns 0, 1, 2, which nothing tells apart from data that are like them. */
static void note_counting_row(const table_reader *r) {
  const read_options *options = r->file->options;
  if (r->table.header_rows || options->header || (options->vector && r->table.width > 1))
    return;
  sample s = sample_from(r->table.body, r->table.delimiter);
  bool counts = next_in_sample(&s);
  for (size_t j = 0, number; counts && j < s.row.width; j++)
    counts = parse_count(s.row.cells[j], &number) && number == j;
  record_free(&s.row);
  r->data->starts_unlike = r->table.width == 1 && starts_unlike(r);
  if (r->table.width > 1 ? counts : r->data->starts_unlike)
    add_note(r->file, "row %zu is read as data; if it only numbers the columns, pass --header %zu",
             r->first_line, r->first_line);
}

/* What R and pandas call row labels once they have become a column. */
static bool is_index_name(const char *name) {
  static const char *const names[] = {"X", "X.1", "X.2", "id", "index", "level_0", "rn", "rowname"};
  for (size_t k = 0; k < COUNT_OF(names); k++)
    if (span_is(span_of(name), names[k]))
      return true;
  return false;
}

/* Counting from 1 is as likely a trend, unless the column's name says otherwise. */
static void note_counting_column(const table_reader *r) {
  const dataset *data = r->data;
  size_t column = 0;
  while (!r->chosen.used[column])
    column++;
  if (r->seen[column].categories.count > 0)
    return;
  bool index = r->chosen.names && is_index_name(r->chosen.names[column]);
  double first = index && data->values[0] == 1 ? 1 : 0;
  if (data->cols > 1 && data->rows >= TELLING_ROWS && counts_from(first, data->values, data->rows))
    add_note(r->file, "column %zu counts the rows; if it only labels them, pass --ignore %zu",
             column + 1, column + 1);
}

static void note_unnamed_column(const table_reader *r) {
  for (size_t j = 0; r->chosen.names && j < r->chosen.width; j++)
    if (r->chosen.used[j] && is_no_name(span_of(r->chosen.names[j]))) {
      add_note(r->file, "column %zu has no name; if it only labels the rows, pass --ignore %zu",
               j + 1, j + 1);
      return;
    }
}

static bool is_own_category(const table_reader *r, size_t column) {
  const category_list *list = &r->seen[column].categories;
  for (size_t k = 0; k < list->count; k++)
    if (span_is(span_of(list->at[k].name), r->chosen.names[column]))
      return true;
  return false;
}

/* In a table of nothing but words, the first row looks like a header even if it is none. */
static void note_header_like_data(const table_reader *r) {
  for (size_t j = 0; r->chosen.names && !r->file->options->header && j < r->chosen.width; j++)
    if (is_own_category(r, j)) {
      add_note(r->file,
               "row %zu is taken for the header, although \"%s\" also stands under it; "
               "if it is data, pass --header none",
               r->data->header_line, excerpt_of(span_of(r->chosen.names[j])).chars);
      return;
    }
}

static void note_gaps(const table_reader *r) {
  const layout *table = &r->table;
  if (r->empty_cells)
    add_note(r->file, "the empty cells from row %zu on are taken for padding, and left out",
             r->empty_cells);
  if (r->empty_line && table->width == 1)
    add_note(r->file, "row %zu is empty, and is not counted as an entry", r->empty_line);
  if (!table->header_rows && table->delimiter != ' ' && r->first_count > table->width)
    add_note(r->file, "column %zu has no name and no values, so it is left out", table->width + 1);
}

void note_doubts(const table_reader *r) {
  note_gaps(r);
  note_counting_row(r);
  note_header_like_data(r);
  note_totals(r);
  if (r->file->options->vector || r->file->options->columns)
    return;
  note_counting_column(r);
  note_unnamed_column(r);
}
