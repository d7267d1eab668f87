#include "read/record.h"

#include "base/memory.h"

#include <stdlib.h>
#include <string.h>

static bool ends_cell(char c, char delimiter) {
  return delimiter == ' ' ? is_blank(c) : c == delimiter;
}

static const char *skip_padding(span s, char delimiter) {
  while (s.start < s.end && is_blank(*s.start) && !ends_cell(*s.start, delimiter))
    s.start++;
  return s.start;
}

/* The first quote that is not one of a pair, or NULL. Between blanks, R writes \" for the pair. */
static const char *closing_quote(span s, char delimiter) {
  for (;;) {
    const char *quote = memchr(s.start, '"', span_length(s));
    if (!quote || quote + 1 == s.end)
      return quote;
    bool escaped = delimiter == ' ' && quote > s.start && quote[-1] == '\\';
    if (!escaped && quote[1] != '"')
      return quote;
    s.start = escaped ? quote + 1 : quote + 2;
  }
}

/* Takes a cell in quotes from the start of `rest`, reading further lines if it runs over them.
 * Takes nothing if the quotes do not enclose the whole cell, as in: "Big" data. */
static bool take_quoted(cursor *place, span *rest, char delimiter, span *cell) {
  const char *open = skip_padding(*rest, delimiter), *end = place->file->bytes.end;
  if (open == rest->end || *open != '"')
    return false;
  const char *close = closing_quote((span){open + 1, end}, delimiter);
  if (!close)
    return false;
  const char *after = skip_padding((span){close + 1, end}, delimiter);
  if (after < end && *after != '\r' && *after != '\n' && !ends_cell(*after, delimiter))
    return false;
  span line = *rest;
  while (line.end <= close && next_line(place, &line))
    continue;
  span tail = {close + 1, line.end};
  const char *stop = tail.start;
  while (stop < tail.end && !ends_cell(*stop, delimiter))
    stop++;
  /* A stray carriage return may have more of the cell behind it, which must not be lost. */
  bool clean = span_length(span_trimmed((span){tail.start, stop})) == 0;
  *cell = clean ? (span){open + 1, close} : (span){open, stop};
  *rest = (span){stop, line.end};
  return true;
}

static span take_plain(span *rest, char delimiter) {
  if (delimiter == ' ')
    return next_word(rest);
  const char *stop = memchr(rest->start, delimiter, span_length(*rest));
  span cell = {rest->start, stop ? stop : rest->end};
  rest->start = cell.end;
  return cell;
}

static void add_cell(record *row, span cell, bool quoted) {
  if (row->count == row->capacity) {
    row->capacity = 2 * row->capacity + 16;
    row->cells = reallocate(row->cells, row->capacity, sizeof *row->cells);
    row->quoted = reallocate(row->quoted, row->capacity, sizeof *row->quoted);
  }
  row->quoted[row->count] = quoted;
  row->cells[row->count++] = cell;
  if (cell.start < cell.end)
    row->width = row->count;
}

static void split_line(cursor *place, span rest, char delimiter, record *row) {
  row->line = place->line;
  row->text = rest;
  row->count = row->width = 0;
  row->comment = span_skip(&rest, "# ") || span_is(span_trimmed(rest), "#");
  for (;; rest.start++) {
    while (delimiter == ' ' && rest.start < rest.end && is_blank(*rest.start))
      rest.start++;
    span cell;
    bool quoted = !row->comment && take_quoted(place, &rest, delimiter, &cell);
    if (!quoted)
      cell = take_plain(&rest, delimiter);
    add_cell(row, span_trimmed(cell), quoted);
    if (rest.start == rest.end)
      return;
  }
}

bool next_record_or_gap(cursor *place, char delimiter, record *row) {
  span line;
  if (!next_line(place, &line))
    return false;
  split_line(place, line, delimiter, row);
  return true;
}

bool next_record(cursor *place, char delimiter, record *row) {
  while (next_record_or_gap(place, delimiter, row))
    if (row->width > 0)
      return true;
  return false;
}

span cell_at(const record *row, size_t column) {
  return column < row->count ? row->cells[column] : span_of("");
}

static size_t count_blanks(span s) {
  size_t count = 0;
  for (const char *at = s.start; at < s.end; at++)
    count += is_blank(*at);
  return count;
}

/* Blanks that are too few or too many to part the cells are only stray white space. */
bool has_empty_cells(const record *row, char delimiter, size_t width) {
  if (row->quoted[0])
    return true;
  if (delimiter == ' ')
    return width > 1 && count_blanks(row->text) == width - 1;
  return row->count > 1 && (delimiter != '\t' || row->count >= width);
}

char *name_in_cell(span cell) {
  char *name = printable_copy(cell), *end = name;
  for (const char *at = name; *at; at++) {
    if ((at[0] == '"' || at[0] == '\\') && at[1] == '"')
      at++;
    *end++ = *at;
  }
  *end = '\0';
  return name;
}

void record_free(record *row) {
  free(row->cells);
  free(row->quoted);
  *row = (record){0};
}
