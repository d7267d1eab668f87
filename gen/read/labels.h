/* Tells the columns that label a table's rows from those that hold data. */
#ifndef GEN_READ_LABELS_H
#define GEN_READ_LABELS_H

#include "read/record.h"

/* What is true of the first cell in every one of the first rows. Nothing is, if there are none. */
typedef struct labels {
  size_t rows;
  bool possible; /* it is a word or a whole number */
  bool words;
  bool distinct;
  bool counting; /* by ones, from 0 or 1 */
  bool from_zero;
  bool quoted; /* although another cell of its row is not, as R writes row names */
} labels;

labels survey_labels(cursor body, char delimiter);

/* Whether a name is none, or one that pandas or readr made up for a column that had none. */
bool is_no_name(span name);

/* How many cells at the start of a row have no name in them. */
size_t leading_unnamed(const record *row);

#endif
