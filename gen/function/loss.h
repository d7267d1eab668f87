/* A smooth loss of the fit, whose formula holds the data of its row: b, and entries of vectors.
 * Those stand as params. Where the analysis turns on a sign of theirs, it is made again for zero
 * and for the other sign, and each row takes the case that it falls in. */
#ifndef GEN_FUNCTION_LOSS_H
#define GEN_FUNCTION_LOSS_H

#include "function/smooth.h"

#define OBSERVATION ex_param("b")

enum { MOST_ROW_DATA = 5 };

typedef struct inequality_list {
  inequality *at;
  size_t count;
} inequality_list;

typedef struct loss_case {
  const smooth *h;
  premises *given;            /* with the data of a typical row as defaults */
  inequality_list conditions; /* what the case asks of the data */
  size_t edge_count;          /* the first are equations, which have been put into the formula */
} loss_case;

typedef struct loss {
  expr value, b_slope; /* in ENTRY */
  range domain;
  expr_list data;          /* OBSERVATION, and then the vectors */
  inequality_list defined; /* what the formula itself asks of them */
  loss_case *cases;        /* the first is the usual one */
  size_t case_count;
} loss;

/* For a loss with its value, its domain and its data. Takes the conditions on the data out of the
 * premises, and derives the rest. */
bool analyse_loss(premises *given, loss *l, failure *why);

/* The typical row of a case with another b, or NULL if that is not in the case. */
premises *row_with_b(const loss *l, const loss_case *c, double b);

/* Whether the other cases are limits of the first. */
bool has_one_formula(const loss *l);

/* "b > 0", "0 <= b/n <= 1". */
const char *inequality_in_ascii(inequality b);

#endif
