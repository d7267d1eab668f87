/* Tells the titles, the header and the data of a table apart. */
#include "read/layout.h"
#include "read/number.h"

typedef enum role {
  ROLE_TITLE,
  ROLE_NAMES,       /* words across the table: the header, unless another follows */
  ROLE_SURE_HEADER, /* by the user's word, or because it names the response */
  ROLE_DATA
} role;

typedef struct search {
  const source *file;
  layout *table;
  cursor before, after; /* the row */
  record row, next;
  size_t names_end; /* the last line of the latest names that were not a comment, or 0 */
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
  return row->width <= width ? row->count >= width && 2 * named > width : false;
}

static bool peek(search *s) {
  cursor place = s->after;
  return next_record(&place, s->table->delimiter, &s->next);
}

static bool names_follow(search *s) {
  if (!peek(s))
    return false;
  census found = take_census(&s->next);
  return found.numbers == 0 && found.words > 0 && spans_table(&s->next, found, s->table->width);
}

/* A header is wider than the data if the last columns are often empty. */
static bool heads_empty_columns(search *s) {
  return s->row.width > s->table->width && peek(s) && s->next.count >= s->row.width &&
         take_census(&s->next).numbers > 0;
}

static role role_of_words(search *s, census found) {
  if (!spans_table(&s->row, found, s->table->width) && !heads_empty_columns(s))
    return s->names_end && !names_follow(s) ? ROLE_DATA : ROLE_TITLE;
  /* A title can be as wide as a narrow table. In a wider one, this is a row of units or of bad
   * data, which must not be passed over. */
  bool under_names = s->names_end && s->names_end + 1 == s->row.line;
  return under_names && s->table->width > 2 ? ROLE_DATA : ROLE_NAMES;
}

static bool starts_with_word(const record *row) {
  record first = {.cells = row->cells, .width = 1};
  return take_census(&first).words > 0 && !is_digit(*row->cells[0].start);
}

static role role_of_row(search *s) {
  size_t given = s->file->options->header;
  if (given && given != NO_HEADER)
    return s->row.line < given ? ROLE_TITLE : s->row.line == given ? ROLE_SURE_HEADER : ROLE_DATA;
  census found = take_census(&s->row);
  bool only_words = found.numbers == 0 && found.words > 0;
  bool spans = spans_table(&s->row, found, s->table->width);
  if (s->row.comment)
    return !given && only_words && spans && !s->names_end ? ROLE_NAMES : ROLE_TITLE;
  if (!given && s->row.width >= s->table->width && names_response(s) &&
      (spans || heads_empty_columns(s)))
    return ROLE_SURE_HEADER;
  if (only_words)
    return given ? (spans ? ROLE_DATA : ROLE_TITLE) : role_of_words(s, found);
  if (s->names_end || !starts_with_word(&s->row))
    return ROLE_DATA;
  return !spans || names_follow(s) ? ROLE_TITLE : ROLE_DATA;
}

static void take_as_header(search *s) {
  s->table->has_header = true;
  s->table->header = s->before;
  s->names_end = s->row.comment ? 0 : s->after.line;
}

/* Leaves `body` before the first row of data. */
static void walk_to_data(search *s) {
  for (role found = ROLE_TITLE; found != ROLE_SURE_HEADER; s->table->body = s->after) {
    s->before = s->after = s->table->body;
    if (!next_record(&s->after, s->table->delimiter, &s->row))
      return;
    found = role_of_row(s);
    if (found == ROLE_DATA)
      return;
    if (found != ROLE_TITLE)
      take_as_header(s);
  }
}

/* Tells the user of the titles, in case they are more than that. Refuses a last title that looks
 * like a header of the wrong width, because then the rows may be cut in the wrong places. */
static bool review_titles(search *s, cursor place) {
  const layout *table = s->table;
  const char *end = table->has_header ? table->header.next : table->body.next;
  size_t count = 0, line = 0, cells = 0;
  excerpt first = {{0}};
  while (place.next < end && next_record(&place, table->delimiter, &s->row)) {
    if (s->row.comment)
      continue;
    if (count++ == 0)
      first = excerpt_of((span){s->row.cells[0].start, s->row.cells[s->row.width - 1].end});
    line = s->row.line;
    cells = take_census(&s->row).filled > 1 ? s->row.width : 1;
  }
  if (count == 0 || s->file->options->header)
    return true;
  if (!table->has_header && cells > 1)
    return refuse_line(s->file, 0,
                       "row %zu has %zu cells, but the rows under it have %zu; "
                       "if it is only a title, pass --header none",
                       line, cells, table->width);
  add_note(s->file, "skipped %zu row%s of title, \"%s\"", count, count > 1 ? "s" : "", first.chars);
  return true;
}

bool find_header(const source *file, layout *table) {
  search s = {.file = file, .table = table};
  cursor start = table->body;
  walk_to_data(&s);
  bool sound = review_titles(&s, start);
  cursor place = table->header;
  size_t given = file->options->header;
  if (table->has_header && next_record(&place, table->delimiter, &s.row))
    table->width = pg_more(s.row.width, pg_fewer(s.row.count, table->width));
  else if (given && given != NO_HEADER)
    sound = refuse_line(file, 0, "--header names row %zu, which is empty", given);
  record_free(&s.row);
  record_free(&s.next);
  return sound;
}
