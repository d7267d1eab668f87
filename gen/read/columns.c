#include "read/columns.h"

#include "base/memory.h"

#include <stdlib.h>
#include <string.h>

enum { NAMES_LISTED = 12 };

columns all_columns(size_t width) {
  columns all = {.width = width,
                 .used = allocate(width, sizeof(bool)),
                 .categorical = allocate(width, sizeof(bool)),
                 .response = NO_COLUMN};
  memset(all.used, true, width * sizeof(bool));
  return all;
}

/* Counts the columns that match, and finds the first two. */
static size_t match_names(const columns *all, span wanted, bool (*same)(span, const char *),
                          size_t found[2]) {
  size_t count = 0;
  for (size_t j = 0; all->names && j < all->width && count < 2; j++)
    if (*all->names[j] && same(wanted, all->names[j]))
      found[count++] = j;
  return count;
}

static bool refuse_unknown(const source *file, const columns *all, span wanted) {
  if (!all->names)
    return refuse_line(file, 0,
                       "there is no column \"%s\": the file has no header, "
                       "so give a number from 1 to %zu, or point the header out with --header ROW",
                       excerpt_of(wanted).chars, all->width);
  text list = {0};
  for (size_t j = 0; j < pg_fewer(all->width, NAMES_LISTED); j++)
    text_format(&list, "%s\"%s\"", j ? ", " : "", excerpt_of(span_of(all->names[j])).chars);
  if (all->width > NAMES_LISTED)
    text_format(&list, " and %zu more", all->width - NAMES_LISTED);
  (void)refuse_line(file, 0, "there is no column \"%s\"; the header has %s",
                    excerpt_of(wanted).chars, text_string(&list));
  text_free(&list);
  return false;
}

/* A name as it is spelt comes first, then a name in any case, then a number. */
static bool find_column(const source *file, const columns *all, span wanted, size_t *column) {
  size_t found[2], count = match_names(all, wanted, span_is, found);
  if (count == 0)
    count = match_names(all, wanted, span_is_any_case, found);
  if (count > 1)
    return refuse_line(file, 0, "columns %zu and %zu are both called \"%s\"; give a number instead",
                       found[0] + 1, found[1] + 1, excerpt_of(wanted).chars);
  if (count == 0 && !(parse_count(wanted, found) && --found[0] < all->width))
    return refuse_unknown(file, all, wanted);
  *column = found[0];
  return true;
}

/* The next item of a list: the longest run of its parts that is a name, or else one part. */
static span next_item(const columns *all, span list) {
  span item = {list.start, list.start + strcspn(list.start, ",")}, longer = item;
  size_t found[2];
  while (longer.end < list.end) {
    longer.end += 1 + strcspn(longer.end + 1, ",");
    if (match_names(all, span_trimmed(longer), span_is_any_case, found))
      item = longer;
  }
  return item;
}

static bool mark_columns(const source *file, const columns *all, const char *list, bool *marks,
                         bool mark) {
  for (span rest = span_of(list);;) {
    span item = next_item(all, rest);
    size_t column = 0;
    if (!find_column(file, all, span_trimmed(item), &column))
      return false;
    marks[column] = mark;
    if (item.end == rest.end)
      return true;
    rest.start = item.end + 1;
  }
}

static char *name_of(const columns *all, size_t column) {
  if (all->names && *all->names[column])
    return copy_string(all->names[column]);
  text name = {0};
  text_format(&name, "column %zu", column + 1);
  return name.chars;
}

static void name_columns(const columns *chosen, dataset *data) {
  data->cols = 0;
  for (size_t j = 0; j < chosen->width; j++)
    data->cols += chosen->used[j];
  if (chosen->response != NO_COLUMN)
    data->response_name = name_of(chosen, chosen->response);
  if (!chosen->names && data->cols == chosen->width)
    return;
  data->names = allocate(data->cols, sizeof *data->names);
  for (size_t j = 0, k = 0; j < chosen->width; j++)
    if (chosen->used[j])
      data->names[k++] = name_of(chosen, j);
}

/* Such a column stays in A only if the user lists it. */
static bool choose_sides(const source *file, columns *chosen, dataset *data) {
  const read_options *options = file->options;
  size_t most = options->side_count + (options->response ? strlen(options->response) : 0);
  chosen->sides = allocate(most, sizeof *chosen->sides);
  data->sides = allocate(most, sizeof *data->sides);
  for (size_t k = 0; k < options->side_count; k++) {
    side_request wanted = options->sides[k];
    if (!find_column(file, chosen, span_trimmed(span_of(wanted.column)), &chosen->sides[k]))
      return failed(file->why, "--set %s%s: %s", wanted.vector,
                    wanted.may_be_file ? " names neither a file nor a column" : "",
                    file->why->message);
    chosen->used[chosen->sides[k]] &= options->columns != NULL;
    data->sides[data->side_count++].name = name_of(chosen, chosen->sides[k]);
  }
  return true;
}

static bool is_a_response(const columns *chosen, const dataset *data, size_t column) {
  bool found = column == chosen->response;
  for (size_t k = data->side_count - data->further_responses; k < data->side_count; k++)
    found |= chosen->sides[k] == column;
  return found;
}

static bool choose_responses(const source *file, columns *chosen, dataset *data) {
  for (span rest = span_of(file->options->response);;) {
    span item = next_item(chosen, rest);
    size_t column = 0;
    if (!find_column(file, chosen, span_trimmed(item), &column))
      return false;
    if (is_a_response(chosen, data, column))
      return refuse_line(file, 0, "--response names column %zu twice", column + 1);
    chosen->used[column] = false;
    if (chosen->response == NO_COLUMN) {
      chosen->response = column;
    } else {
      chosen->sides[data->side_count] = column;
      data->sides[data->side_count++].name = name_of(chosen, column);
      data->further_responses++;
    }
    if (item.end == rest.end)
      return true;
    rest.start = item.end + 1;
  }
}

static bool check_count_of_responses(const source *file, const dataset *data) {
  if (data->further_responses == 0)
    return true;
  if (!file->options->several_responses)
    return refuse_line(file, 0,
                       "--response names %zu columns, which needs a spec with multivariate = true",
                       data->further_responses + 1);
  return !file->options->positive ||
         refuse_line(file, 0, "classes that are words need a single --response");
}

static bool choose_categorical(const source *file, columns *chosen) {
  const char *list = file->options->categorical;
  if (list && !mark_columns(file, chosen, list, chosen->categorical, true))
    return false;
  for (size_t j = 0; j < chosen->width; j++)
    if (chosen->categorical[j] && !chosen->used[j])
      return refuse_line(file, 0, "--categorical names column %zu, which is not a part of A%s",
                         j + 1, j == chosen->response ? "; for classes, use --positive" : "");
  return true;
}

bool choose_columns(const source *file, columns *chosen, dataset *data) {
  const read_options *options = file->options;
  if (options->columns) {
    memset(chosen->used, false, chosen->width * sizeof(bool));
    if (!mark_columns(file, chosen, options->columns, chosen->used, true))
      return false;
  }
  if (options->ignore && !mark_columns(file, chosen, options->ignore, chosen->used, false))
    return false;
  if (!choose_sides(file, chosen, data) ||
      (options->response && !choose_responses(file, chosen, data)) ||
      !check_count_of_responses(file, data) || !choose_categorical(file, chosen))
    return false;
  name_columns(chosen, data);
  return data->cols > 0 || refuse_line(file, 0, "no column is left to make up A");
}

static void move_columns(const columns *chosen, dataset *data) {
  size_t length = data->rows * dataset_parts(data), bytes = length * sizeof(double);
  if (chosen->response != NO_COLUMN) {
    data->response = allocate(bytes, 1);
    memcpy(data->response, data->values + chosen->response * length, bytes);
  }
  for (size_t k = 0; k < data->side_count; k++)
    data->sides[k].values =
        memcpy(allocate(bytes, 1), data->values + chosen->sides[k] * length, bytes);
  for (size_t j = 0, k = 0; j < chosen->width; j++)
    if (chosen->used[j])
      memmove(data->values + k++ * length, data->values + j * length, bytes);
}

bool choose_numbered_columns(const source *file, dataset *data) {
  const read_options *options = file->options;
  if (!options->response && !options->columns && !options->ignore)
    return true;
  if (data->starts)
    return refuse_line(file, 0,
                       "--response, --columns and --ignore do not apply to a sparse file; %s",
                       data->response ? "its labels are the response" : "use --A and --b");
  columns chosen = all_columns(data->cols);
  bool found = choose_columns(file, &chosen, data);
  if (found)
    move_columns(&chosen, data);
  columns_free(&chosen);
  return found;
}

void columns_free(columns *chosen) {
  free_names(chosen->names, chosen->width);
  free(chosen->used);
  free(chosen->categorical);
  free(chosen->sides);
  *chosen = (columns){0};
}
