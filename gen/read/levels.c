/* A header of several rows, as pandas writes a MultiIndex of columns:
 *
 *     ,dose,dose,yield
 *     ,mean,max,mean
 *     plot,,,
 *     0,1.5,2,7.1
 *
 * The third row names the row labels, and is there only if they have a name. */
#include "read/labels.h"
#include "read/layout.h"
#include "read/number.h"
#include "read/sample.h"

/* More rows than this are data that happen to start with an empty cell. */
enum { MOST_LEVELS = 8 };

/* The first row of the header. */
typedef struct top_level {
  size_t unnamed;     /* the cells above row labels */
  bool repeats;       /* a name stands above several columns */
  bool repeats_first; /* and one of them is the first */
  bool words;
} top_level;

static bool read_top(const record *row, size_t width, top_level *top) {
  census found = take_census(row);
  *top = (top_level){.unnamed = leading_unnamed(row), .words = only_words(found)};
  for (size_t j = top->unnamed + 1; j < row->width; j++)
    top->repeats |= spans_equal(row->cells[j - 1], row->cells[j]);
  top->repeats_first = top->unnamed == 0 && spans_equal(row->cells[0], cell_at(row, 1));
  return row->width == width && found.missing == 0 && found.filled + top->unnamed >= width &&
         (top->unnamed > 0 || (top->words && top->repeats));
}

/* Whether a row starts with a word although the rows `below` start with numbers. */
static bool has_odd_label(const record *row, cursor below, char delimiter) {
  record next = {0};
  bool odd = kind_of_cell(row->cells[0]) == CELL_TEXT && !is_digit(*row->cells[0].start) &&
             next_record(&below, delimiter, &next) && span_length(next.cells[0]) > 0 &&
             is_digit(*next.cells[0].start);
  record_free(&next);
  return odd;
}

/* Whether a row has names where the labels of the rows have ended. */
static bool has_names(const record *row, top_level top) {
  size_t first = pg_more(top.unnamed, 1);
  if (row->width <= first)
    return false;
  record rest = {.cells = row->cells + first, .width = row->width - first};
  census found = take_census(&rest);
  return only_words(found) && found.missing == 0;
}

static bool is_level(const record *row, cursor below, const layout *table, top_level top) {
  if (row->comment || row->count < table->width || row->width > table->width)
    return false;
  bool unlabelled = top.unnamed > 0 && leading_unnamed(row) >= top.unnamed;
  if (has_names(row, top))
    return unlabelled || (top.words && top.repeats);
  census found = take_census(row);
  bool numbered = row->width == table->width && found.missing == 0 && found.whole == found.numbers;
  return top.words && top.repeats && numbered &&
         (unlabelled || has_odd_label(row, below, table->delimiter));
}

/* Moves `place` past the levels under the top, and counts them. */
static size_t pass_levels(cursor *place, const layout *table, top_level top, record *row) {
  size_t count = 0;
  for (cursor after = *place; count < MOST_LEVELS; count++) {
    if (!next_record_or_gap(&after, table->delimiter, row) || !is_level(row, after, table, top))
      break;
    *place = after;
  }
  return count;
}

/* Moves past the names of the row labels, and counts them. Above labels that are words, they could
 * as well be a row whose values are all missing, so there they are left to be refused. */
static size_t pass_label_names(cursor *place, const layout *table, record *row) {
  cursor after = *place;
  if (!next_record_or_gap(&after, table->delimiter, row) || row->width >= table->width ||
      take_census(row).words != row->width || !has_odd_label(row, after, table->delimiter))
    return 0;
  *place = after;
  return row->width;
}

static bool find_levels(cursor place, layout *table, record *row) {
  top_level top;
  table->header = place;
  if (!next_record(&place, table->delimiter, row) || !read_top(row, table->width, &top))
    return false;
  table->header_rows = 1 + pass_levels(&place, table, top, row);
  if (table->header_rows == 1 || table->header_rows > MOST_LEVELS)
    return false;
  table->label_columns = pg_more(top.unnamed, pass_label_names(&place, table, row));
  table->body = place;
  if (table->label_columns > 0)
    return next_record(&place, table->delimiter, row) && span_length(row->cells[0]) > 0;
  if (top.repeats_first)
    return true;
  /* Levels that have names of their own put those above the labels. */
  labels left = survey_labels(place, table->delimiter);
  table->label_columns = 1;
  return left.words || (left.counting && left.from_zero);
}

bool take_levels(cursor place, layout *table) {
  layout tried = *table;
  record row = {0};
  bool found = find_levels(place, &tried, &row);
  record_free(&row);
  if (found)
    *table = tried;
  return found;
}
