/* Reads the cells of a delimited table straight into a matrix stored by columns. */
#include "read/table.h"

#include "base/memory.h"
#include "read/formats.h"
#include "read/sample.h"

#include <stdlib.h>
#include <string.h>

/* R's write() puts this many numbers on a line. */
enum { WRAPPED_WIDTH = 5 };

static void pass_comment(table_reader *r) {
  if (!r->commented_row && r->row.width == r->table.width && take_census(&r->row).numbers > 0)
    r->commented_row = r->row.line;
}

static void pass_empty_row(table_reader *r) {
  if (has_empty_cells(&r->row, r->table.delimiter, r->table.width)) {
    if (r->empty_rows++ == 0)
      r->empty_cells = r->row.line;
  } else if (!r->empty_line) {
    r->empty_line = r->row.line;
  }
}

/* Keeps count of what it passes over, for the caller to judge. */
static bool next_data_row(table_reader *r, cursor *place) {
  while (next_record_or_gap(place, r->table.delimiter, &r->row)) {
    if (r->row.comment)
      pass_comment(r);
    else if (r->row.width == 0)
      pass_empty_row(r);
    else
      return true;
  }
  return false;
}

static bool find_first_row(table_reader *r) {
  cursor place = r->table.body;
  if (!next_data_row(r, &place))
    return refuse_line(r->file, 0, "the file has no rows of numbers");
  r->first_line = r->row.line;
  r->first_count = r->row.count;
  if (r->empty_cells && !r->file->options->drop_missing)
    return refuse_empty_row(r);
  r->empty_cells = r->empty_rows = 0;
  return true;
}

/* No more rows than there are lines long enough to hold one. */
static size_t most_rows(const table_reader *r) {
  cursor place = r->table.body;
  size_t lines = 0;
  for (span line; next_line(&place, &line);)
    lines += line.start < line.end;
  size_t bytes = (size_t)(place.next - r->table.body.next);
  return pg_fewer(lines, bytes / r->table.width + 1);
}

static void drop_rows(dataset *data, size_t count) {
  data->dropped = reallocate(data->dropped, data->dropped_count + count, sizeof *data->dropped);
  for (; count > 0; count--, data->dropped_count++)
    data->dropped[data->dropped_count] = data->rows + data->dropped_count;
}

/* For the rows of empty cells that have been passed over. */
static bool drop_empty_rows(table_reader *r) {
  if (!r->file->options->drop_missing)
    return refuse_empty_row(r);
  drop_rows(r->data, r->empty_rows);
  r->empty_cells = r->empty_rows = 0;
  return true;
}

static bool read_row(table_reader *r) {
  dataset *data = r->data;
  r->is_incomplete = false;
  if (r->empty_cells && !drop_empty_rows(r))
    return false;
  if (r->row.count < r->table.width || r->row.width > r->table.width)
    return refuse_width(r);
  for (size_t j = 0, at = data->rows; j < r->table.width; j++) {
    if (r->chosen.used[j]) {
      if (!read_predictor(r, j, &data->values[at]))
        return false;
      at += r->room;
    } else if (j == r->chosen.response) {
      if (!read_response(r, j, &data->response[data->rows]))
        return false;
    } else if (r->spacer[j] && span_length(r->row.cells[j]) > 0) {
      return refuse_stray_value(r, j);
    }
  }
  for (size_t k = 0; k < data->side_count; k++)
    if (!read_number(r, r->chosen.sides[k], &data->sides[k].values[data->rows]))
      return false;
  if (r->is_incomplete)
    drop_rows(data, 1);
  else
    data->lines[data->rows++] = r->row.line;
  return true;
}

/* A spreadsheet writes neither 3.0 nor all the digits of a double. */
static bool has_floats_of_a_program(const layout *table) {
  census *each = census_by_column(table->body, table->delimiter, table->width);
  bool found = false;
  for (size_t j = 0; j < table->width; j++)
    found |= printed_as_floats(each[j]);
  free(each);
  return found;
}

/* A spreadsheet pads the end of its export with rows of empty cells, and an editor leaves blanks
 * there. A spreadsheet shows itself by its line ends, or by having several such rows. A table that
 * is only a part of the data must not look like a program's output either. */
static bool ends_in_padding(const table_reader *r) {
  const layout *table = &r->table;
  span line = r->row.text;
  bool crlf = line.start < line.end && line.end[-1] == '\r';
  bool blanks = table->delimiter == ' ' && !r->row.quoted[0];
  if (table->width == 1 || !(crlf || blanks || table->padded || r->empty_rows > 1))
    return false;
  return r->data->response || !has_floats_of_a_program(table);
}

static bool is_double_spaced(const dataset *data) {
  for (size_t i = 1; i < data->rows; i++)
    if (data->lines[i] != data->lines[i - 1] + 2)
      return false;
  return data->rows > 2;
}

/* The first empty line between the rows of a single column, or 0. */
static size_t find_inner_gap(const table_reader *r) {
  const dataset *data = r->data;
  cursor place = r->table.body;
  for (span line; next_line(&place, &line) && place.line < data->lines[data->rows - 1];)
    if (place.line > data->lines[0] && span_length(span_trimmed(line)) == 0)
      return place.line;
  return 0;
}

/* In a single column, an empty line may be a missing value. For a vector, the length that it must
 * have will tell. So it will for the lines around a matrix, which are often only spacing. */
static bool check_empty_rows(table_reader *r) {
  dataset *data = r->data;
  if (r->empty_cells && !ends_in_padding(r) && !drop_empty_rows(r))
    return false;
  if (!account_for_dropped(r))
    return false;
  if (r->table.width > 1) {
    bool inside = r->empty_line && r->empty_line < data->lines[data->rows - 1];
    data->empty_line = inside ? r->empty_line : r->empty_cells;
    return true;
  }
  data->empty_line = r->empty_line;
  if (!r->empty_line || r->file->options->vector || is_double_spaced(data))
    return true;
  size_t gap = find_inner_gap(r);
  return !gap || refuse_line(r->file, 0,
                             "row %zu, column 1: the cell is empty; fill it in or remove it", gap);
}

static void make_room(table_reader *r) {
  dataset *data = r->data;
  r->contents = allocate(r->table.width, sizeof *r->contents);
  r->seen = allocate(r->table.width, sizeof *r->seen);
  r->room = most_rows(r);
  data->values = allocate(r->room * data->cols, sizeof *data->values);
  data->lines = allocate(r->room, sizeof *data->lines);
  if (r->chosen.response != NO_COLUMN)
    data->response = allocate(r->room, sizeof *data->response);
  for (size_t k = 0; k < data->side_count; k++)
    data->sides[k].values = allocate(r->room, sizeof(double));
}

static bool read_body(table_reader *r) {
  dataset *data = r->data;
  make_room(r);
  for (cursor place = r->table.body; next_data_row(r, &place);)
    if (!read_row(r))
      return false;
  if (!check_empty_rows(r))
    return false;
  for (size_t j = 1; j < data->cols && data->rows < r->room; j++)
    memmove(data->values + j * data->rows, data->values + j * r->room, data->rows * sizeof(double));
  note_doubts(r);
  return finish_categories(r);
}

static bool is_wrapped(const table_reader *r) {
  const layout *table = &r->table;
  return r->file->options->vector && table->delimiter == ' ' && table->width == WRAPPED_WIDTH &&
         !table->header_rows && !table->label_columns;
}

/* Reads a vector that runs over several lines, of which only the last may be short. */
static bool read_wrapped(table_reader *r) {
  dataset *data = r->data;
  data->cols = 1;
  data->values = allocate((most_rows(r) + 1) * WRAPPED_WIDTH, sizeof *data->values);
  cursor place = r->table.body;
  while (data->rows % WRAPPED_WIDTH == 0 && next_data_row(r, &place)) {
    if (r->row.width > WRAPPED_WIDTH)
      return refuse_width(r);
    for (size_t j = 0; j < r->row.width; j++)
      if (!read_number(r, j, &data->values[data->rows++]))
        return false;
  }
  size_t short_row = r->row.line;
  if (next_data_row(r, &place))
    return refuse_line(r->file, 0, "row %zu has fewer than the %d numbers of the other rows",
                       short_row, WRAPPED_WIDTH);
  if (data->rows > WRAPPED_WIDTH)
    add_note(r->file, "the rows are read one after another, as R's write() wraps a vector");
  return !r->empty_cells || refuse_empty_row(r);
}

bool read_table(const source *file, dataset *data) {
  table_reader r = {.file = file, .data = data, .table.decimal = file->options->decimal};
  if (!find_delimiter(file, &r.table) || !find_header(file, &r.table))
    return false;
  find_decimal_mark(file->options, &r.table);
  data->decimal_comma = r.table.decimal == ',';
  bool read =
      find_first_row(&r) && (is_wrapped(&r) ? read_wrapped(&r) : find_columns(&r) && read_body(&r));
  if (r.commented_row)
    add_note(file, "row %zu starts with \"# \", so it is skipped as a comment", r.commented_row);
  columns_free(&r.chosen);
  record_free(&r.row);
  for (size_t j = 0; r.seen && j < r.table.width; j++)
    category_list_free(&r.seen[j].categories);
  free(r.seen);
  free(r.contents);
  free(r.spacer);
  return read;
}
