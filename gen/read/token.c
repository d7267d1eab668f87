#include "read/token.h"

#include "base/memory.h"

#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>

bool span_is_any_case(span s, const char *string) {
  return span_length(s) == strlen(string) && strncasecmp(s.start, string, span_length(s)) == 0;
}

bool span_skip(span *s, const char *prefix) {
  size_t length = strlen(prefix);
  if (span_length(*s) < length || memcmp(s->start, prefix, length) != 0)
    return false;
  s->start += length;
  return true;
}

static bool skip_suffix(span *s, const char *suffix) {
  size_t length = strlen(suffix);
  if (span_length(*s) < length || memcmp(s->end - length, suffix, length) != 0)
    return false;
  s->end -= length;
  return true;
}

static bool skip_wide_space(span *s, bool (*skip)(span *, const char *)) {
  return skip(s, "\u00a0") || skip(s, "\u2009") || skip(s, "\u200b") || skip(s, "\u202f") ||
         skip(s, "\u3000") || skip(s, "\ufeff");
}

static bool is_space(char c) {
  return c == ' ' || (c >= '\t' && c <= '\r');
}

span span_trimmed(span s) {
  while (s.start < s.end) {
    if (is_space(*s.start))
      s.start++;
    else if (is_space(s.end[-1]))
      s.end--;
    else if (!((*s.start | s.end[-1]) & 0x80) ||
             !(skip_wide_space(&s, span_skip) || skip_wide_space(&s, skip_suffix)))
      break;
  }
  return s;
}

span next_word(span *s) {
  const char *at = s->start;
  while (at < s->end && is_blank(*at))
    at++;
  span word = {at, at};
  while (word.end < s->end && !is_blank(*word.end))
    word.end++;
  s->start = word.end;
  return word;
}

bool parse_count(span s, size_t *count) {
  size_t sum = 0;
  for (const char *at = s.start; at < s.end; at++) {
    if (!is_digit(*at))
      return false;
    sum = sum >= SIZE_MAX / 10 ? SIZE_MAX : 10 * sum + (size_t)(*at - '0');
  }
  *count = sum;
  return s.start < s.end;
}

excerpt excerpt_of(span s) {
  excerpt shown;
  size_t limit = sizeof shown.chars - sizeof "...";
  bool cut = span_length(s) > limit;
  if (cut)
    for (s.end = s.start + limit; s.end > s.start && (*s.end & 0xc0) == 0x80;)
      s.end--;
  char *printable = printable_copy(s);
  (void)snprintf(shown.chars, sizeof shown.chars, "%s%s", printable, cut ? "..." : "");
  free(printable);
  return shown;
}

/* The bytes of a space, a no-break space or a control character at the start of s. */
static size_t unprintable_length(span s) {
  unsigned char first = (unsigned char)*s.start;
  if (first <= ' ' || first == 0x7f)
    return 1;
  return first == 0xc2 && span_length(s) > 1 && (unsigned char)s.start[1] <= 0xa0 ? 2 : 0;
}

char *printable_copy(span s) {
  char *copy = allocate(span_length(s) + 1, 1), *end = copy;
  while (s.start < s.end) {
    size_t skipped = unprintable_length(s);
    if (!skipped)
      *end++ = *s.start++;
    else if (end == copy || end[-1] != ' ')
      *end++ = ' ';
    s.start += skipped;
  }
  return copy;
}
