/* Reads the cells of a delimited table straight into a matrix stored by columns. */
#include "base/memory.h"
#include "read/columns.h"
#include "read/formats.h"
#include "read/layout.h"
#include "read/number.h"

#include <stdlib.h>
#include <string.h>

typedef struct reader {
  const source *file;
  dataset *data;
  layout table;
  columns chosen;
  bool *spacer; /* for each column, whether it was left out for having no name and no value */
  record row;
  size_t room;          /* for rows, and so the stride of the values while they are read */
  size_t commented_row; /* the first comment that could be a row of data, or 0 */
} reader;

static span cell_at(const record *row, size_t column) {
  return column < row->count ? row->cells[column] : span_of("");
}

static bool next_data_row(reader *r, cursor *place) {
  while (next_record(place, r->table.delimiter, &r->row)) {
    if (!r->row.comment)
      return true;
    if (!r->commented_row && r->row.width == r->table.width && take_census(&r->row).numbers > 0)
      r->commented_row = r->row.line;
  }
  return false;
}

static void read_names(reader *r) {
  cursor place = r->table.header;
  (void)next_record(&place, r->table.delimiter, &r->row);
  r->data->header_line = r->row.line;
  r->chosen.names = allocate(r->chosen.width, sizeof *r->chosen.names);
  for (size_t j = 0; j < r->chosen.width; j++)
    r->chosen.names[j] = name_in_cell(cell_at(&r->row, j));
}

/* Leaves out the blank columns of a spreadsheet, and the row labels that pandas and R put in a
 * first column without a name. The first row of data is in r->row. */
static void leave_out_unnamed(reader *r) {
  char **names = r->chosen.names;
  for (size_t j = 0; j < r->chosen.width; j++) {
    r->spacer[j] = !*names[j] && span_length(cell_at(&r->row, j)) == 0;
    r->chosen.used[j] = !r->spacer[j];
  }
  if (r->chosen.used[0] && r->chosen.width > 1 && !r->file->options->columns &&
      (!*names[0] || strcmp(names[0], "Unnamed: 0") == 0)) {
    r->chosen.used[0] = false;
    add_note(r->file, "column 1 has no name, so it is taken for row labels and left out");
  }
}

/* pandas heads unnamed columns 0, 1, 2, which nothing tells apart from data. */
static void note_counting_row(const reader *r) {
  size_t number;
  for (size_t j = 0; j < r->row.width; j++)
    if (!parse_count(r->row.cells[j], &number) || number != j)
      return;
  if (r->row.width > 1 && !r->file->options->header && !r->file->options->vector)
    add_note(r->file, "row %zu is read as data; if it only numbers the columns, pass --header %zu",
             r->row.line, r->row.line);
}

static bool find_columns(reader *r) {
  r->chosen = all_columns(r->table.width);
  r->spacer = allocate(r->table.width, sizeof *r->spacer);
  if (r->table.has_header)
    read_names(r);
  cursor place = r->table.body;
  if (!next_data_row(r, &place))
    return refuse_line(r->file, 0, "the file has no rows of numbers");
  if (r->table.has_header)
    leave_out_unnamed(r);
  else
    note_counting_row(r);
  return choose_columns(r->file, &r->chosen, r->data);
}

/* No more rows than there are lines long enough to hold one. */
static size_t most_rows(const reader *r) {
  cursor place = r->table.body;
  size_t lines = 0;
  for (span line; next_line(&place, &line);)
    lines += line.start < line.end;
  size_t bytes = (size_t)(place.next - r->table.body.next);
  return pg_fewer(lines, bytes / r->table.width + 1);
}

static void add_place(text *out, const reader *r, size_t column) {
  text_format(out, "row %zu, column %zu", r->row.line, column + 1);
  if (r->chosen.names && column < r->chosen.width && *r->chosen.names[column])
    text_format(out, " (%s)", excerpt_of(span_of(r->chosen.names[column])).chars);
  text_add(out, ": ");
}

static bool refuse_with(const reader *r, text *message) {
  (void)refuse_line(r->file, 0, "%s", text_string(message));
  text_free(message);
  return false;
}

static void advise_on_text(text *out, const reader *r, size_t column) {
  const read_options *options = r->file->options;
  double value;
  bool commas = r->table.decimal == ',';
  if (read_cell(r->row.cells[column], commas ? '.' : ',', &value) == CELL_NUMBER) {
    text_format(out,
                " where the decimal mark is a %s; use one mark throughout, or pass --decimal %s",
                commas ? "comma" : "point", commas ? "point" : "comma");
    return;
  }
  if (r->data->rows > 0 || options->vector)
    return;
  if (!r->table.has_header)
    text_format(out, "; if this row is the header, pass --header %zu", r->row.line);
  if (column == r->chosen.response)
    text_add(out, "; if the column holds classes, name one with --positive");
  else
    text_format(out, "; to leave the column out, pass --ignore %zu", column + 1);
}

static bool refuse_cell(const reader *r, size_t column, cell_kind kind) {
  text message = {0};
  excerpt cell = excerpt_of(r->row.cells[column]);
  add_place(&message, r, column);
  if (kind == CELL_EMPTY)
    text_add(&message, "the cell is empty; fill it in or remove the row");
  else if (kind == CELL_DOUBTFUL)
    text_format(&message,
                "\"%s\" is ambiguous, as its mark may set off decimals or thousands; "
                "pass --decimal point or --decimal comma",
                cell.chars);
  else
    text_format(&message, "\"%s\" %s", cell.chars, cell_fault(kind));
  if (kind == CELL_TEXT)
    advise_on_text(&message, r, column);
  return refuse_with(r, &message);
}

static bool refuse_width(const reader *r) {
  size_t width = r->table.width, cells = r->row.count < width ? r->row.count : r->row.width;
  text message = {0};
  add_place(&message, r, pg_fewer(cells, width));
  text_format(&message, "the row has %zu cell%s, but the %s %zu", cells, cells == 1 ? "" : "s",
              r->table.has_header ? "header has" : "other rows have", width);
  if (cells == 1)
    text_format(&message, "; it reads \"%s\"", excerpt_of(r->row.cells[0]).chars);
  if (cells > width && r->table.delimiter == ',')
    text_add(&message, "; a cell with a comma in it needs quotes");
  return refuse_with(r, &message);
}

static bool refuse_stray_value(const reader *r, size_t column) {
  text message = {0};
  add_place(&message, r, column);
  text_format(&message, "\"%s\" stands in a column that has no name and is empty above it",
              excerpt_of(r->row.cells[column]).chars);
  return refuse_with(r, &message);
}

static bool read_number(const reader *r, size_t column, double *value) {
  cell_kind kind = read_cell(r->row.cells[column], r->table.decimal, value);
  return kind == CELL_NUMBER || (kind == CELL_DOUBTFUL && r->table.has_groups) ||
         refuse_cell(r, column, kind);
}

static bool read_response(const reader *r, size_t column, double *value) {
  const char *positive = r->file->options->positive;
  if (!positive)
    return read_number(r, column, value);
  cell_kind kind = read_cell(r->row.cells[column], r->table.decimal, value);
  *value = span_is_any_case(r->row.cells[column], positive);
  return *value == 1 || (kind != CELL_EMPTY && kind != CELL_MISSING) ||
         refuse_cell(r, column, kind);
}

static bool read_row(reader *r) {
  dataset *data = r->data;
  if (r->row.count < r->table.width || r->row.width > r->table.width)
    return refuse_width(r);
  for (size_t j = 0, at = data->rows; j < r->table.width; j++) {
    if (r->chosen.used[j]) {
      if (!read_number(r, j, &data->values[at]))
        return false;
      at += r->room;
    } else if (j == r->chosen.response) {
      if (!read_response(r, j, &data->response[data->rows]))
        return false;
    } else if (r->spacer[j] && span_length(r->row.cells[j]) > 0) {
      return refuse_stray_value(r, j);
    }
  }
  data->lines[data->rows++] = r->row.line;
  return true;
}

static bool read_body(reader *r) {
  dataset *data = r->data;
  r->room = most_rows(r);
  data->values = allocate(r->room * data->cols, sizeof *data->values);
  data->lines = allocate(r->room, sizeof *data->lines);
  if (r->chosen.response != NO_COLUMN)
    data->response = allocate(r->room, sizeof *data->response);
  for (cursor place = r->table.body; next_data_row(r, &place);)
    if (!read_row(r))
      return false;
  for (size_t j = 1; j < data->cols && data->rows < r->room; j++)
    memmove(data->values + j * data->rows, data->values + j * r->room, data->rows * sizeof(double));
  return true;
}

/* Whether the last entry is the sum of the others, as far as a sheet's rounding lets one tell. */
static bool ends_in_total(const double *column, size_t rows) {
  double sum = 0, size = 0;
  for (size_t i = 0; i + 1 < rows; i++) {
    sum += column[i];
    size += fabs(column[i]);
  }
  return fabs(column[rows - 1] - sum) <= 1e-4 * size;
}

static void note_totals(const reader *r) {
  const dataset *data = r->data;
  if (!data->response || data->rows < 4 || !ends_in_total(data->response, data->rows))
    return;
  for (size_t j = 0; j < data->cols; j++)
    if (!ends_in_total(data->values + j * data->rows, data->rows))
      return;
  add_note(r->file, "row %zu is the sum of the others; if it is a row of totals, remove it",
           data->lines[data->rows - 1]);
}

bool read_table(const source *file, dataset *data) {
  reader r = {.file = file, .data = data, .table.decimal = file->options->decimal};
  if (!find_delimiter(file, &r.table) || !find_header(file, &r.table))
    return false;
  find_decimal_mark(file->options, &r.table);
  data->decimal_comma = r.table.decimal == ',';
  bool read = find_columns(&r) && read_body(&r);
  if (read)
    note_totals(&r);
  if (r.commented_row)
    add_note(file, "row %zu starts with \"# \", so it is skipped as a comment", r.commented_row);
  columns_free(&r.chosen);
  record_free(&r.row);
  free(r.spacer);
  return read;
}
