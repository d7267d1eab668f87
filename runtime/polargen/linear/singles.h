/* Products with a large matrix at the speed of single precision, for methods and never for a proof.
 *
 * Each is the exact product at an anchor, plus a product in single precision of the difference from
 * that. So its error shrinks with the difference, and an iteration converges as it would in double.
 */
#ifndef PG_SINGLES_H
#define PG_SINGLES_H

#include "polargen/linear/tile.h"

typedef struct pg_anchor {
  pg_real *in, *out; /* `in` has room for the difference after it */
  size_t size;       /* of `in`, or 0 while there is no anchor */
  pg_real distance;  /* of the last product from it */
} pg_anchor;

typedef struct pg_singles {
  pg_tile matrix; /* the one in double */
  float *copy, *in, *out;
  pg_real unit; /* of the copy */
} pg_singles;

/* For operands and products of up to `size` numbers. */
PG_API void pg_take_singles(pg_singles *s, pg_tile matrix, size_t size, pg_arena *arena);
PG_API void pg_copy_singles(pg_singles *s);

/* The two factors of a product, of which one is the matrix and the other the operand. */
typedef struct pg_pairing {
  bool matrix_first;
  pg_sense of_matrix, of_operand;
} pg_pairing;

PG_API void pg_exact_product(pg_tile matrix, pg_pairing how, pg_tile operand, pg_tile out);

/* Neither tile has padding. An anchor of another size moves here, and with none it is 0. */
PG_API void pg_quick_product(const pg_singles *s, pg_anchor *anchor, pg_pairing how,
                             pg_tile operand, pg_tile out);

#endif
