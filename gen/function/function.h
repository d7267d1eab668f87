/* A function of a vector, checked, with all that has been derived from it. */
#ifndef GEN_FUNCTION_FUNCTION_H
#define GEN_FUNCTION_FUNCTION_H

#include "function/corner.h"
#include "function/gauge.h"
#include "function/loss.h"
#include "function/plq.h"

/* scale * h, where h is exactly one of a gauge, a PLQ function and a smooth sum. */
typedef struct function {
  const gauge *gauge;
  const plq *plq;
  const smooth *smooth;
  const loss
      *loss; /* for a smooth sum that holds the data of each row; `smooth` is its first case */
  const corner *corner; /* of a sum over entries, whose smooth part is then `smooth`; or NULL */
  const char *weights;  /* the vector that multiplies the terms of a sum over entries, or NULL */
  bool nonnegative;     /* h ignores signs, and is infinite where an entry is negative */
  bool of_moduli;       /* h ignores signs, and takes the moduli of complex entries */
  expr scale;
  const char *label; /* its name in the catalogue, or NULL */
  expr_list label_arguments;
} function;

bool is_gauge(const function *h);
bool is_bregman(const function *h);
bool is_of_fit(const function *h);
bool ignores_signs(const function *h);

/* For a function that ignores signs: whether an entry with a weight may leave 0 at no cost. */
bool may_have_dead_zone(const function *h);

bool uses_as_labels(const function *h, const char *name);
bool uses_vector(const function *h, const char *name);

#endif
