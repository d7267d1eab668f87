/* Reads the cells of a row: as numbers, as categories, or as values that are missing. */
#include "base/memory.h"
#include "read/table.h"

#include <stdlib.h>

/* A column with more words than this is likelier to hold names or remarks than categories. */
enum { MOST_WORDS = 100 };

static bool is_gap(cell_kind kind) {
  return kind == CELL_EMPTY || kind == CELL_MISSING;
}

static bool pass_gap(table_reader *r, size_t column, cell_kind kind) {
  if (!is_gap(kind) || !r->file->options->drop_missing)
    return refuse_cell(r, column, kind);
  column_record *seen = &r->seen[column];
  seen->gaps += seen->last_gap != r->row.line; /* a cell may be read for two uses */
  seen->last_gap = r->row.line;
  r->is_incomplete = true;
  return true;
}

static bool is_number(const table_reader *r, cell_kind kind) {
  return kind == CELL_NUMBER || (kind == CELL_DOUBTFUL && r->table.has_groups) ||
         (kind == CELL_INFINITE && r->file->options->infinite);
}

bool read_number(table_reader *r, size_t column, double *value) {
  cell_kind kind = read_cell(r->row.cells[column], r->table.decimal, value);
  return is_number(r, kind) || pass_gap(r, column, kind);
}

bool read_response(table_reader *r, size_t column, double *value) {
  const char *positive = r->file->options->positive;
  if (!positive)
    return read_number(r, column, value);
  cell_kind kind = read_cell(r->row.cells[column], r->table.decimal, value);
  *value = span_is_any_case(r->row.cells[column], positive);
  return *value == 1 || !is_gap(kind) || pass_gap(r, column, kind);
}

static bool read_word(table_reader *r, size_t column, double *code) {
  column_record *seen = &r->seen[column];
  if (r->contents[column] == HOLDS_NOTHING_YET) {
    r->contents[column] = HOLDS_WORDS;
    seen->first_word = r->row.cells[column];
    seen->first_word_line = r->row.line;
  }
  *code = (double)code_of_category(&seen->categories, r->row.cells[column], INFINITY);
  return seen->categories.count <= MOST_WORDS ||
         refuse_words(r, column, "the column has too many words to be taken for categories");
}

/* A column holds words only if it has nothing else, so that no slip in a number makes one. */
bool read_predictor(table_reader *r, size_t column, double *value) {
  span cell = r->row.cells[column];
  cell_kind kind = read_cell(cell, r->table.decimal, value);
  if (is_gap(kind))
    return pass_gap(r, column, kind);
  if (r->chosen.categorical[column]) {
    double number = is_number(r, kind) ? *value : INFINITY;
    *value = (double)code_of_category(&r->seen[column].categories, cell, number);
    return true;
  }
  bool may_be_words = r->file->options->indicators && r->contents[column] != HOLDS_NUMBERS;
  if (kind == CELL_TEXT && may_be_words && is_word(cell))
    return read_word(r, column, value);
  if (r->contents[column] == HOLDS_WORDS && kind != CELL_TEXT)
    return refuse_mixture(r, column);
  r->contents[column] = HOLDS_NUMBERS;
  return is_number(r, kind) || refuse_cell(r, column, kind);
}

static bool check_words(const table_reader *r, size_t column) {
  const category_list *list = &r->seen[column].categories;
  size_t alone = 0;
  for (size_t k = 0; k < list->count; k++)
    alone += list->at[k].rows == 1;
  if (2 * alone > r->data->rows)
    return refuse_words(r, column, "most rows have a word of their own there");
  return list->count > 1 || refuse_words(r, column, "every row has that word there");
}

bool finish_categories(table_reader *r) {
  dataset *data = r->data;
  category_list *lists = allocate(data->cols, sizeof *lists);
  bool sound = true;
  for (size_t j = 0, k = 0; sound && j < r->table.width; j++) {
    category_list *list = &r->seen[j].categories;
    if (list->count > 0) {
      count_categories(list, data->values + k * data->rows, data->rows);
      sound = r->contents[j] != HOLDS_WORDS || check_words(r, j);
      lists[k] = *list;
    }
    k += r->chosen.used[j];
  }
  if (sound)
    make_indicators(r->file, lists, data);
  free(lists);
  return sound;
}
