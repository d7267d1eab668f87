/* The rows of a delimited table, cut into cells. */
#ifndef GEN_READ_RECORD_H
#define GEN_READ_RECORD_H

#include "read/source.h"

/* A delimiter that no decoded file holds. */
#define ONE_COLUMN '\0'

/* `record row = {0}` is ready to be read into, any number of times. */
typedef struct record {
  span *cells; /* trimmed, and without their enclosing quotes */
  size_t count, capacity;
  size_t width; /* the count, without empty cells at the end */
  size_t line;  /* where the row starts: a cell in quotes may run over several lines */
  bool comment; /* the row started with "# ", which is not part of its first cell */
} record;

/* Reads the next row that has anything in it. False at the end. */
bool next_record(cursor *place, char delimiter, record *row);

/* A cell as a name, for the caller to free. */
char *name_in_cell(span cell);

void record_free(record *row);

#endif
