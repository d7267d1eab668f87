#include "read/dataset.h"

#include "base/memory.h"

#include <stdlib.h>
#include <string.h>

static pg_layout layout_of(const dataset *data) {
  if (data->starts)
    return PG_CSC;
  return data->values ? PG_COL_MAJOR : PG_IDENTITY;
}

pg_matrix dataset_matrix(const dataset *data) {
  return (pg_matrix){.layout = layout_of(data),
                     .rows = data->rows,
                     .cols = data->cols,
                     .values = data->values,
                     .is_complex = data->is_complex,
                     .stride = data->rows,
                     .starts = data->starts,
                     .indices = data->indices};
}

void add_column_name(text *out, const dataset *data, size_t col) {
  if (data->names)
    text_add(out, data->names[col]);
  else
    text_format(out, "column %zu", data->zero_based ? col : col + 1);
}

void make_dense(dataset *data) {
  if (!data->starts)
    return;
  size_t parts = dataset_parts(data);
  double *values = allocate(data->rows * data->cols * parts, sizeof *values);
  for (size_t j = 0; j < data->cols; j++)
    for (int64_t k = data->starts[j]; k < data->starts[j + 1]; k++)
      memcpy(values + (j * data->rows + (size_t)data->indices[k]) * parts,
             data->values + (size_t)k * parts, parts * sizeof *values);
  free(data->values);
  free(data->starts);
  free(data->indices);
  data->values = values;
  data->starts = NULL;
  data->indices = NULL;
}

static double *widened(double *reals, size_t count) {
  double *pairs = reals ? allocate(count, 2 * sizeof *pairs) : NULL;
  for (size_t k = 0; reals && k < count; k++)
    pairs[2 * k] = reals[k];
  free(reals);
  return pairs;
}

void make_complex(dataset *data) {
  if (data->is_complex)
    return;
  size_t count = data->starts ? (size_t)data->starts[data->cols] : data->rows * data->cols;
  data->values = widened(data->values, count);
  data->response = widened(data->response, data->rows);
  data->is_complex = true;
}

bool make_vector(dataset *data) {
  if (data->rows > 1 && data->cols > 1)
    return false;
  make_dense(data);
  if (data->cols > 1) {
    free_names(data->names, data->cols);
    free(data->lines);
    data->names = NULL;
    data->lines = NULL;
    data->rows = data->cols;
    data->cols = 1;
  }
  return true;
}

/* Above whole numbers, that 0 is told from data only by a matrix whose columns are numbered too. */
bool drop_series_name(dataset *vector, size_t wanted, const dataset *matrix) {
  if (vector->cols > 1 || !vector->lines || vector->header_line || vector->rows != wanted + 1 ||
      vector->values[0] != 0)
    return false;
  bool numbered = matrix->header_line && matrix->names && strcmp(matrix->names[0], "0") == 0;
  if (!vector->starts_unlike && !numbered)
    return false;
  vector->header_line = vector->lines[0];
  vector->rows = wanted;
  memmove(vector->values, vector->values + 1, wanted * sizeof *vector->values);
  memmove(vector->lines, vector->lines + 1, wanted * sizeof *vector->lines);
  return true;
}

void drop_same_rows(dataset *vector, const dataset *table) {
  size_t kept = 0, parts = dataset_parts(vector);
  for (size_t j = 0; j < vector->cols; j++)
    for (size_t i = 0, passed = 0; i < vector->rows; i++) {
      if (passed < table->dropped_count && table->dropped[passed] == i) {
        passed++;
        continue;
      }
      if (vector->lines && j == 0)
        vector->lines[kept] = vector->lines[i];
      memmove(vector->values + kept++ * parts, vector->values + (j * vector->rows + i) * parts,
              parts * sizeof *vector->values);
    }
  vector->rows = kept / pg_more(vector->cols, 1);
}

void dataset_free(dataset *data) {
  for (size_t k = 0; k < data->side_count; k++) {
    free(data->sides[k].name);
    free(data->sides[k].values);
  }
  free(data->sides);
  free(data->dropped);
  free(data->values);
  free(data->starts);
  free(data->indices);
  free(data->response);
  free_names(data->names, data->cols);
  free(data->response_name);
  free(data->lines);
  *data = (dataset){0};
}

void free_names(char **names, size_t count) {
  for (size_t j = 0; names && j < count; j++)
    free(names[j]);
  free(names);
}
