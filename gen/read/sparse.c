#include "read/sparse.h"

#include "base/memory.h"
#include "read/formats.h"

#include <stdlib.h>
#include <string.h>

enum { FREE_SIDE = 1 << 21, SIDE_PER_BYTE = 64 };

size_t believable_side(const source *file) {
  size_t bytes = pg_fewer(span_length(file->bytes), LONGEST_SIDE / SIDE_PER_BYTE);
  return pg_fewer(FREE_SIDE + SIDE_PER_BYTE * bytes, LONGEST_SIDE);
}

/* While counting, starts[j + 2] is the count of column j. While placing, starts[j + 1] is where its
 * next entry goes, which in the end is where column j + 1 starts. */
static void make_room(sparse_builder *builder, size_t cols) {
  size_t had = builder->data->starts ? builder->room + 2 : 0;
  if (had >= cols + 2)
    return;
  builder->room = pg_more(cols, builder->room + builder->room / 2);
  int64_t *starts = allocate(builder->room + 2, sizeof *starts);
  if (had)
    memcpy(starts, builder->data->starts, had * sizeof *starts);
  free(builder->data->starts);
  builder->data->starts = starts;
}

void add_entry(sparse_builder *builder, size_t row, size_t col, const double *value) {
  dataset *data = builder->data;
  if (builder->placing) {
    int64_t at = data->starts[col + 1]++;
    data->indices[at] = (int32_t)row;
    memcpy(data->values + (size_t)at * dataset_parts(data), value,
           dataset_parts(data) * sizeof *value);
  } else {
    data->cols = pg_more(data->cols, col + 1);
    make_room(builder, data->cols);
    data->starts[col + 2]++;
  }
}

void start_placing(sparse_builder *builder) {
  dataset *data = builder->data;
  make_room(builder, data->cols);
  for (size_t j = 0; j < data->cols; j++)
    data->starts[j + 2] += data->starts[j + 1];
  size_t count = (size_t)data->starts[data->cols + 1];
  data->indices = allocate(count, sizeof *data->indices);
  data->values = allocate(count * dataset_parts(data), sizeof *data->values);
  builder->placing = true;
}

repeat finish_sparse(sparse_builder *builder) {
  dataset *data = builder->data;
  int64_t *after_last = allocate(data->rows, sizeof *after_last); /* each row's latest entry */
  int64_t from = 0, kept = 0, parts = (int64_t)dataset_parts(data);
  repeat first = {0};
  for (size_t j = 0; j < data->cols; j++) {
    for (; from < data->starts[j + 1]; from++) {
      int32_t row = data->indices[from];
      if (after_last[row] > data->starts[j]) {
        for (int64_t part = 0; part < parts; part++)
          data->values[(after_last[row] - 1) * parts + part] += data->values[from * parts + part];
        first = first.found ? first : (repeat){true, (size_t)row, j};
        continue;
      }
      data->indices[kept] = row;
      for (int64_t part = 0; part < parts; part++)
        data->values[kept * parts + part] = data->values[from * parts + part];
      after_last[row] = ++kept;
    }
    data->starts[j + 1] = kept;
  }
  free(after_last);
  return first;
}
