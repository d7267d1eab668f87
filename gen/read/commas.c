/* Tells commas that are decimal marks from commas that stand between cells. */
#include "read/layout.h"
#include "read/number.h"
#include "read/sample.h"

#include <string.h>

static bool has_comma(span s) {
  return memchr(s.start, ',', span_length(s)) != NULL;
}

/* Evidence on whether lines such as 1,5 are two columns, or one with decimal commas. */
typedef struct lone_column {
  size_t line;      /* of the first such, or 0 if the lines cannot be one column */
  span example;     /* that line */
  bool under_text;  /* there is a row above the numbers */
  bool under_word;  /* which has no comma */
  bool has_integer; /* nor does one of the numbers */
} lone_column;

/* A comma at the start ends the empty cell above row labels. */
static bool could_head_column(span line) {
  return !is_digit(*line.start) && *line.start != '-' && *line.start != ',';
}

static lone_column find_lone_column(cursor start) {
  lone_column found = {0};
  sample s = sample_from(start, ONE_COLUMN);
  for (bool possible = true; possible && next_in_sample(&s);) {
    span line = s.row.cells[0];
    double value;
    cell_kind kind = read_cell(line, ',', &value);
    if (kind == CELL_MISSING || kind == CELL_INFINITE)
      continue;
    if (kind != CELL_NUMBER || span_is(line, ",0")) { /* pandas' header for a series */
      possible = !found.line && !found.has_integer && could_head_column(line);
      found = (lone_column){.under_text = true, .under_word = !has_comma(line)};
    } else if (!has_comma(line)) {
      found.has_integer = true;
    } else if (!found.line) {
      found.line = s.row.line;
      found.example = line;
    }
  }
  record_free(&s.row);
  return found;
}

static bool settle_lone_column(const source *file, lone_column lone, layout *table) {
  const read_options *options = file->options;
  bool likely = lone.under_word || lone.has_integer || options->likely_commas;
  if (options->decimal == ',' || (options->vector && likely)) {
    if (!options->decimal)
      add_note(file, "the commas are read as decimal marks, as in \"%s\" on line %zu",
               excerpt_of(lone.example).chars, lone.line);
    table->delimiter = ONE_COLUMN;
    table->decimal = ',';
    return true;
  }
  if (!lone.under_text && !options->vector && !options->header)
    add_note(file, "rows such as \"%s\" are read as two numbers; for one, pass --decimal comma",
             excerpt_of(lone.example).chars);
  return !lone.under_word ||
         refuse_line(file, 0,
                     "row %zu, column 1: \"%s\" may be one number or two; "
                     "pass --decimal comma for one, or --delimiter comma for two",
                     lone.line, excerpt_of(lone.example).chars);
}

/* Whether a row that is cut at its blanks has commas only in quotes, or inside numbers. */
static bool commas_are_marks(const record *row) {
  for (size_t j = 0; j < row->width; j++) {
    span cell = row->cells[j];
    if (!row->quoted[j] && has_comma(cell) &&
        (*cell.start == ',' || kind_of_cell(cell) != CELL_NUMBER))
      return false;
  }
  return true;
}

/* Whether blanks part two values, as in 1,5 410,2, and not only the words of "Item 1",5. */
static bool has_spaced_values(const record *row) {
  for (size_t j = 1; j < row->width; j++) {
    bool left = row->quoted[j - 1] || kind_of_cell(row->cells[j - 1]) != CELL_TEXT;
    if (left && kind_of_cell(row->cells[j]) != CELL_TEXT)
      return true;
  }
  return false;
}

/* Evidence on whether lines such as 1,5 410,2 are cut at their blanks. */
typedef struct spacing {
  size_t width;       /* of the first line that can be, or 0 */
  size_t names;       /* how many the line above it has, if it too can be */
  bool comma_header;  /* that line has a name for each cell that commas would make */
  bool comma_numbers; /* a later line is sound only if it is cut at its commas */
} spacing;

static void weigh_line(const record *by_blanks, const record *by_commas, size_t comma_width,
                       spacing *found) {
  bool marks = commas_are_marks(by_blanks), sound = by_commas->width == comma_width;
  bool under_names = found->names > 1 && found->names == by_blanks->width && sound;
  if (found->width) {
    found->comma_numbers |= sound && !(marks && by_blanks->width == found->width);
  } else if (marks && (has_spaced_values(by_blanks) || under_names)) {
    found->width = by_blanks->width;
  } else {
    found->names = marks && only_words(take_census(by_blanks)) ? by_blanks->width : 0;
    found->comma_header = sound && !found->names;
  }
}

static spacing find_spacing(const layout *table) {
  spacing found = {0};
  sample blanks = sample_from(table->body, ' '), commas = sample_from(table->body, ',');
  while (next_in_sample(&blanks) && next_in_sample(&commas))
    weigh_line(&blanks.row, &commas.row, table->width, &found);
  record_free(&blanks.row);
  record_free(&commas.row);
  return found;
}

/* Lines such as 1 410,2 may also be one number each, with its thousands set off. */
static bool is_spaced(const read_options *options, const layout *table, lone_column lone) {
  spacing found = find_spacing(table);
  if (!found.width || found.comma_header || found.comma_numbers)
    return false;
  if (!lone.line)
    return true;
  if (options->vector)
    return false;
  return found.names == found.width || (!found.names && !options->decimal);
}

bool settle_commas(const source *file, layout *table) {
  if (file->options->decimal == '.')
    return true;
  lone_column lone = find_lone_column(table->body);
  if (!is_spaced(file->options, table, lone))
    return !lone.line || settle_lone_column(file, lone, table);
  if (!file->options->decimal)
    add_note(file, "the cells are taken to stand between blanks, with decimal commas; "
                   "if they stand between the commas, pass --delimiter comma");
  table->delimiter = ' ';
  table->decimal = ',';
  return true;
}
