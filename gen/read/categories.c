#include "read/categories.h"

#include "base/memory.h"
#include "read/number.h"
#include "read/record.h"

#include <stdlib.h>
#include <string.h>
#include <strings.h>

enum { CATEGORIES_NAMED = 6 }; /* in a note */

/* In UTF-8, the signs of currency and arithmetic start with one of three bytes. */
static bool starts_with_letter(span cell) {
  unsigned char first = (unsigned char)*cell.start;
  if (first < 0x80)
    return (first | 0x20) >= 'a' && (first | 0x20) <= 'z';
  return first != 0xc2 && first != 0xe2 && first != 0xef;
}

bool is_word(span cell) {
  for (const char *at = cell.start; at < cell.end; at++)
    if (is_digit(*at))
      return starts_with_letter(cell);
  return true;
}

/* 3.0 is the code 3, but 007 keeps its zeros, and TRUE its letters. */
static char *name_of_category(span cell, double number) {
  if (!isfinite(number) || is_whole_number(cell) || is_word(cell))
    return name_in_cell(cell);
  text name = {0};
  text_add_number(&name, number == 0 ? 0 : number);
  return name.chars;
}

static int compare(const category *a, const category *b) {
  if (a->number != b->number)
    return a->number < b->number ? -1 : 1;
  return strcmp(a->name, b->name);
}

/* The first place whose category is not before the one sought. */
static size_t place_of(const category_list *list, const category *sought) {
  size_t low = 0, high = list->count;
  while (low < high) {
    size_t middle = low + (high - low) / 2;
    if (compare(&list->at[middle], sought) < 0)
      low = middle + 1;
    else
      high = middle;
  }
  return low;
}

size_t code_of_category(category_list *list, span cell, double number) {
  category met = {name_of_category(cell, number), number, .code = list->count};
  size_t k = place_of(list, &met);
  if (k < list->count && compare(&list->at[k], &met) == 0) {
    free(met.name);
    return list->at[k].code;
  }
  list->at = reallocate(list->at, list->count + 1, sizeof *list->at);
  memmove(list->at + k + 1, list->at + k, (list->count++ - k) * sizeof *list->at);
  list->at[k] = met;
  return met.code;
}

void count_categories(category_list *list, const double *codes, size_t rows) {
  size_t *counts = allocate(list->count, sizeof *counts), kept = 0;
  for (size_t i = 0; i < rows; i++)
    counts[(size_t)codes[i]]++;
  for (size_t k = 0; k < list->count; k++) {
    list->at[k].rows = counts[list->at[k].code];
    if (list->at[k].rows > 0)
      list->at[kept++] = list->at[k];
    else
      free(list->at[k].name);
  }
  list->count = kept;
  free(counts);
}

/* Beside an intercept, the second of two indicators would only repeat the first. */
static size_t first_indicated(const source *file, const category_list *list) {
  return list->count == 2 && file->options->has_intercept;
}

static void note_indicators(const source *file, const category_list *list, const char *column) {
  if (first_indicated(file, list) > 0) {
    add_note(file, "%s becomes 1 for %s, and 0 for %s", column,
             excerpt_of(span_of(list->at[1].name)).chars,
             excerpt_of(span_of(list->at[0].name)).chars);
    return;
  }
  text names = {0};
  for (size_t k = 0; k < pg_fewer(list->count, CATEGORIES_NAMED); k++)
    text_format(&names, "%s%s", k ? ", " : "", excerpt_of(span_of(list->at[k].name)).chars);
  if (list->count > CATEGORIES_NAMED)
    text_format(&names, " and %zu more", list->count - CATEGORIES_NAMED);
  add_note(file, "%s becomes an indicator for each of %s", column, text_string(&names));
  text_free(&names);
}

static void note_near_twins(const source *file, const category_list *list, const char *column) {
  for (const category *a = list->at; a < list->at + list->count; a++)
    for (const category *b = a + 1; isinf(a->number) && b < list->at + list->count; b++)
      if (strcasecmp(a->name, b->name) == 0) {
        add_note(file, "in %s, \"%s\" and \"%s\" count as two categories", column,
                 excerpt_of(span_of(a->name)).chars, excerpt_of(span_of(b->name)).chars);
        return;
      }
}

/* A slip of the pen makes a category of one row. */
static void note_lone_word(const source *file, const category_list *list, const char *column) {
  const category *first = NULL;
  size_t count = 0;
  for (const category *c = list->at; c < list->at + list->count; c++)
    if (c->rows == 1 && isinf(c->number) && count++ == 0)
      first = c;
  if (count == 1)
    add_note(file, "in %s, only one row has \"%s\"; check its spelling", column,
             excerpt_of(span_of(first->name)).chars);
  else if (count > 1)
    add_note(file, "in %s, %zu words, such as \"%s\", have only one row each; check their spelling",
             column, count, excerpt_of(span_of(first->name)).chars);
}

/* Returns the room for the values of a new last column, and takes over its name. */
static double *add_column(dataset *wide, text name) {
  wide->names[wide->cols] = name.chars;
  return wide->values + wide->cols++ * wide->rows;
}

static void add_indicator(dataset *wide, const char *column, category which, const double *codes) {
  text name = {0};
  text_format(&name, "%s=%s", column, which.name);
  double *values = add_column(wide, name);
  for (size_t i = 0; i < wide->rows; i++)
    values[i] = codes[i] == (double)which.code;
}

static void widen_column(const source *file, const category_list *list, const dataset *data,
                         size_t col, dataset *wide) {
  const double *values = data->values + col * data->rows;
  text name = {0};
  add_column_name(&name, data, col);
  if (list->count == 0) {
    memcpy(add_column(wide, name), values, data->rows * sizeof *values);
    return;
  }
  for (size_t k = first_indicated(file, list); k < list->count; k++)
    add_indicator(wide, name.chars, list->at[k], values);
  note_indicators(file, list, name.chars);
  note_near_twins(file, list, name.chars);
  note_lone_word(file, list, name.chars);
  text_free(&name);
}

void make_indicators(const source *file, const category_list *lists, dataset *data) {
  size_t cols = 0, categories = 0;
  for (size_t j = 0; j < data->cols; j++) {
    categories += lists[j].count;
    cols += pg_more(lists[j].count - first_indicated(file, &lists[j]), 1);
  }
  if (categories == 0)
    return;
  dataset wide = {.rows = data->rows,
                  .values = allocate(cols, data->rows * sizeof(double)),
                  .names = allocate(cols, sizeof(char *))};
  for (size_t j = 0; j < data->cols; j++)
    widen_column(file, &lists[j], data, j, &wide);
  free(data->values);
  free_names(data->names, data->cols);
  data->values = wide.values;
  data->names = wide.names;
  data->cols = wide.cols;
}

void category_list_free(category_list *list) {
  for (size_t k = 0; k < list->count; k++)
    free(list->at[k].name);
  free(list->at);
  *list = (category_list){0};
}
