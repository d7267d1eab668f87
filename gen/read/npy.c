/* NumPy's .npy: a magic string, a version, a Python dictionary, and then the raw array. */
#include "base/memory.h"
#include "read/formats.h"

#include <string.h>

/* Rows are copied a tile at a time, so that both sides of a transposition stay in the cache. */
enum { TILE_ROWS = 32, RELEASED_BYTES = 1 << 22 };

typedef struct array {
  char kind;               /* NumPy's letter: 'f', 'c', 'i', 'u' and 'b' can be read */
  size_t item_size, parts; /* an entry is one item, or two if it is complex */
  bool big_endian, by_columns;
  size_t rows, cols;
  span items;
} array;

bool is_npy(const source *file) {
  span bytes = file->bytes;
  return span_skip(&bytes, "\x93NUMPY");
}

static uint64_t load_bits(const char *at, size_t size, bool big_endian) {
  uint64_t bits = 0;
  if (size == sizeof bits && big_endian == (__BYTE_ORDER__ == __ORDER_BIG_ENDIAN__))
    memcpy(&bits, at, sizeof bits);
  else
    for (size_t k = 0; k < size; k++)
      bits = bits << 8 | (unsigned char)at[big_endian ? k : size - 1 - k];
  return bits;
}

static bool split_file(const source *file, span *header, span *items) {
  span bytes = file->bytes;
  if (span_length(bytes) < 12)
    return refuse_line(file, 0, "the .npy file is cut short");
  int version = (unsigned char)bytes.start[6];
  if (version < 1 || version > 3)
    return refuse_line(file, 0, "polargen reads versions 1 to 3 of .npy, not %d", version);
  size_t field = version == 1 ? 2 : 4, length = (size_t)load_bits(bytes.start + 8, field, false);
  bytes.start += 8 + field;
  if (length > span_length(bytes))
    return refuse_line(file, 0, "the .npy file is cut short");
  *header = (span){bytes.start, bytes.start + length};
  *items = (span){header->end, bytes.end};
  return true;
}

/* What follows the key and its colon, up to the end of the header. Empty if there is no key. */
static span value_of(span header, const char *key) {
  for (; header.start < header.end; header.start++) {
    span rest = header;
    if (span_skip(&rest, key) && (span_skip(&rest, "':") || span_skip(&rest, "\":")))
      return span_trimmed(rest);
  }
  return header;
}

static span take_digits(span *s) {
  span digits = {s->start, s->start};
  while (digits.end < s->end && is_digit(*digits.end))
    digits.end++;
  s->start = digits.end;
  return digits;
}

/* Reads a type such as '<f8'. */
static bool parse_type(span type, array *a) {
  if (span_length(type) < 4 || (*type.start != '\'' && *type.start != '"'))
    return false;
  a->big_endian = type.start[1] == '>';
  a->kind = type.start[2];
  type.start += 3;
  if (!parse_count(take_digits(&type), &a->item_size))
    return false;
  a->parts = a->kind == 'c' ? 2 : 1;
  size_t size = a->item_size;
  a->item_size /= a->parts;
  if (a->kind == 'c')
    return size == 8 || size == 16;
  if (a->kind == 'f')
    return size == 2 || size == 4 || size == 8;
  if (a->kind == 'i' || a->kind == 'u')
    return size == 1 || size == 2 || size == 4 || size == 8;
  return a->kind == 'b' && size == 1;
}

/* Reads (), (m,) or (m, n). */
static bool parse_shape(span shape, array *a) {
  size_t *sides[] = {&a->rows, &a->cols};
  a->rows = a->cols = 1;
  if (!span_skip(&shape, "("))
    return false;
  for (size_t k = 0;; k++) {
    shape = span_trimmed(shape);
    if (span_skip(&shape, ")"))
      return true;
    if (k == COUNT_OF(sides) || !parse_count(take_digits(&shape), sides[k]))
      return false;
    (void)span_skip(&shape, "L");
    (void)span_skip(&shape, ",");
  }
}

/* Only a wider float can be converted without changing what the array means. */
static bool refuse_type(const source *file, span type, const array *a) {
  static const struct {
    const char *kinds, *contents;
  } others[] = {{"c", "complex numbers in long doubles, which differ between machines; save it "
                      "with astype(complex)"},
                {"f", "long doubles, which differ between machines; save it with astype(float)"},
                {"O", "Python objects; save an array of real numbers"},
                {"SU", "text; save an array of real numbers"},
                {"Mm", "dates or durations; save them as numbers, in a unit of your choice"}};
  if (span_skip(&type, "["))
    return refuse_line(file, 0, "the array holds records; save their fields as its columns");
  if (a->kind == 'c' && !file->options->may_be_complex)
    return refuse_line(file, 0, "the array holds " COMPLEX_NUMBERS);
  for (size_t k = 0; a->kind && k < COUNT_OF(others); k++)
    if (strchr(others[k].kinds, a->kind))
      return refuse_line(file, 0, "the array holds %s", others[k].contents);
  return refuse_line(file, 0, "the array does not hold plain real numbers");
}

static bool read_header(const source *file, span header, array *a) {
  span order = value_of(header, "fortran_order");
  a->by_columns = span_skip(&order, "True");
  if (!a->by_columns && !span_skip(&order, "False"))
    return refuse_line(file, 0, "the header of the .npy file is damaged");
  span type = value_of(header, "descr");
  if (!parse_type(type, a))
    return refuse_type(file, type, a);
  if (a->parts == 2 && !file->options->may_be_complex)
    return refuse_line(file, 0, "the array holds " COMPLEX_NUMBERS);
  if (!parse_shape(value_of(header, "shape"), a))
    return refuse_line(file, 0, "the array must have one or two dimensions");
  if (a->rows == 0 || a->cols == 0)
    return refuse_line(file, 0, "the array is empty");
  size_t bytes = span_length(a->items), entry_size = a->parts * a->item_size;
  if (pg_more(a->rows, a->cols) > LONGEST_SIDE || a->rows > bytes / entry_size / a->cols)
    return refuse_line(file, 0, "the size claimed, %zu x %zu, is too large for %zu bytes of data",
                       a->rows, a->cols, bytes);
  return a->rows * a->cols * entry_size == bytes ||
         refuse_line(file, 0, "there is more data after the %zu x %zu array", a->rows, a->cols);
}

static double half_value(uint64_t bits) {
  int exponent = (int)(bits >> 10 & 31);
  double fraction = (double)(bits & 1023);
  double size = exponent ? ldexp(1024 + fraction, exponent - 25) : ldexp(fraction, -24);
  return exponent == 31 ? NAN : bits >> 15 ? -size : size;
}

static double item_value(const array *a, size_t index) {
  uint64_t bits = load_bits(a->items.start + index * a->item_size, a->item_size, a->big_endian);
  if (a->kind != 'f' && a->kind != 'c') {
    uint64_t sign = a->kind == 'i' ? bits & (uint64_t)1 << (8 * a->item_size - 1) : 0;
    return sign ? -(double)(2 * sign - bits) : (double)bits;
  }
  union {
    uint64_t bits;
    double value;
  } wide = {bits};
  union {
    uint32_t bits;
    float value;
  } narrow = {(uint32_t)bits};
  return a->item_size == 8 ? wide.value : a->item_size == 4 ? narrow.value : half_value(bits);
}

static void copy_items(const source *file, const array *a, double *values) {
  size_t rows = a->by_columns ? a->rows * a->cols : a->rows, cols = a->by_columns ? 1 : a->cols;
  span done = {a->items.start, a->items.start};
  for (size_t first = 0; first < rows; first += TILE_ROWS) {
    size_t end = pg_fewer(first + TILE_ROWS, rows);
    for (size_t j = 0; j < cols; j++)
      for (size_t i = first; i < end; i++)
        for (size_t part = 0; part < a->parts; part++)
          values[(j * rows + i) * a->parts + part] =
              item_value(a, (i * cols + j) * a->parts + part);
    done.end = a->items.start + end * cols * a->parts * a->item_size;
    if (span_length(done) >= RELEASED_BYTES) {
      release_bytes(file, done);
      done.start = done.end;
    }
  }
}

bool read_npy(const source *file, dataset *data) {
  array a = {0};
  span header = {0};
  if (!split_file(file, &header, &a.items) || !read_header(file, header, &a))
    return false;
  data->rows = a.rows;
  data->cols = a.cols;
  data->is_complex = a.parts == 2;
  data->values = allocate(a.rows * a.cols * a.parts, sizeof *data->values);
  copy_items(file, &a, data->values);
  for (size_t k = 0; k < a.rows * a.cols * a.parts; k++)
    if (isnan(data->values[k]) || (isinf(data->values[k]) && !file->options->infinite))
      return refuse_line(file, 0, "row %zu, column %zu (counting from 1) is not a finite number",
                         k / a.parts % a.rows + 1, k / a.parts / a.rows + 1);
  return true;
}
