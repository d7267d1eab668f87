#include "function/function.h"

#include <string.h>

bool is_gauge(const function *h) {
  return h->gauge || (h->plq && h->plq->is_gauge);
}

bool is_bregman(const function *h) {
  return h->smooth && h->smooth->is_bregman;
}

bool is_of_fit(const function *h) {
  return is_bregman(h) || h->loss;
}

static bool is_named(const char *vector, const char *name) {
  return vector && strcmp(vector, name) == 0;
}

bool uses_as_labels(const function *h, const char *name) {
  return h->gauge && h->gauge->kind->data == LABELS && is_named(h->gauge->vector, name);
}

bool uses_vector(const function *h, const char *name) {
  if (h->gauge)
    return is_named(h->gauge->vector, name) || is_named(h->gauge->group_weights, name);
  if (is_named(h->weights, name))
    return true;
  return h->loss && list_find(h->loss->data, ex_param(name)) < h->loss->data.count;
}

bool ignores_signs(const function *h) {
  if (h->gauge)
    return h->gauge->kind->ignores_signs;
  if (h->corner && h->corner->slopes.lo != ex_neg(h->corner->slopes.hi))
    return false;
  if (h->smooth)
    return h->smooth->even && !is_of_fit(h);
  bool even = h->plq->entry_count > 0;
  for (size_t k = 0; k < h->plq->entry_count; k++)
    even &= h->plq->entries[k].even;
  return even;
}
