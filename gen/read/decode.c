#include "read/decode.h"

#include "base/memory.h"

#include <errno.h>
#include <iconv.h>
#include <string.h>

/* Removes a byte-order mark, and returns the encoding that it declares, or NULL. */
static const char *marked_encoding(span *bytes) {
  static const struct {
    const char *mark, *encoding;
    size_t length;
  } marks[] = {{"\xef\xbb\xbf", "UTF-8", 3},
               {"\xff\xfe\0\0", "UTF-32LE", 4},
               {"\0\0\xfe\xff", "UTF-32BE", 4},
               {"\xff\xfe", "UTF-16LE", 2},
               {"\xfe\xff", "UTF-16BE", 2}};
  for (size_t k = 0; k < COUNT_OF(marks); k++)
    if (span_length(*bytes) >= marks[k].length &&
        memcmp(bytes->start, marks[k].mark, marks[k].length) == 0) {
      bytes->start += marks[k].length;
      return marks[k].encoding;
    }
  return NULL;
}

/* A table is mostly digits, so in UTF-16 every other byte of it is zero. */
static const char *unmarked_utf16(span bytes) {
  size_t pairs = pg_fewer(span_length(bytes) / 2, 2048), little = 0, big = 0;
  for (size_t k = 0; k < pairs; k++) {
    little += bytes.start[2 * k] && !bytes.start[2 * k + 1];
    big += !bytes.start[2 * k] && bytes.start[2 * k + 1];
  }
  if (2 * pg_more(little, big) <= pairs)
    return NULL;
  return little > big ? "UTF-16LE" : "UTF-16BE";
}

static size_t last_line_of(const text *so_far) {
  size_t line = 1;
  for (size_t k = 0; k < so_far->length; k++)
    line += so_far->chars[k] == '\n';
  return line;
}

/* Converts as much as fits in a chunk. With NULL for the input, ends the conversion. */
static bool convert_chunk(iconv_t converter, char **in, size_t *left, text *to) {
  char chunk[4096], *out = chunk;
  size_t room = sizeof chunk;
  bool stuck = iconv(converter, in, left, &out, &room) == (size_t)-1 && errno != E2BIG;
  text_add_bytes(to, chunk, sizeof chunk - room);
  return !stuck;
}

/* Some code pages hold back each letter, in case an accent follows, until the conversion ends. */
static bool run_converter(iconv_t converter, span from, text *to) {
  char *in = (char *)from.start;
  for (size_t left = span_length(from); left > 0;)
    if (!convert_chunk(converter, &in, &left, to))
      return false;
  return convert_chunk(converter, NULL, NULL, to);
}

static bool convert(source *file, const char *encoding) {
  iconv_t converter = iconv_open("UTF-8", encoding);
  if ((intptr_t)converter == -1)
    return refuse_line(file, 0, "this system has no encoding \"%s\"; `iconv -l` lists those it has",
                       encoding);
  text utf8 = {0};
  bool converted = run_converter(converter, file->bytes, &utf8);
  (void)iconv_close(converter);
  close_source(file);
  file->copy = utf8;
  file->bytes = (span){text_string(&utf8), text_string(&utf8) + utf8.length};
  return converted ||
         refuse_line(file, last_line_of(&utf8),
                     "this line is not valid %s; save the file as UTF-8, or pass --encoding NAME",
                     encoding);
}

/* The length of the well-formed UTF-8 sequence of several bytes at the start of s, or 0. */
static size_t sequence_length(span s) {
  static const unsigned long least[] = {0, 0, 0x80, 0x800, 0x10000};
  unsigned lead = (unsigned char)*s.start;
  size_t length = lead >= 0xf0 ? 4 : lead >= 0xe0 ? 3 : 2;
  if (lead < 0xc0 || lead >= 0xf8 || span_length(s) < length)
    return 0;
  unsigned long code = lead & (0x7fU >> length);
  for (size_t k = 1; k < length; k++) {
    if ((s.start[k] & 0xc0) != 0x80)
      return 0;
    code = code << 6 | (s.start[k] & 0x3fU);
  }
  bool surrogate = code >= 0xd800 && code < 0xe000;
  return code >= least[length] && code <= 0x10ffff && !surrogate ? length : 0;
}

static bool is_utf8(span line) {
  unsigned char bits = 0;
  for (const char *at = line.start; at < line.end; at++)
    bits |= (unsigned char)*at;
  while (bits & 0x80 && line.start < line.end) {
    size_t length = *line.start & 0x80 ? sequence_length(line) : 1;
    if (length == 0)
      return false;
    line.start += length;
  }
  return true;
}

static char newline_of(span bytes) {
  const char *at = bytes.start;
  while (at < bytes.end && *at != '\n' && *at != '\r')
    at++;
  while (at < bytes.end && *at == '\r')
    at++;
  return at < bytes.end && *at == '\n' ? '\n' : '\r';
}

/* Refuses a NUL, and finds the first line that is not UTF-8, or 0. */
static bool inspect_lines(source *file, size_t *foreign_line) {
  file->newline = newline_of(file->bytes);
  cursor place = start_of(file);
  *foreign_line = 0;
  for (span line; next_line(&place, &line);) {
    if (memchr(line.start, 0, span_length(line)))
      return refuse_line(file, place.line,
                         "there is a zero byte here, so the file is damaged or is not text; "
                         "polargen reads CSV, TSV, Matrix Market, .npy and LIBSVM");
    if (!*foreign_line && !is_utf8(line))
      *foreign_line = place.line;
  }
  return true;
}

bool decode_text(source *file) {
  const char *encoding = marked_encoding(&file->bytes);
  if (!encoding)
    encoding = file->options->encoding ? file->options->encoding : unmarked_utf16(file->bytes);
  if (encoding && strcmp(encoding, "UTF-8") != 0 && !convert(file, encoding))
    return false;
  if (file->bytes.start < file->bytes.end && file->bytes.end[-1] == '\x1a')
    file->bytes.end--; /* the end mark of DOS */
  size_t foreign_line;
  if (!inspect_lines(file, &foreign_line))
    return false;
  if (foreign_line == 0)
    return true;
  if (encoding)
    return refuse_line(file, foreign_line, "this line is not valid %s", encoding);
  add_note(file,
           "line %zu is not UTF-8, so names are read as Windows-1252; "
           "--encoding NAME chooses another code page",
           foreign_line);
  return convert(file, "WINDOWS-1252");
}
