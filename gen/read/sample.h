/* The first rows of a table, and what their cells are like. */
#ifndef GEN_READ_SAMPLE_H
#define GEN_READ_SAMPLE_H

#include "read/record.h"

enum { SAMPLE_ROWS = 200 };

/* Goes through the first rows that are neither empty nor comments. Free `row` afterwards. */
typedef struct sample {
  cursor place;
  const char *start;
  char delimiter;
  size_t taken;
  record row;
} sample;

sample sample_from(cursor place, char delimiter);
bool next_in_sample(sample *s);

/* How many cells are of each sort, under either decimal mark. */
typedef struct census {
  size_t numbers, words, missing, filled;
  size_t whole;      /* numbers that are digits alone */
  size_t point_zero; /* whole numbers that are written as floats, such as 3.0 */
  size_t unrounded;  /* numbers with all the digits of a double */
} census;

census take_census(const record *row);

/* A census of each of the first `width` columns of a sample, for the caller to free. */
census *census_by_column(cursor place, char delimiter, size_t width);

/* Whether a row holds words and nothing that is a number. */
static inline bool only_words(census found) {
  return found.numbers == 0 && found.words > 0;
}

/* Whether a column holds numbers, none of which is digits alone, as Python writes floats. */
static inline bool only_floats(census found) {
  return found.numbers > 0 && found.whole == 0;
}

/* And some of them show that this is no accident. */
static inline bool printed_as_floats(census found) {
  return only_floats(found) && found.point_zero + found.unrounded > 0;
}

#endif
