/* A function of x, as a tree of sums and maxima. Each leaf is an atom: a function of its own affine
 * map of x. Factors and maps are carried down to the atoms, since both rules commute with them. */
#ifndef GEN_FUNCTION_COMPOSITE_H
#define GEN_FUNCTION_COMPOSITE_H

#include "function/function.h"
#include "function/maps.h"

typedef enum composite_kind { AN_ATOM, A_SUM, A_MAXIMUM /* of gauges */ } composite_kind;

typedef struct composite composite;

typedef struct composite_list {
  composite **at;
  size_t count;
} composite_list;

struct composite {
  composite_kind kind;
  function h;              /* of an atom */
  affine_map map;          /* of an atom */
  composite_list operands; /* two or more, none of its own kind */
};

composite *new_atom(function h, affine_map map);

/* The sum or the maximum, which takes over both operands. */
composite *combined(composite_kind kind, composite *a, composite *b);

composite *copy_composite(const composite *f);

/* From left to right. */
composite_list atoms_of(composite *f);

bool is_all_gauges(composite *f);
bool has_maximum(const composite *f);

/* Whether f is one atom, of x itself. */
bool is_direct(const composite *f);

/* "norm1", "huber", "plq": an atom's word in the spec. */
const char *name_of_atom(const composite *atom);

/* The calls that make f, in short: "2 * nonnegative(huber(delta)) + norm1():of(difference())". */
const char *composite_in_lua(const composite *f);

#endif
