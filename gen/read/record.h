/* The rows of a delimited table, cut into cells. */
#ifndef GEN_READ_RECORD_H
#define GEN_READ_RECORD_H

#include "read/source.h"

/* A delimiter that no decoded file holds. */
#define ONE_COLUMN '\0'

/* `record row = {0}` is ready to be read into, any number of times. */
typedef struct record {
  span *cells;  /* trimmed, and without their enclosing quotes */
  bool *quoted; /* for each cell, whether it had them */
  size_t count, capacity;
  span text;    /* the first line of the row */
  size_t width; /* the count, without empty cells at the end */
  size_t line;  /* where the row starts: a cell in quotes may run over several lines */
  bool comment; /* the row started with "# ", which is not part of its first cell */
} record;

/* Reads the next row, even if it is empty. False at the end. */
bool next_record_or_gap(cursor *place, char delimiter, record *row);

/* Reads the next row that has anything in it. False at the end. */
bool next_record(cursor *place, char delimiter, record *row);

/* The cell, which is empty past the end of the row. */
span cell_at(const record *row, size_t column);

/* Whether a row without anything in it is written as empty cells, and is not just an empty line.
 * The table has `width` columns. */
bool has_empty_cells(const record *row, char delimiter, size_t width);

/* A cell as a name, for the caller to free. */
char *name_in_cell(span cell);

void record_free(record *row);

#endif
