/* Says what is wrong with a row of a table, where, and what to do about it. */
#include "read/formats.h"
#include "read/table.h"

enum { COLUMNS_NAMED = 6 }; /* of those in which values are missing */

static void add_column(text *out, const table_reader *r, size_t column) {
  text_format(out, "column %zu", column + 1);
  if (r->chosen.names && column < r->chosen.width && *r->chosen.names[column])
    text_format(out, " (%s)", excerpt_of(span_of(r->chosen.names[column])).chars);
}

static void add_place_at(text *out, const table_reader *r, size_t line, size_t column) {
  text_format(out, "row %zu, ", line);
  add_column(out, r, column);
  text_add(out, ": ");
}

static void add_place(text *out, const table_reader *r, size_t column) {
  add_place_at(out, r, r->row.line, column);
}

static bool refuse_with(const table_reader *r, text *message) {
  (void)refuse_line(r->file, 0, "%s", text_string(message));
  text_free(message);
  return false;
}

static void advise_on_header(text *out, const table_reader *r) {
  if (!r->table.header_rows && r->data->rows == 0 && !r->file->options->vector)
    text_format(out, "; if this row is the header, pass --header %zu", r->row.line);
}

static void advise_on_categories(text *out, const table_reader *r, size_t column) {
  if (r->file->options->indicators && r->chosen.used[column])
    text_format(out, "; if the column holds categories, pass --categorical %zu", column + 1);
}

static void advise_on_gaps(text *out, const table_reader *r) {
  if (r->file->options->response)
    text_add(out, "; --drop-missing leaves such rows out");
}

static void advise_on_text(text *out, const table_reader *r, size_t column) {
  const read_options *options = r->file->options;
  if (is_complex_number(r->row.cells[column])) {
    text_add(out, "; the file holds " COMPLEX_NUMBERS);
    return;
  }
  double value;
  bool commas = r->table.decimal == ',';
  if (read_cell(r->row.cells[column], commas ? '.' : ',', &value) == CELL_NUMBER) {
    text_format(out,
                " where the decimal mark is a %s; use one mark throughout, or pass --decimal %s",
                commas ? "comma" : "point", commas ? "point" : "comma");
    return;
  }
  if (r->row.line == r->first_line && !options->vector) {
    advise_on_header(out, r);
    if (column == r->chosen.response)
      text_add(out, "; if the column holds classes, name one with --positive");
    else if (r->chosen.used[column])
      text_format(out, "; to leave the column out, pass --ignore %zu", column + 1);
  }
  advise_on_categories(out, r, column);
}

bool refuse_cell(const table_reader *r, size_t column, cell_kind kind) {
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
  else if (kind == CELL_EMPTY && column == 0)
    advise_on_header(&message, r);
  if (kind == CELL_EMPTY || kind == CELL_MISSING)
    advise_on_gaps(&message, r);
  return refuse_with(r, &message);
}

static void add_first_word(text *out, const table_reader *r, size_t column) {
  add_place_at(out, r, r->seen[column].first_word_line, column);
  text_format(out, "\"%s\" is not a number", excerpt_of(r->seen[column].first_word).chars);
}

bool refuse_mixture(const table_reader *r, size_t column) {
  text message = {0};
  add_first_word(&message, r, column);
  text_format(&message, ", but row %zu has one there", r->row.line);
  if (!r->table.header_rows && r->seen[column].first_word_line == r->first_line)
    text_format(&message, "; if row %zu is the header, pass --header %zu", r->first_line,
                r->first_line);
  advise_on_categories(&message, r, column);
  return refuse_with(r, &message);
}

bool refuse_words(const table_reader *r, size_t column, const char *reason) {
  text message = {0};
  add_first_word(&message, r, column);
  text_format(&message, ", and %s; to leave the column out, pass --ignore %zu", reason, column + 1);
  advise_on_categories(&message, r, column);
  return refuse_with(r, &message);
}

static void add_gaps(text *out, const table_reader *r) {
  size_t named = 0;
  for (size_t j = 0; j < r->table.width; j++) {
    if (r->seen[j].gaps == 0 || ++named > COLUMNS_NAMED)
      continue;
    text_format(out, "%s%zu in ", named == 1 ? ": " : ", ", r->seen[j].gaps);
    add_column(out, r, j);
  }
  if (named > COLUMNS_NAMED)
    text_format(out, ", and some in %zu more", named - COLUMNS_NAMED);
}

bool account_for_dropped(const table_reader *r) {
  const dataset *data = r->data;
  if (data->dropped_count == 0)
    return true;
  text message = {0};
  if (data->rows == 0)
    text_add(&message, "no row is left, as each has missing values");
  else
    text_format(&message, "dropped %zu of %zu rows for missing values", data->dropped_count,
                data->rows + data->dropped_count);
  add_gaps(&message, r);
  if (data->rows == 0)
    return refuse_with(r, &message);
  add_note(r->file, "%s", text_string(&message));
  text_free(&message);
  return true;
}

/* Whether the first row is as long as this one, but for its empty cells at the end. */
static bool first_row_lacks_cell(const table_reader *r) {
  if (r->table.header_rows || r->data->rows == 0 || r->table.delimiter == ' ')
    return false;
  return r->row.width > r->table.width && r->row.width <= r->first_count;
}

bool refuse_width(const table_reader *r) {
  if (first_row_lacks_cell(r))
    return refuse_line(r->file, 0,
                       "row %zu, column %zu: the cell is empty, although row %zu has a value there",
                       r->first_line, r->row.width, r->row.line);
  size_t width = r->table.width, cells = r->row.count < width ? r->row.count : r->row.width;
  text message = {0};
  add_place(&message, r, pg_fewer(cells, width));
  text_format(&message, "the row has %zu cell%s, but the %s %zu", cells, cells == 1 ? "" : "s",
              r->table.header_rows ? "header has" : "other rows have", width);
  if (cells == 1)
    text_format(&message, "; it reads \"%s\"", excerpt_of(r->row.cells[0]).chars);
  if (cells > width && r->table.delimiter == ',')
    text_add(&message, "; a cell with a comma in it needs quotes");
  return refuse_with(r, &message);
}

bool refuse_stray_value(const table_reader *r, size_t column) {
  text message = {0};
  add_place(&message, r, column);
  text_format(&message, "\"%s\" stands in a column that has no name and is empty above it",
              excerpt_of(r->row.cells[column]).chars);
  return refuse_with(r, &message);
}

bool refuse_empty_row(const table_reader *r) {
  text message = {0};
  text_format(&message, "row %zu: %s missing; fill the row in or remove it", r->empty_cells,
              r->table.width > 1 ? "every value is" : "the value is");
  advise_on_gaps(&message, r);
  return refuse_with(r, &message);
}
