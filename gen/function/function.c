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

bool uses_vector(const function *h, const char *name) {
  const char *own = h->gauge ? h->gauge->vector : h->weights;
  if (own && strcmp(own, name) == 0)
    return true;
  return h->loss && list_find(h->loss->data, ex_param(name)) < h->loss->data.count;
}

bool ignores_signs(const function *h) {
  if (h->gauge)
    return h->gauge->kind->ignores_signs;
  if (h->smooth)
    return h->smooth->even && !is_of_fit(h);
  bool even = h->plq->entry_count > 0;
  for (size_t k = 0; k < h->plq->entry_count; k++)
    even &= h->plq->entries[k].even;
  return even;
}
