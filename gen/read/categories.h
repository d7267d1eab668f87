/* The distinct values of a column that holds categories, and the indicators that stand for it. */
#ifndef GEN_READ_CATEGORIES_H
#define GEN_READ_CATEGORIES_H

#include "read/source.h"

typedef struct category {
  char *name;
  double number; /* infinite for a word */
  size_t code;   /* how many others came before it in the file */
  size_t rows;   /* as `count_categories` leaves it */
} category;

/* In order: numbers by their value, and then words by their bytes. `= {0}` is an empty list. */
typedef struct category_list {
  category *at;
  size_t count;
} category_list;

/* Whether a cell of text could not be a quantity, as 5 kg, $3, 12% and 2024-01-31 could. */
bool is_word(span cell);

/* The code of a cell's category, which is added if it is new. `number` is infinite for a word. */
size_t code_of_category(category_list *list, span cell, double number);

/* Counts the rows of each category, in a column of their codes, and forgets those with none. */
void count_categories(category_list *list, const double *codes, size_t rows);

/* Replaces each column of codes by its indicators. `lists` has one entry a column of the dataset:
 * its counted categories, or an empty list for a column of numbers. */
void make_indicators(const source *file, const category_list *lists, dataset *data);

void category_list_free(category_list *list);

#endif
