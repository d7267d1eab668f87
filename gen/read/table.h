/* A delimited table while its cells are being read. */
#ifndef GEN_READ_TABLE_H
#define GEN_READ_TABLE_H

#include "read/columns.h"
#include "read/layout.h"
#include "read/number.h"

typedef struct table_reader {
  const source *file;
  dataset *data;
  layout table;
  columns chosen;
  bool *spacer; /* for each column, whether it was left out for having no name and no value */
  record row;
  size_t first_line, first_count; /* of the first row of data, and of its cells */
  size_t room;          /* for rows, and so the stride of the values while they are read */
  size_t commented_row; /* the first comment that could be a row of data, or 0 */
  size_t empty_line;    /* the first that was passed over, or 0 */
  size_t empty_cells;   /* the first row of them that was passed over, or 0 */
  size_t empty_rows;    /* how many of those there were */
} table_reader;

/* Names the columns, and chooses those to be read. The first row of data is in `row`. */
bool find_columns(table_reader *r);

/* Each of these fails, with a message about the row that is in `row`. */
bool refuse_cell(const table_reader *r, size_t column, cell_kind kind);
bool refuse_width(const table_reader *r);
bool refuse_stray_value(const table_reader *r, size_t column);

/* Fails for the row of `empty_cells`. */
bool refuse_empty_row(const table_reader *r);

/* Notes what may not be what it seems, in a table that has been read. */
void note_doubts(const table_reader *r);

#endif
