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

/* The first quote that is not one of a pair, or NULL. */
static const char *closing_quote(span s) {
  for (;;) {
    const char *quote = memchr(s.start, '"', span_length(s));
    if (!quote || quote + 1 == s.end || quote[1] != '"')
      return quote;
    s.start = quote + 2;
  }
}

/* Takes a cell in quotes from the start of `rest`, reading further lines if it runs over them.
 * Takes nothing if the quotes do not enclose the whole cell, as in: "Big" data. */
static bool take_quoted(cursor *place, span *rest, char delimiter, span *cell) {
  const char *open = skip_padding(*rest, delimiter), *end = place->file->bytes.end;
  if (open == rest->end || *open != '"')
    return false;
  const char *close = closing_quote((span){open + 1, end});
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

static void add_cell(record *row, span cell) {
  if (row->count == row->capacity) {
    row->capacity = 2 * row->capacity + 16;
    row->cells = reallocate(row->cells, row->capacity, sizeof *row->cells);
  }
  row->cells[row->count++] = cell;
  if (cell.start < cell.end)
    row->width = row->count;
}

static void split_line(cursor *place, span rest, char delimiter, record *row) {
  row->line = place->line;
  row->count = row->width = 0;
  row->comment = span_skip(&rest, "# ") || span_is(span_trimmed(rest), "#");
  for (;; rest.start++) {
    while (delimiter == ' ' && rest.start < rest.end && is_blank(*rest.start))
      rest.start++;
    span cell;
    if (row->comment || !take_quoted(place, &rest, delimiter, &cell))
      cell = take_plain(&rest, delimiter);
    add_cell(row, span_trimmed(cell));
    if (rest.start == rest.end)
      return;
  }
}

bool next_record(cursor *place, char delimiter, record *row) {
  for (span line; next_line(place, &line);) {
    split_line(place, line, delimiter, row);
    if (row->width > 0)
      return true;
  }
  return false;
}

char *name_in_cell(span cell) {
  char *name = printable_copy(cell), *end = name;
  for (const char *at = name; *at; at += at[0] == '"' && at[1] == '"' ? 2 : 1)
    *end++ = *at;
  *end = '\0';
  return name;
}

void record_free(record *row) {
  free(row->cells);
  *row = (record){0};
}
