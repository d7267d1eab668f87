#include "read/number.h"

#include "base/memory.h"

#include <float.h>
#include <math.h>
#include <stdint.h>
#include <stdlib.h>
#include <string.h>

/* digits * 10^exponent, unless there are more significant digits than `digits` holds. */
typedef struct decimal {
  uint64_t digits;
  long exponent;
  bool inexact;
} decimal;

static const char *scan_digits(const char *at, const char *end, decimal *number) {
  uint64_t digits = number->digits;
  for (; at < end && is_digit(*at); at++) {
    if (digits < UINT64_MAX / 10)
      digits = 10 * digits + (uint64_t)(*at - '0');
    else
      number->inexact = true;
  }
  number->digits = digits;
  return at;
}

/* Reads "e-5", or Fortran's "D-05", up to the end. */
static bool scan_exponent(span s, decimal *number) {
  char letter = (char)(*s.start++ | 0x20);
  bool has_sign = s.start < s.end && (*s.start == '-' || *s.start == '+');
  size_t size;
  if (!(letter == 'e' || (letter == 'd' && has_sign)) ||
      !parse_count((span){s.start + has_sign, s.end}, &size))
    return false;
  if (size > DBL_MAX_10_EXP)
    number->inexact = true;
  else
    number->exponent += *s.start == '-' ? -(long)size : (long)size;
  return true;
}

/* Rounds by one operation on exact operands, several times faster than strtod. Rounding first to
 * a long double does harm only if that lands halfway between two doubles. */
static bool round_quickly(decimal number, double *value) {
  static const long double powers[] = {1e0L,  1e1L,  1e2L,  1e3L,  1e4L,  1e5L,  1e6L,
                                       1e7L,  1e8L,  1e9L,  1e10L, 1e11L, 1e12L, 1e13L,
                                       1e14L, 1e15L, 1e16L, 1e17L, 1e18L, 1e19L, 1e20L,
                                       1e21L, 1e22L, 1e23L, 1e24L, 1e25L, 1e26L, 1e27L};
  size_t size = (size_t)labs(number.exponent);
  if (LDBL_MANT_DIG < 64 || number.inexact || size >= COUNT_OF(powers))
    return false;
  long double wide = (long double)number.digits;
  wide = number.exponent < 0 ? wide / powers[size] : wide * powers[size];
  *value = (double)wide;
  long double mirrored = wide + (wide - *value);
  return mirrored == wide || (double)mirrored != mirrored;
}

static double round_slowly(span s) {
  char *copy = allocate(span_length(s) + 1, 1);
  for (size_t k = 0; k < span_length(s); k++)
    copy[k] = (char)(s.start[k] == ',' ? '.' : (s.start[k] | 0x20) == 'd' ? 'e' : s.start[k]);
  double value = strtod(copy, NULL);
  free(copy);
  return value;
}

bool parse_number(span s, char mark, double *value) {
  if (s.start == s.end)
    return false;
  bool negative = *s.start == '-';
  s.start += negative | (*s.start == '+');
  decimal number = {0};
  const char *at = scan_digits(s.start, s.end, &number);
  bool has_mark = at < s.end && *at == mark && (mark == '.' || at + 1 < s.end); /* "5," is prose */
  if (has_mark) {
    const char *fraction = at + 1;
    at = scan_digits(fraction, s.end, &number);
    number.exponent = fraction - at;
  }
  if (at - s.start == has_mark || (at < s.end && !scan_exponent((span){at, s.end}, &number)))
    return false;
  if (!round_quickly(number, value))
    *value = round_slowly(s);
  *value = copysign(*value, 0.5 - negative);
  return true;
}

static size_t leading_digits(span s) {
  size_t count = 0;
  while (count < span_length(s) && is_digit(s.start[count]))
    count++;
  return count;
}

/* Removes a separator of thousands from the start of s, and returns it, or NULL. */
static const char *skip_separator(span *s, char mark) {
  static const char *const separators[] = {",",      ".",      " ",      "'",
                                           "\u00a0", "\u2009", "\u2019", "\u202f"};
  for (size_t k = 0; k < COUNT_OF(separators); k++)
    if (*separators[k] != mark && span_skip(s, separators[k]))
      return separators[k];
  return NULL;
}

/* Reads an unsigned number with its thousands in groups, such as 12,345.6. */
static cell_kind read_grouped(span s, char mark, double *value) {
  char plain[64];
  size_t length = leading_digits(s), groups = 0;
  if (length < 1 || length > 3 || *s.start == '0' || span_length(s) > sizeof plain)
    return CELL_TEXT;
  memcpy(plain, s.start, length);
  s.start += length;
  const char *first = NULL;
  for (const char *separator; (separator = skip_separator(&s, mark)); groups++) {
    if (leading_digits(s) != 3 || (first && separator != first))
      return CELL_TEXT;
    first = separator;
    memcpy(plain + length, s.start, 3);
    length += 3;
    s.start += 3;
  }
  memcpy(plain + length, s.start, span_length(s));
  if (!first || (s.start < s.end && *s.start != mark) ||
      !parse_number((span){plain, plain + length + span_length(s)}, mark, value))
    return CELL_TEXT;
  bool could_be_mark = *first == ',' || *first == '.';
  return could_be_mark && groups == 1 && s.start == s.end ? CELL_DOUBTFUL : CELL_NUMBER;
}

/* Without a sign, so "-" is the empty word. */
static bool is_missing(span s) {
  static const char *const words[] = {
      /* Typed by people, or printed for a masked entry */
      "", "-", "--", "\u2014", "?", "??", "???", ".", "..", "...", "*", "n/a", "n.a.", "n.a", "n/d",
      "n.d.", "k.a.", "missing",
      /* R, pandas, databases and other languages */
      "na", "<na>", "na_real_", "na_integer_", "nan", "nat", "none", "null", "<null>", "(null)",
      "\\n", "nil", "nothing", "undefined",
      /* Microsoft's C library */
      "nan(ind)", "nan(snan)", "1.#ind", "1.#ind00", "1.#qnan", "1.#qnan0",
      /* The errors of spreadsheets */
      "#n/a", "#n/a n/a", "#na", "#nv", "#null!", "#num!", "#div/0!", "#value!", "#ref!", "#name?"};
  for (size_t k = 0; k < COUNT_OF(words); k++)
    if (span_is_any_case(s, words[k]))
      return true;
  return false;
}

static cell_kind read_unusual(span s, char mark, double *value) {
  *value = span_is_any_case(s, "true");
  if (*value == 1 || span_is_any_case(s, "false"))
    return CELL_NUMBER;
  bool negative = span_skip(&s, "-") || span_skip(&s, "\u2212") || span_skip(&s, "\u2013");
  if (!negative)
    (void)span_skip(&s, "+");
  if (is_missing(s))
    return CELL_MISSING;
  if (span_is_any_case(s, "inf") || span_is_any_case(s, "infinity")) {
    *value = negative ? -HUGE_VAL : HUGE_VAL;
    return CELL_INFINITE;
  }
  if (*s.start == '-' || *s.start == '+')
    return CELL_TEXT;
  cell_kind kind = parse_number(s, mark, value) ? CELL_NUMBER : read_grouped(s, mark, value);
  if (negative)
    *value = -*value;
  return kind;
}

cell_kind read_cell(span s, char mark, double *value) {
  if (s.start == s.end)
    return CELL_EMPTY;
  cell_kind kind = parse_number(s, mark, value) ? CELL_NUMBER : read_unusual(s, mark, value);
  return kind == CELL_NUMBER && isinf(*value) ? CELL_INFINITE : kind;
}

cell_kind kind_of_cell(span s) {
  double value;
  cell_kind kind = read_cell(s, '.', &value);
  if (kind == CELL_TEXT)
    kind = read_cell(s, ',', &value);
  return kind == CELL_DOUBTFUL ? CELL_NUMBER : kind;
}

bool is_whole_number(span s) {
  size_t size;
  (void)span_skip(&s, "-");
  return parse_count(s, &size);
}

bool is_complex_number(span s) {
  if (span_skip(&s, "(") && s.start < s.end && s.end[-1] == ')')
    s.end--;
  if (s.start == s.end || (s.end[-1] != 'i' && s.end[-1] != 'j'))
    return false;
  s.end--;
  for (const char *sign = s.start; sign < s.end; sign++)
    if ((*sign == '+' || *sign == '-') && kind_of_cell((span){s.start, sign}) == CELL_NUMBER &&
        kind_of_cell((span){sign, s.end}) == CELL_NUMBER)
      return true;
  return false;
}

const char *cell_fault(cell_kind kind) {
  if (kind == CELL_INFINITE)
    return "is not a finite number";
  if (kind == CELL_MISSING)
    return "is a missing value, not a number; fill it in or remove it";
  return "is not a number";
}
