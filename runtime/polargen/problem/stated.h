/* What the calls of a statement leave behind. */
#ifndef PG_STATED_H
#define PG_STATED_H

#include "polargen/linear/stack.h"
#include "polargen/problem/model.h"

/* How the argument of a function that is no rule is made. Its block of K has the same index. */
typedef struct pg_atom {
  pg_argument argument; /* if it starts from the fit */
  bool subtracts;       /* otherwise, whether it becomes b less itself, after `before_b` maps */
  size_t before_b, b_size;
  pg_entries b;
} pg_atom;

/* A function that has been given a role, and its atoms. */
typedef struct pg_stated {
  pg_function *h;
  size_t first_atom, end_atom;
  pg_real sigma;
} pg_stated;

/* Room for a statement, with as many entries as its model says. */
typedef struct pg_statement_room {
  pg_function *functions;
  pg_atom *atoms;
  pg_block *blocks;
  pg_map *maps;
} pg_statement_room;

struct pg_statement {
  const pg_data *data;
  pg_watch *watch;
  pg_statement_room room;
  bool is_built; /* so every size must stay as it is */

  size_t function_count, atom_count, map_count, term_count;
  size_t longest;      /* of the vectors that its arguments pass through */
  pg_function *latest; /* those without a role yet are a list, from the latest back */
  pg_stated terms[PG_MOST_TERMS];
  pg_entries offset, ends[2];
  pg_function *bounds; /* or NULL */
  pg_error error;      /* the first fault */
};

/* Runs the model's calls. */
PG_API void pg_state(pg_statement *s, const pg_model *model);

/* ---- For the modules of maps and rules ---- */

PG_API void pg_fault_statement(pg_statement *s, const char *subject, const char *message);

#if PG_HAS_STACK
/* The length of the argument that is being made. */
PG_API size_t pg_argument_size(const pg_statement *s);

/* Passes it through a map with these products, whose context is the pg_map. */
PG_API pg_map *pg_map_by_products(pg_statement *s, size_t rows, const size_t shape[2],
                                  pg_product *times, pg_product *transposed_times);
#endif

/* A function of `size` entries is made in `fresh`, and then kept, in the next free place. */
PG_API pg_function pg_blank_function(const pg_statement *s, size_t size);
PG_API pg_function *pg_keep_function(pg_statement *s, const pg_function *fresh);

PG_INLINE pg_real pg_entry_of(const pg_entries *entries, size_t i) {
  return entries->name ? entries->array[i] : entries->number;
}

#endif
