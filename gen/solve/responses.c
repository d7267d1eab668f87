#include "solve/responses.h"

#include "base/memory.h"

#include <stdlib.h>
#include <string.h>

typedef struct arrangement {
  size_t rows, responses, parts;
  double *values;
} arrangement;

static arrangement new_arrangement(size_t rows, size_t responses, bool is_complex) {
  size_t parts = is_complex ? 2 : 1;
  return (arrangement){rows, responses, parts, allocate(rows * responses, parts * sizeof(double))};
}

static void place_response(arrangement to, size_t response, const double *column, size_t parts) {
  for (size_t i = 0; i < to.rows; i++)
    memcpy(to.values + (i * to.responses + response) * to.parts, column + i * parts,
           parts * sizeof *column);
}

void arrange_values(dataset *file, size_t responses, bool as_complex) {
  arrangement to = new_arrangement(file->rows, responses, as_complex);
  size_t parts = dataset_parts(file), step = file->cols > 1 ? file->rows * parts : 0;
  for (size_t k = 0; k < responses; k++)
    place_response(to, k, file->values + k * step, parts);
  free(file->values);
  file->values = to.values;
}

static const side_column *further_response(const dataset *table, size_t response) {
  return &table->sides[table->side_count - table->further_responses + response - 1];
}

void arrange_b(problem *posed) {
  dataset *table = &posed->matrix, *file = &posed->b_file;
  posed->responses = file->path ? file->cols : 1 + table->further_responses;
  if (!is_widened(posed->spec))
    return;
  if (file->path) {
    make_dense(file);
    arrange_values(file, posed->responses, posed->spec->is_complex);
    posed->b = file->values;
    return;
  }
  arrangement to = new_arrangement(table->rows, posed->responses, posed->spec->is_complex);
  for (size_t k = 0; k < to.responses; k++)
    place_response(to, k, k == 0 ? table->response : further_response(table, k)->values,
                   dataset_parts(table));
  free(table->response);
  posed->b = table->response = to.values;
}

void add_response_name(text *out, const problem *posed, size_t response) {
  const dataset *table = &posed->matrix;
  if (posed->b_file.path)
    add_column_name(out, &posed->b_file, response);
  else if (response > 0)
    text_add(out, further_response(table, response)->name);
  else
    text_add(out, table->response_name ? table->response_name : "label");
}
