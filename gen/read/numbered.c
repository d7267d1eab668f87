/* Tells a header whose names are numbers from a first row of data. */
#include "read/labels.h"
#include "read/layout.h"
#include "read/number.h"
#include "read/sample.h"

#include <stdlib.h>

/* Fewer rows or columns than this count 0, 1, ... by chance too often to show anything. */
enum { TELLING_COUNT = 3 };

/* What the cells of a row are like, after those that have no name. */
typedef struct numbering {
  size_t unnamed, numbers;
  size_t words;               /* that stand above numbers */
  bool rising;                /* there are only words, and whole numbers in rising order */
  bool from_zero;             /* and those are 0, 1, 2, ... */
  size_t floats;              /* the numbers that stand above nothing but floats */
  bool point_zero, unrounded; /* some of those floats are */
} numbering;

static void add_number(size_t number, census below, numbering *found) {
  found->from_zero &= number == found->numbers;
  found->numbers++;
  if (!only_floats(below))
    return;
  found->floats++;
  found->point_zero |= below.point_zero > 0;
  found->unrounded |= below.unrounded > 0;
}

static numbering find_numbering(const record *row, const census *below) {
  numbering found = {.unnamed = leading_unnamed(row), .rising = true, .from_zero = true};
  size_t last = 0;
  for (size_t j = found.unnamed; j < row->width; j++) {
    size_t number;
    if (parse_count(row->cells[j], &number)) {
      found.rising &= found.numbers == 0 || number > last;
      last = number;
      add_number(number, below[j], &found);
    } else {
      found.rising &= kind_of_cell(row->cells[j]) == CELL_TEXT;
      found.words += below[j].numbers > 0;
    }
  }
  return found;
}

/* Such as ,0,1 above row labels. The empty cell may instead be a missing value. */
static bool heads_labels(numbering found, labels left, bool vector) {
  if (!found.from_zero)
    return (left.counting && left.rows >= TELLING_COUNT) || (left.words && found.floats > 0);
  if (found.numbers >= TELLING_COUNT || found.point_zero || found.unrounded)
    return true;
  return left.counting || left.words || (left.possible && (vector || found.floats > 0));
}

/* Such as 0,1,2. Whatever wrote 3.0 below would not have written data without a point. */
static bool heads_data(numbering found, bool vector) {
  if (!found.from_zero)
    return false;
  if (found.words > 0)
    return vector || found.numbers > 1;
  return found.point_zero || (found.unrounded && (vector || found.numbers >= TELLING_COUNT));
}

/* A lone 0 above a vector is left to drop_series_name, which knows how long the vector must be. */
static bool is_numbered(const record *row, cursor below, const layout *table) {
  bool vector = below.file->options->vector;
  census *columns = census_by_column(below, table->delimiter, row->width);
  numbering found = find_numbering(row, columns);
  free(columns);
  labels left = survey_labels(below, table->delimiter);
  if (!found.rising || left.rows == 0 || (vector && table->width == 1))
    return false;
  if (row->width < table->width)
    return found.from_zero && left.counting && left.from_zero;
  return found.unnamed > 0 ? heads_labels(found, left, vector) : heads_data(found, vector);
}

static bool has_unquoted_number(const record *row) {
  for (size_t j = 0; j < row->width; j++)
    if (!row->quoted[j] && kind_of_cell(row->cells[j]) == CELL_NUMBER)
      return true;
  return false;
}

/* R quotes names, and never numbers. A comma would be another reason for the quotes. */
static bool is_quoted_as_names(const record *row, cursor below, char delimiter) {
  for (size_t j = 0; j < row->width; j++) {
    span cell = row->cells[j];
    if (!row->quoted[j] || memchr(cell.start, ',', span_length(cell)))
      return false;
  }
  sample s = sample_from(below, delimiter);
  bool unlike = false;
  while (!unlike && next_in_sample(&s))
    unlike = has_unquoted_number(&s.row);
  record_free(&s.row);
  return unlike;
}

bool is_header_of_numbers(const record *row, cursor below, const layout *table) {
  if (row->width + 1 < table->width || take_census(row).missing > 0)
    return false;
  return is_quoted_as_names(row, below, table->delimiter) || is_numbered(row, below, table);
}
