/* Tells the titles, the header and the data of a table apart. */
#include "read/labels.h"
#include "read/layout.h"
#include "read/number.h"
#include "read/sample.h"

#include <stdlib.h>

typedef enum role {
  ROLE_NONE, /* a comment, or an empty line */
  ROLE_TITLE,
  ROLE_GAP,         /* without its numbers: data that are missing, unless a header follows */
  ROLE_NAMES,       /* words across the table: the header, unless another follows */
  ROLE_SURE_HEADER, /* by the user's word, because it names the response, or by its form */
  ROLE_DATA
} role;

typedef struct search {
  const source *file;
  layout *table;
  census *columns;      /* of the first rows, titles included */
  cursor before, after; /* the row */
  record row, next;
  size_t names_end; /* the last line of the latest names that were not a comment, or 0 */
  bool titled, in_gap;
} search;

static bool names_response(const search *s) {
  const char *response = s->file->options->response;
  size_t number;
  if (!response || parse_count(span_of(response), &number))
    return false;
  for (size_t j = 0; j < s->row.width; j++)
    if (span_is(s->row.cells[j], response))
      return true;
  return false;
}

/* Whether a row has the cells of a header. Columns without a name are the minority. */
static bool spans_table(const record *row, census found, size_t width) {
  size_t named = found.filled + (span_length(row->cells[0]) == 0);
  return row->width <= width && row->count >= width && 2 * named > width;
}

/* Whether a row is like those of the data, but has nothing where they have numbers. */
static bool lacks_numbers(const search *s, const record *row) {
  size_t lacking = 0;
  if (row->count < s->table->width || row->width > s->table->width)
    return false;
  for (size_t j = 0; j < s->table->width; j++) {
    cell_kind kind = kind_of_cell(row->cells[j]);
    if (s->columns[j].numbers == 0)
      continue;
    if (kind == CELL_TEXT || kind == CELL_NUMBER)
      return false;
    lacking++;
  }
  return lacking > 0;
}

static bool peek(search *s) {
  cursor place = s->after;
  return next_record(&place, s->table->delimiter, &s->next);
}

static bool names_follow(search *s) {
  if (!peek(s))
    return false;
  census found = take_census(&s->next);
  return only_words(found) && spans_table(&s->next, found, s->table->width) &&
         !lacks_numbers(s, &s->next);
}

/* A header is wider than the data if the last columns are often empty. */
static bool heads_empty_columns(search *s) {
  return s->row.width > s->table->width && peek(s) && s->next.count >= s->row.width &&
         !only_words(take_census(&s->next));
}

/* Or most of its cells are empty, because they stand above several columns of row labels. */
static bool heads_labels(search *s, census found) {
  return s->row.width == s->table->width &&
         leading_unnamed(&s->row) + found.filled >= s->row.width && !names_follow(s) &&
         (s->file->options->vector || survey_labels(s->after, s->table->delimiter).possible);
}

static bool could_be_header(search *s, census found) {
  return spans_table(&s->row, found, s->table->width) || heads_empty_columns(s) ||
         heads_labels(s, found);
}

static bool has_complex_number(const record *row) {
  for (size_t j = 0; j < row->width; j++)
    if (is_complex_number(row->cells[j]))
      return true;
  return false;
}

/* They may be the only numbers of a table. */
static bool heads_row_numbers(const search *s) {
  return span_length(s->row.cells[0]) == 0 && survey_labels(s->after, s->table->delimiter).counting;
}

/* A sheet pads its title with empty cells, and sets it off with an empty row. */
static role role_of_lacking_row(search *s, census found) {
  if (s->names_end)
    return found.missing > 0 ? ROLE_DATA : ROLE_GAP;
  cursor place = s->after;
  bool set_off = next_record_or_gap(&place, s->table->delimiter, &s->next) && s->next.width == 0;
  return set_off && found.missing == 0 ? ROLE_TITLE : ROLE_GAP;
}

static role role_of_words(search *s, census found) {
  if (has_complex_number(&s->row))
    return ROLE_DATA;
  if (lacks_numbers(s, &s->row) && !heads_row_numbers(s))
    return role_of_lacking_row(s, found);
  bool spans = could_be_header(s, found);
  if (s->file->options->header)
    return spans ? ROLE_DATA : ROLE_TITLE;
  if (!spans)
    return s->names_end && !names_follow(s) ? ROLE_DATA : ROLE_TITLE;
  /* A title can be as wide as a narrow table. In a wider one, this is a row of units or of bad
   * data, which must not be passed over. */
  bool under_names = s->names_end && s->names_end + 1 == s->row.line;
  bool filler = found.missing > 0 || spans_equal(s->row.cells[0], cell_at(&s->row, 1));
  return under_names && (s->table->width > 2 || filler) ? ROLE_DATA : ROLE_NAMES;
}

static bool starts_with_word(const record *row) {
  return kind_of_cell(row->cells[0]) == CELL_TEXT && !is_digit(*row->cells[0].start);
}

static role role_of_numbers(search *s, census found) {
  if (s->names_end)
    return ROLE_DATA;
  bool spans = spans_table(&s->row, found, s->table->width);
  if (starts_with_word(&s->row) && (!spans || names_follow(s)))
    return ROLE_TITLE;
  if (s->file->options->header || s->in_gap || !is_header_of_numbers(&s->row, s->after, s->table))
    return ROLE_DATA;
  if (leading_unnamed(&s->row) == 0)
    add_note(s->file, "row %zu is taken for the names of the columns; if it is data, pass %s",
             s->row.line, "--header none");
  return ROLE_SURE_HEADER;
}

static role role_by_option(size_t line, size_t header) {
  if (line == header)
    return ROLE_SURE_HEADER;
  return line < header ? ROLE_TITLE : ROLE_DATA;
}

/* Under a title, it only sets the title off. */
static role role_of_empty_row(const search *s) {
  const layout *table = s->table;
  if (s->row.comment || (s->titled && !s->names_end))
    return ROLE_NONE;
  bool cells = table->width == 1 || has_empty_cells(&s->row, table->delimiter, table->width);
  return cells ? ROLE_GAP : ROLE_NONE;
}

static role role_of_row(search *s) {
  size_t given = s->file->options->header;
  if (s->row.width == 0)
    return role_of_empty_row(s);
  if (given && given != NO_HEADER)
    return role_by_option(s->row.line, given);
  census found = take_census(&s->row);
  if (s->row.comment) {
    bool names = only_words(found) && spans_table(&s->row, found, s->table->width);
    return names && !given && !s->names_end ? ROLE_NAMES : ROLE_NONE;
  }
  if (!given && s->row.width >= s->table->width && names_response(s) && could_be_header(s, found))
    return ROLE_SURE_HEADER;
  return only_words(found) ? role_of_words(s, found) : role_of_numbers(s, found);
}

static void take_as_header(search *s) {
  s->table->header_rows = 1;
  s->table->header = s->before;
  s->names_end = s->row.comment ? 0 : s->after.line;
}

/* The body starts at a gap, unless a title or a header comes after it. */
static void pass_row(search *s, role found) {
  if (found == ROLE_NAMES || found == ROLE_SURE_HEADER)
    take_as_header(s);
  if (found != ROLE_NONE)
    s->in_gap = found == ROLE_GAP;
  s->titled |= found == ROLE_TITLE;
  if (!s->in_gap)
    s->table->body = s->after;
}

static bool starts_levels(search *s) {
  return s->row.width > 0 && !s->row.comment && !s->file->options->header && !s->names_end &&
         take_levels(s->before, s->table);
}

/* Leaves `body` before the first row of data. */
static void walk_to_data(search *s) {
  layout *table = s->table;
  s->after = table->body;
  for (role found = ROLE_TITLE; found != ROLE_SURE_HEADER; pass_row(s, found)) {
    s->before = s->after;
    if (!next_record_or_gap(&s->after, table->delimiter, &s->row) || starts_levels(s))
      return;
    table->padded |= s->row.width == 0 && has_empty_cells(&s->row, table->delimiter, table->width);
    found = role_of_row(s);
    if (found == ROLE_DATA)
      return;
  }
}

/* The rows of text above the header, or above the body if there is none. */
typedef struct titles {
  size_t count;
  excerpt first;
  cursor last;        /* stands before it */
  size_t line, cells; /* of the last */
  bool names;         /* it has words, and no empty cell */
  bool set_off;       /* by an empty line or a comment below it */
} titles;

static titles find_titles(search *s, cursor place) {
  const layout *table = s->table;
  const char *end = table->header_rows ? table->header.next : table->body.next;
  titles found = {0};
  for (cursor before = place; place.next < end; before = place) {
    (void)next_record_or_gap(&place, table->delimiter, &s->row);
    found.set_off = s->row.comment || s->row.width == 0;
    if (found.set_off)
      continue;
    if (found.count++ == 0)
      found.first = excerpt_of((span){s->row.cells[0].start, s->row.cells[s->row.width - 1].end});
    census cells = take_census(&s->row);
    found.last = before;
    found.line = s->row.line;
    found.cells = cells.filled > 1 ? s->row.width : 1;
    found.names = cells.words > 0 && cells.filled == s->row.count;
  }
  return found;
}

/* R quotes its row names, even where it writes no header. */
static bool are_row_names(labels left, char delimiter) {
  return left.quoted && (left.counting || (left.distinct && delimiter == ' '));
}

/* R heads a table with one cell too few, where the rows have names. Without its quotes, such a
 * header may instead be a title, or stand above a number that a decimal comma has cut in two. */
static bool heads_row_names(const search *s, titles above) {
  const layout *table = s->table;
  const read_options *options = s->file->options;
  if (options->header || !above.names || above.cells + 1 != table->width)
    return false;
  labels left = survey_labels(table->body, table->delimiter);
  if (left.quoted && above.cells > 1)
    return true;
  if (are_row_names(left, table->delimiter))
    return !options->response;
  if (above.set_off)
    return false;
  if (above.cells == 1 && !options->vector)
    return left.counting && table->delimiter == ' ' && !options->response;
  if (table->delimiter == ',')
    return left.counting || left.words;
  return left.possible && left.distinct;
}

/* Refuses a last title that looks like a header of the wrong width, because then the rows may be
 * cut in the wrong places. */
static bool refuse_last_title(const search *s, titles above) {
  text advice = {0};
  if (above.cells + 1 == s->table->width)
    text_format(&advice, "if they start with row names, pass --header %zu; ", above.line);
  (void)refuse_line(s->file, 0,
                    "row %zu has %zu cells, but the rows under it have %zu; "
                    "%sif it is only a title, pass --header none",
                    above.line, above.cells, s->table->width, text_string(&advice));
  text_free(&advice);
  return false;
}

/* Tells the user of the titles, in case they are more than that. */
static bool review_titles(search *s, cursor start) {
  layout *table = s->table;
  titles above = find_titles(s, start);
  if (!table->header_rows && heads_row_names(s, above)) {
    table->header_rows = 1;
    table->header = above.last;
    above.count--;
  }
  if (above.count == 0 || s->file->options->header)
    return true;
  if (!table->header_rows && above.cells > 1)
    return refuse_last_title(s, above);
  add_note(s->file, "skipped %zu row%s of title, \"%s\"", above.count, above.count > 1 ? "s" : "",
           above.first.chars);
  return true;
}

/* Whether the rows have one cell more than the header. If that cell is the last and is empty, only
 * R's quoted row numbers tell it from a delimiter that ends each row. */
static bool is_short(search *s) {
  const layout *table = s->table;
  if (s->row.comment || s->row.count + 1 == table->width)
    return !s->row.comment;
  labels left = survey_labels(table->body, table->delimiter);
  s->after = table->body;
  return left.quoted && left.counting && span_length(s->row.cells[0]) > 0 && peek(s) &&
         s->next.count == s->row.count + 1;
}

static void fit_to_header(search *s) {
  layout *table = s->table;
  cursor place = table->header;
  (void)next_record(&place, table->delimiter, &s->row);
  table->short_header = is_short(s);
  if (table->short_header) {
    table->width = s->row.count + 1;
    table->label_columns = 1;
  } else {
    table->width = pg_more(s->row.width, pg_fewer(s->row.count, table->width));
  }
}

bool find_header(const source *file, layout *table) {
  search s = {.file = file, .table = table};
  cursor start = table->body;
  size_t given = file->options->header;
  s.columns = census_by_column(start, table->delimiter, table->width);
  walk_to_data(&s);
  bool sound = review_titles(&s, start);
  if (table->header_rows)
    fit_to_header(&s);
  else if (given && given != NO_HEADER)
    sound = refuse_line(file, 0, "--header names row %zu, which is empty", given);
  else if (table->width > 1 &&
           are_row_names(survey_labels(table->body, table->delimiter), table->delimiter))
    table->label_columns = 1;
  free(s.columns);
  record_free(&s.row);
  record_free(&s.next);
  return sound;
}
