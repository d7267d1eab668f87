#include "read/layout.h"

#include "base/memory.h"
#include "read/number.h"
#include "read/sample.h"

#include <string.h>

/* What a delimiter makes of the sample. Rows with a number in them outvote all the others. */
typedef struct trial {
  size_t votes; /* of the rows that it splits */
  size_t width; /* with the most votes; the greater, in a tie */
} trial;

static trial try_delimiter(cursor start, char delimiter) {
  size_t widths[SAMPLE_ROWS], votes[SAMPLE_ROWS], count = 0, most = 0;
  trial result = {0};
  sample s = sample_from(start, delimiter);
  while (next_in_sample(&s)) {
    size_t weight = take_census(&s.row).numbers ? SAMPLE_ROWS : 1, k = 0;
    while (k < count && widths[k] != s.row.width)
      k++;
    votes[k] = k < count ? votes[k] + weight : weight;
    widths[k] = s.row.width;
    count += k == count;
    if (votes[k] > most || (votes[k] == most && widths[k] > result.width)) {
      most = votes[k];
      result.width = widths[k];
    }
    result.votes += s.row.count > 1 ? weight : 0;
  }
  record_free(&s.row);
  return result;
}

/* Numbers may hold commas and spaces, so those come last. */
static char likeliest_delimiter(cursor start) {
  static const char candidates[] = {'\t', ';', '|', ',', ' '};
  trial trials[COUNT_OF(candidates)];
  size_t most = 0, k = 0;
  for (size_t i = 0; i < COUNT_OF(candidates); i++) {
    trials[i] = try_delimiter(start, candidates[i]);
    most = pg_more(most, trials[i].votes);
  }
  if (most == 0)
    return ONE_COLUMN;
  while (2 * trials[k].votes <= most)
    k++;
  return (char)(candidates[k] == ' ' && trials[k].width == 1 ? ONE_COLUMN : candidates[k]);
}

/* Excel's first line "sep=;". Returns the delimiter and moves past the line, or returns 0. */
static char declared_delimiter(cursor *place) {
  cursor after = *place;
  span line;
  if (!next_line(&after, &line))
    return 0;
  (void)span_skip(&line, "\"");
  if (!span_skip(&line, "sep=") || line.start == line.end || !strchr(",;|\t ", *line.start))
    return 0;
  *place = after;
  return *line.start;
}

bool find_delimiter(const source *file, layout *table) {
  table->body = start_of(file);
  table->delimiter = declared_delimiter(&table->body);
  if (file->options->delimiter)
    table->delimiter = file->options->delimiter;
  if (!table->delimiter) {
    table->delimiter = likeliest_delimiter(table->body);
    table->width = try_delimiter(table->body, table->delimiter).width;
    if (table->delimiter == ',' && !settle_commas(file, table))
      return false;
  }
  table->width = try_delimiter(table->body, table->delimiter).width;
  return table->width > 0 || refuse_line(file, 0, "the file has no data");
}

/* What the sample shows about one decimal mark. */
typedef struct evidence {
  bool present;   /* in any number */
  size_t cells;   /* that are numbers under this mark alone */
  size_t grouped; /* those of them that have the other mark between their thousands */
} evidence;

static void weigh_cell(span cell, char mark, char other, evidence *found) {
  double value;
  if (read_cell(cell, mark, &value) == CELL_TEXT)
    return;
  found->present |= memchr(cell.start, mark, span_length(cell)) != NULL;
  if (read_cell(cell, other, &value) != CELL_TEXT)
    return;
  found->cells++;
  found->grouped += memchr(cell.start, other, span_length(cell)) != NULL;
}

/* The option reaches every file of a problem, so it yields in one that only has the other mark. */
static bool has_decimal_comma(const read_options *options, const layout *table, evidence points,
                              evidence commas) {
  if (table->decimal && (table->decimal == ',' ? commas : points).present)
    return table->decimal == ',';
  if (points.cells != commas.cells)
    return commas.cells > points.cells;
  if (table->delimiter == ',' && !commas.present)
    return false;
  return table->decimal ? table->decimal == ',' : table->delimiter == ';' || options->likely_commas;
}

void find_decimal_mark(const read_options *options, layout *table) {
  evidence points = {0}, commas = {0};
  sample s = sample_from(table->body, table->delimiter);
  while (next_in_sample(&s))
    for (size_t j = 0; j < s.row.width; j++) {
      weigh_cell(s.row.cells[j], '.', ',', &points);
      weigh_cell(s.row.cells[j], ',', '.', &commas);
    }
  record_free(&s.row);
  bool comma = has_decimal_comma(options, table, points, commas);
  table->decimal = comma ? ',' : '.';
  table->has_groups = options->decimal == table->decimal || (comma ? commas : points).grouped > 0;
}
