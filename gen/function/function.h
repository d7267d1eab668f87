/* A function of a vector, checked, with all that has been derived from it. */
#ifndef GEN_FUNCTION_FUNCTION_H
#define GEN_FUNCTION_FUNCTION_H

#include "function/gauge.h"
#include "function/plq.h"
#include "function/smooth.h"

/* scale * h, where h is exactly one of a gauge, a PLQ function and a smooth sum. */
typedef struct function {
  const gauge *gauge;
  const plq *plq;
  const smooth *smooth;
  expr scale;
  const char *label; /* its name in the catalogue, or NULL */
  expr_list label_arguments;
} function;

bool is_gauge(const function *h);
bool is_bregman(const function *h);
bool ignores_signs(const function *h);

#endif
