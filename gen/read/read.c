#include "read/read.h"

#include "base/memory.h"
#include "read/columns.h"
#include "read/decode.h"
#include "read/formats.h"

/* Says what to do with a file that people often take for a table. */
static bool refuse_foreign(const source *file) {
  static const struct {
    const char *magic, *advice;
  } kinds[] = {
      {"PK\x03\x04",
       "a workbook or an archive (.xlsx, .ods, .npz, .zip); save or unpack it as CSV or .npy"},
      {"\xd0\xcf\x11\xe0", "an Excel workbook; save it as CSV"},
      {"\x1f\x8b", "compressed with gzip; unpack it first"},
      {"BZh91AY", "compressed with bzip2; unpack it first"},
      {"\3757zXZ", "compressed with xz; unpack it first"},
      {"PAR1\x15", "in Parquet; save it as CSV or .npy"},
      {"\x89HDF", "in HDF5; save it as CSV or .npy"},
      {"MATLAB 5.0 MAT", "in MATLAB's format; save it as CSV or Matrix Market"}};
  for (size_t k = 0; k < COUNT_OF(kinds); k++) {
    span bytes = file->bytes;
    if (span_skip(&bytes, kinds[k].magic))
      return refuse_line(file, 0, "the file is %s", kinds[k].advice);
  }
  return true;
}

static bool refuse_table_options(const source *file) {
  const read_options *options = file->options;
  const char *needs = "a table of text, such as CSV";
  if (options->side_count > 0)
    return refuse_line(file, 0, "--set %s: there is no file \"%s\", and a column needs %s",
                       options->sides->vector, options->sides->column, needs);
  if (options->categorical || options->drop_missing)
    return refuse_line(file, 0, "%s needs %s",
                       options->categorical ? "--categorical" : "--drop-missing", needs);
  return true;
}

static bool read_any_format(source *file, dataset *data) {
  bool (*read_format)(const source *, dataset *) = read_npy;
  if (!is_npy(file)) {
    if (!refuse_foreign(file) || !decode_text(file))
      return false;
    if (is_matrix_market(file))
      read_format = read_matrix_market;
    else if (!file->options->delimiter && is_libsvm(file))
      read_format = read_libsvm;
    else
      return read_table(file, data);
  }
  if (file->options->positive)
    return refuse_line(file, 0, "the labels are numbers, so none is \"%s\"",
                       file->options->positive);
  return refuse_table_options(file) && read_format(file, data) &&
         choose_numbered_columns(file, data);
}

static bool read_source(source *file, dataset *data) {
  data->path = file->path;
  if (!read_any_format(file, data))
    return false;
  if (!file->options->vector || (!data->response && make_vector(data)))
    return true;
  return refuse_line(
      file, 0, "expected one column of numbers, but the file has %zu rows of %zu%s", data->rows,
      data->cols + (data->response != NULL),
      data->cols == 2 && data->lines ? "; if it has decimal commas, pass --decimal comma" : "");
}

static bool finish(source *file, dataset *data, bool read) {
  close_source(file);
  if (!read)
    dataset_free(data);
  return read;
}

bool read_dataset(const char *path, const read_options *options, dataset *data, text *notes,
                  failure *why) {
  source file = {.path = path, .options = options, .notes = notes, .why = why};
  *data = (dataset){0};
  return finish(&file, data, open_source(&file) && read_source(&file, data));
}

bool parse_dataset(const char *path, const char *bytes, size_t size, const read_options *options,
                   dataset *data, text *notes, failure *why) {
  source file = {
      .path = path, .options = options, .notes = notes, .why = why, .bytes = {bytes, bytes + size}};
  *data = (dataset){0};
  return finish(&file, data, read_source(&file, data));
}
