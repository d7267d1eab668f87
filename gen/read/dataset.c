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

static void make_dense(dataset *data) {
  double *values = allocate(data->rows * data->cols, sizeof *values);
  for (size_t j = 0; j < data->cols; j++)
    for (int64_t k = data->starts[j]; k < data->starts[j + 1]; k++)
      values[j * data->rows + (size_t)data->indices[k]] = data->values[k];
  free(data->values);
  free(data->starts);
  free(data->indices);
  data->values = values;
  data->starts = NULL;
  data->indices = NULL;
}

bool make_vector(dataset *data) {
  if (data->rows > 1 && data->cols > 1)
    return false;
  if (data->starts)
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
  if (!vector->lines || vector->header_line || vector->rows != wanted + 1 || vector->values[0] != 0)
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

void dataset_free(dataset *data) {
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
