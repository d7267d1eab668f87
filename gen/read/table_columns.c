/* Names the columns of a table, and leaves out those that only label its rows or space it out. */
#include "base/memory.h"
#include "read/labels.h"
#include "read/table.h"

#include <stdlib.h>

static bool has_cell(const record *row, const char *wanted) {
  for (size_t j = 0; wanted && j < row->width; j++)
    if (span_is(row->cells[j], wanted))
      return true;
  return false;
}

static void add_level(char **name, span cell) {
  char *part = name_in_cell(cell);
  text joined = {0};
  text_format(&joined, "%s%s%s", *name, **name && *part ? "_" : "", part);
  free(part);
  free(*name);
  *name = copy_string(text_string(&joined));
  text_free(&joined);
}

/* The levels of a header are joined, unless the user calls a column by its last level alone. */
static void read_names(table_reader *r) {
  const layout *table = &r->table;
  char **names = r->chosen.names = allocate(table->width, sizeof *names);
  cursor place = table->header;
  record row = {0};
  for (size_t level = 1; level <= table->header_rows; level++) {
    (void)next_record(&place, table->delimiter, &row);
    bool alone = level == table->header_rows && has_cell(&row, r->file->options->response);
    for (size_t j = 0; j < table->width; j++) {
      span cell = j < table->label_columns ? span_of("") : cell_at(&row, j - table->short_header);
      if (level > 1 && !alone) {
        add_level(&names[j], cell);
        continue;
      }
      free(names[j]);
      names[j] = name_in_cell(cell);
    }
  }
  r->data->header_line = row.line;
  record_free(&row);
  if (table->header_rows > 1)
    add_note(r->file, "the %zu rows down to row %zu are taken for levels of the columns' names",
             table->header_rows, r->data->header_line);
}

static void leave_out_spacers(table_reader *r) {
  for (size_t j = r->table.label_columns; j < r->chosen.width; j++) {
    r->spacer[j] = !*r->chosen.names[j] && span_length(cell_at(&r->row, j)) == 0;
    r->chosen.used[j] = !r->spacer[j];
  }
}

/* A vector has one column of values, so another before it can only label them. */
static bool is_labelled_vector(const table_reader *r) {
  if (!r->file->options->vector || r->chosen.width != 2 || !r->chosen.used[1])
    return false;
  labels left = survey_labels(r->table.body, r->table.delimiter);
  return left.rows > 1 && (left.counting || left.words);
}

/* How many columns at the left label the rows. The last column is always data. */
static size_t count_labels(const table_reader *r) {
  size_t count = r->table.label_columns;
  if (!r->chosen.names)
    return count;
  while (count + 1 < r->chosen.width && r->chosen.used[count] &&
         is_no_name(span_of(r->chosen.names[count])))
    count++;
  return count > 0 ? count : is_labelled_vector(r);
}

/* pandas calls its index this when it reads it back, and a merge can move it anywhere. */
static bool is_old_index(const table_reader *r, size_t column) {
  span name = span_of(r->chosen.names ? r->chosen.names[column] : "");
  return span_skip(&name, "Unnamed: 0");
}

static void leave_out_labels(table_reader *r) {
  size_t count = count_labels(r);
  if (count == 1)
    add_note(r->file, "column 1 is taken for row labels and left out");
  else if (count > 1)
    add_note(r->file, "the first %zu columns are taken for row labels and left out", count);
  for (size_t j = 0; j < r->chosen.width; j++) {
    bool moved = j >= count && r->chosen.width > 1 && is_old_index(r, j);
    if (moved)
      add_note(r->file, "column %zu is taken for row labels and left out", j + 1);
    if (moved || j < count)
      r->chosen.used[j] = false;
  }
}

bool find_columns(table_reader *r) {
  r->chosen = all_columns(r->table.width);
  r->spacer = allocate(r->table.width, sizeof *r->spacer);
  if (r->table.header_rows) {
    read_names(r);
    leave_out_spacers(r);
  }
  if (!r->file->options->columns)
    leave_out_labels(r);
  return choose_columns(r->file, &r->chosen, r->data);
}
