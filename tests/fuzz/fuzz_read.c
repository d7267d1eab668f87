/* Any bytes are either refused in the file's name, or become a dataset that keeps its promises. */
#include "base/memory.h"
#include "fuzz.h"
#include "read/read.h"

#include <string.h>

static void check_finite(const double *values, size_t count) {
  for (size_t k = 0; k < count; k++)
    REQUIRE(isfinite(values[k]));
}

static void check_columns(const dataset *data) {
  REQUIRE(data->starts[0] == 0);
  for (size_t j = 0; j < data->cols; j++) {
    REQUIRE(data->starts[j] <= data->starts[j + 1]);
    for (int64_t k = data->starts[j]; k < data->starts[j + 1]; k++) {
      REQUIRE(data->indices[k] >= 0 && (size_t)data->indices[k] < data->rows);
      for (int64_t earlier = data->starts[j]; earlier < k; earlier++)
        REQUIRE(data->indices[earlier] != data->indices[k]);
    }
  }
}

static void check_dataset(const dataset *data, const read_options *options) {
  REQUIRE(data->rows > 0 && data->cols > 0);
  REQUIRE(!options->vector || (data->cols == 1 && !data->starts));
  REQUIRE(!options->response || data->response);
  if (data->starts)
    check_columns(data);
  check_finite(data->values,
               data->starts ? (size_t)data->starts[data->cols] : data->rows * data->cols);
  check_finite(data->response, data->response ? data->rows : 0);
  for (size_t i = 1; data->lines && i < data->rows; i++)
    REQUIRE(data->lines[i - 1] < data->lines[i]);
  for (size_t j = 0; data->names && j < data->cols; j++)
    for (const char *at = data->names[j]; *at; at++)
      REQUIRE((unsigned char)*at >= ' ');
}

int LLVMFuzzerTestOneInput(const uint8_t *bytes, size_t size) {
  static const read_options ways[] = {{0},
                                      {.vector = true, .likely_commas = true},
                                      {.response = "y", .ignore = "1", .positive = "yes"},
                                      {.response = "2", .header = 2, .decimal = ','},
                                      {.columns = "2,1", .header = NO_HEADER, .delimiter = ' '}};
  for (size_t k = 0; k < COUNT_OF(ways); k++) {
    dataset data;
    text notes = {0};
    failure why = {""};
    if (parse_dataset("in", (const char *)bytes, size, &ways[k], &data, &notes, &why))
      check_dataset(&data, &ways[k]);
    else
      REQUIRE(strncmp(why.message, "in:", 3) == 0 && !strpbrk(why.message, "\033\r\n"));
    dataset_free(&data);
    text_free(&notes);
  }
  return 0;
}
