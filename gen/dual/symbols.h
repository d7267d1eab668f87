/* The symbols of a derivation. Each letter means one thing, and the spec's names come first. */
#ifndef GEN_DUAL_SYMBOLS_H
#define GEN_DUAL_SYMBOLS_H

#include "expr/notation.h"
#include "function/terms.h"
#include "spec/spec.h"

typedef enum symbol_kind {
  GIVEN_NUMBER,
  GIVEN_VECTOR,
  GIVEN_MATRIX,
  GIVEN_FUNCTION,
  INDEX,
  UNKNOWN_NUMBER,
  UNKNOWN_LEVEL, /* a number that is not negative */
  UNKNOWN_VECTOR
} symbol_kind;

/* What is asked of an alphabet. */
typedef struct wish {
  const char *choices; /* names, from the best down, with spaces between them */
  symbol_kind kind;
  expr rows, cols;   /* of a vector or a matrix; the rows of an index count its values */
  const char *gloss; /* prose that follows the symbol, to explain it; or NULL */
  expr recipe;       /* an OP_RECIPE that makes a vector or a matrix that needs no data; or NULL */
  bool is_complex;
  bool takes_responses; /* a matrix, whose rows and cols count the entries of its products */
} wish;

typedef struct symbol {
  notation notation;
  wish wish;
  const void *owner;
  const char *input; /* the name of the spec's vector or matrix that it is, or NULL */
} symbol;

typedef struct alphabet {
  const spec *spec;
  expr_list taken;
} alphabet;

/* The first of the choices that is free. The same owner and choices give the same symbol again. */
expr letter(alphabet *letters, const void *owner, wish w);

/* Another symbol each time. */
expr fresh_letter(alphabet *letters, wish w);

/* A vector, and a matrix, that the spec declares. */
expr input_letter(alphabet *letters, const char *name, expr rows);
expr input_matrix_letter(alphabet *letters, const char *name, expr rows, expr cols);

/* NULL for an expression that is not a symbol. */
const symbol *symbol_of(expr e);
bool is_symbol(expr e, symbol_kind kind);

/* The names that the statement of every problem uses, which end with NULL. An input gives way. */
extern const char *const reserved_letters[];

#endif
