/* Builds compressed columns from entries in any order. They are given twice, once to be counted and
 * once to be placed, so that no list of them is kept beside the matrix. */
#ifndef GEN_READ_SPARSE_H
#define GEN_READ_SPARSE_H

#include "read/source.h"

/* The longest side that a sparse file of this size is believed to have. Every row and column costs
 * memory and time even if it is empty, so a few bytes must not claim billions. */
size_t believable_side(const source *file);

typedef struct sparse_builder {
  dataset *data;
  size_t room; /* for columns */
  bool placing;
} sparse_builder;

/* Takes an entry, and widens the matrix to hold it. `value`, which has both parts if the dataset
 * is complex, matters only when placing. */
void add_entry(sparse_builder *builder, size_t row, size_t col, const double *value);

/* Ends the counting. The dataset has its `cols` by now. */
void start_placing(sparse_builder *builder);

/* A position, from 0, that was given more than once. */
typedef struct repeat {
  bool found;
  size_t row, col;
} repeat;

/* Ends the placing. Adds up the entries that share a position, and returns the first such. */
repeat finish_sparse(sparse_builder *builder);

#endif
