#include "emit/layout.h"

#include "emit/lines.h"

#include <string.h>

/* The comment, string or single other character that starts here. */
static span token_at(const char *at) {
  const char *end = starts_with(at, "/*") ? strstr(at, "*/") : NULL;
  if (end)
    return (span){at, end + strlen("*/")};
  end = *at == '"' ? strchr(at + 1, '"') : NULL;
  return (span){at, end ? end + 1 : at + (*at != '\0')};
}

enum { WIDTH = 100, CONTINUATION = 4 };

/* One line, without its newline. */
typedef struct code_line {
  span code, remark; /* the remark is a comment that follows code; it may be empty */
  const char *next;
} code_line;

static size_t indent_of(span code) {
  return strspn(code.start, " ");
}

/* A comment that starts a line counts as that line's code, however many lines it takes. */
static code_line read_line(const char *start) {
  const char *first = start + strspn(start, " ");
  span token = token_at(first), last = token;
  for (; *token.start && *token.start != '\n'; token = token_at(token.end))
    last = token;
  const char *end = token.start, *next = token.end;
  if (last.start == first || !starts_with(last.start, "/*"))
    return (code_line){{start, end}, {end, end}, next};
  for (end = last.start; end[-1] == ' ';)
    end--;
  return (code_line){{start, end}, last, next};
}

/* The text up to and including the next ", " or the end. */
static span next_piece(const char *at, const char *end) {
  span token = token_at(at);
  while (token.end < end && *token.start != ',')
    token = token_at(token.end);
  return (span){at, token.end};
}

static size_t longest_piece(span list) {
  size_t longest = 0;
  for (span piece; list.start < list.end; list.start = piece.end + 1) {
    piece = next_piece(list.start, list.end);
    longest = span_length(piece) > longest ? span_length(piece) : longest;
  }
  return longest;
}

static void fill_list(text *out, span list, size_t margin) {
  size_t column = margin;
  for (span piece; list.start < list.end; list.start = piece.end + 1) {
    piece = next_piece(list.start, list.end);
    if (column > margin && column + 1 + span_length(piece) > WIDTH) {
      text_format(out, "\n%*s", (int)margin, "");
      column = margin;
    } else if (column > margin) {
      text_add(out, " ");
      column++;
    }
    text_add_span(out, piece);
    column += span_length(piece);
  }
}

/* Just after the last bracket that opens before the first comma, or NULL. */
static const char *start_of_list(span code) {
  const char *list = NULL;
  for (const char *at = code.start; at + 1 < code.end && *at != ','; at++)
    if (*at == '(' || *at == '{')
      list = at + 1;
  return list;
}

static void add_code(text *out, span code) {
  bool too_long = span_length(code) > WIDTH && !strchr("/#", code.start[indent_of(code)]);
  span list = {too_long ? start_of_list(code) : NULL, code.end};
  text_add_span(out, (span){code.start, list.start ? list.start : code.end});
  if (!list.start)
    return;
  size_t margin = (size_t)(list.start - code.start);
  if (margin + longest_piece(list) > WIDTH) {
    margin = indent_of(code) + CONTINUATION;
    text_format(out, "\n%*s", (int)margin, "");
  }
  fill_list(out, list, margin);
}

static bool remark_fits(code_line line, size_t column) {
  return span_length(line.remark) > 0 && column + 1 + span_length(line.remark) <= WIDTH;
}

/* Adds the longest run of lines, from this one, whose remarks fit when aligned. */
static const char *add_aligned_run(text *out, const char *start) {
  size_t column = 0, longest = 0;
  const char *end = start;
  for (code_line line; *end; end = line.next) {
    line = read_line(end);
    size_t wider = span_length(line.code) > column ? span_length(line.code) : column;
    if (!remark_fits(line, wider) || wider + 1 + longest > WIDTH)
      break;
    column = wider;
    longest = span_length(line.remark) > longest ? span_length(line.remark) : longest;
  }
  for (code_line line; start < end; start = line.next) {
    line = read_line(start);
    text_format(out, "%-*.*s %.*s\n", (int)column, (int)span_length(line.code), line.code.start,
                (int)span_length(line.remark), line.remark.start);
  }
  return end;
}

void lay_out(text *out, const char *code) {
  while (*code) {
    code_line line = read_line(code);
    if (remark_fits(line, span_length(line.code))) {
      code = add_aligned_run(out, code);
      continue;
    }
    if (span_length(line.remark) > 0)
      text_format(out, "%*s%.*s\n", (int)indent_of(line.code), "", (int)span_length(line.remark),
                  line.remark.start);
    add_code(out, line.code);
    text_add(out, "\n");
    code = line.next;
  }
}
