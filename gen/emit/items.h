/* A C file as a list of its top-level declarations and directives. */
#ifndef GEN_EMIT_ITEMS_H
#define GEN_EMIT_ITEMS_H

#include "emit/scan.h"

typedef enum item_kind {
  ITEM_OTHER, /* a type or a directive */
  ITEM_PROTOTYPE,
  ITEM_DEFINITION /* of a function, a table, or a macro of the runtime's own */
} item_kind;

/* The first three spans follow one another, and are whole lines. */
typedef struct item {
  span gap;     /* blank lines, and comments that stand apart */
  span comment; /* the one directly above */
  span code;
  span name; /* empty for ITEM_OTHER */
  item_kind kind;
} item;

/* The items point into `code`, and cover it. Free the array. */
item *split_items(const char *code, size_t *count);

#endif
