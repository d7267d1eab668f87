#include "read/sample.h"

#include "base/memory.h"
#include "read/number.h"

#include <float.h>

/* A very wide table is judged from fewer rows, so that judging takes less time than reading. */
enum { FEWEST_SAMPLE_ROWS = 8, SAMPLE_BYTES = 1 << 18 };

sample sample_from(cursor place, char delimiter) {
  return (sample){.place = place, .start = place.next, .delimiter = delimiter};
}

bool next_in_sample(sample *s) {
  if (s->taken == SAMPLE_ROWS ||
      (s->taken >= FEWEST_SAMPLE_ROWS && s->place.next - s->start > SAMPLE_BYTES))
    return false;
  s->taken++;
  while (next_record(&s->place, s->delimiter, &s->row))
    if (!s->row.comment)
      return true;
  return false;
}

static bool ends_in_point_zero(span cell) {
  return span_length(cell) > 2 && span_is((span){cell.end - 2, cell.end}, ".0");
}

static void count_cell(span cell, census *found) {
  cell_kind kind = kind_of_cell(cell);
  found->words += kind == CELL_TEXT;
  found->missing += kind == CELL_MISSING;
  found->filled += kind != CELL_EMPTY;
  if (kind != CELL_NUMBER)
    return;
  found->numbers++;
  found->whole += is_whole_number(cell);
  found->point_zero += ends_in_point_zero(cell);
  found->unrounded += span_length(cell) > DBL_DIG;
}

census take_census(const record *row) {
  census found = {0};
  for (size_t j = 0; j < row->width; j++)
    count_cell(row->cells[j], &found);
  return found;
}

census *census_by_column(cursor place, char delimiter, size_t width) {
  census *found = allocate(width, sizeof *found);
  sample s = sample_from(place, delimiter);
  while (next_in_sample(&s))
    for (size_t j = 0; j < pg_fewer(width, s.row.width); j++)
      count_cell(s.row.cells[j], &found[j]);
  record_free(&s.row);
  return found;
}
