/* The reader of each format. A failure may leave the dataset partly filled. */
#ifndef GEN_READ_FORMATS_H
#define GEN_READ_FORMATS_H

#include "read/source.h"

/* The longest side that a solver takes. */
#define LONGEST_SIDE ((size_t)INT32_MAX)

/* Follows "the array holds" and the like. */
#define COMPLEX_NUMBERS                                                                            \
  "complex numbers, which polargen reads from .npy and Matrix Market files, for the data of a "    \
  "spec with complex = true"

bool is_npy(const source *file);
bool read_npy(const source *file, dataset *data);

/* The rest take a decoded file. */
bool is_matrix_market(const source *file);
bool read_matrix_market(const source *file, dataset *data);

bool is_libsvm(const source *file);
bool read_libsvm(const source *file, dataset *data);

/* CSV and its kin. This reader alone chooses its own columns, as some may hold text. */
bool read_table(const source *file, dataset *data);

#endif
