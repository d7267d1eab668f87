#include "read/expect.h"

#include "base/memory.h"
#include "support/check.h"

#include <stdlib.h>

span literal_bytes(const char *start, size_t length) {
  return (span){start, start + length};
}

static const double *entry(const dataset *data, size_t row, size_t col) {
  static const double zero[2];
  if (!data->starts)
    return data->values + (col * data->rows + row) * dataset_parts(data);
  for (int64_t k = data->starts[col]; k < data->starts[col + 1]; k++)
    if ((size_t)data->indices[k] == row)
      return data->values + (size_t)k * dataset_parts(data);
  return zero;
}

static void describe(text *out, const dataset *data) {
  for (size_t j = 0; j < data->cols + (data->response != NULL); j++) {
    bool is_response = j == data->cols;
    const char *name = is_response ? data->response_name : data->names ? data->names[j] : NULL;
    text_format(out, "%s%s%s",
                is_response ? " => "
                : j         ? " | "
                            : "",
                name ? name : "", name ? ": " : "");
    for (size_t i = 0; i < data->rows; i++) {
      text_add(out, i ? " " : "");
      const double *value =
          is_response ? data->response + i * dataset_parts(data) : entry(data, i, j);
      text_add_number(out, value[0]);
      if (data->is_complex)
        text_format(out, "%+gi", value[1] + 0);
    }
  }
}

/* Reads an exact copy, so that a sanitizer sees any byte read past its end. */
static bool read_copy(span file, const read_options *options, text *found, text *notes) {
  char *copy = memcpy(allocate(span_length(file), 1), file.start, span_length(file));
  dataset data;
  failure why;
  bool read = parse_dataset("in", copy, span_length(file), options, &data, notes, &why);
  if (read)
    describe(found, &data);
  else
    text_add(found, why.message);
  dataset_free(&data);
  free(copy);
  return read;
}

static void expect_part(const text *whole, const char *part) {
  if (!strstr(text_string(whole), part))
    fail_msg("\"%s\" is not in \"%s\"", part, text_string(whole));
}

void expect_dataset(span file, read_options options, const char *expected, const char *note) {
  text found = {0}, notes = {0};
  bool read = read_copy(file, &options, &found, &notes);
  assert_string_equal(text_string(&found), expected);
  assert_true(read);
  if (note)
    expect_part(&notes, note);
  else
    assert_string_equal(text_string(&notes), "");
  text_free(&found);
  text_free(&notes);
}

void expect_refusal(span file, read_options options, const char *message) {
  text found = {0}, notes = {0};
  bool read = read_copy(file, &options, &found, &notes);
  expect_part(&found, message);
  assert_false(read);
  text_free(&found);
  text_free(&notes);
}
