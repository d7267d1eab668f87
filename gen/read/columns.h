/* Which columns of a file make up A, and which is the response. */
#ifndef GEN_READ_COLUMNS_H
#define GEN_READ_COLUMNS_H

#include "read/source.h"

#define NO_COLUMN SIZE_MAX

/* Start from `all_columns`, and set `names` and `used`. */
typedef struct columns {
  size_t width;
  char **names;      /* "" for a column that has none; NULL if there is no header */
  bool *used;        /* as a column of A */
  bool *categorical; /* by the user's word */
  size_t response;
  size_t *sides; /* one for each that the options request, and then the further responses */
} columns;

/* Every column, without names. */
columns all_columns(size_t width);

/* Applies the options that name columns, and gives the dataset its `cols` and its
 * names. */
bool choose_columns(const source *file, columns *chosen, dataset *data);

/* Applies those options to a file that has been read whole, and has no names. */
bool choose_numbered_columns(const source *file, dataset *data);

void columns_free(columns *chosen);

#endif
