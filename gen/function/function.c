#include "function/function.h"

bool is_gauge(const function *h) {
  return h->gauge || (h->plq && h->plq->is_gauge);
}

bool is_bregman(const function *h) {
  return h->smooth && h->smooth->is_bregman;
}

bool ignores_signs(const function *h) {
  if (h->gauge)
    return h->gauge->kind->ignores_signs;
  if (h->smooth)
    return h->smooth->even && !h->smooth->is_bregman;
  bool even = h->plq->entry_count > 0;
  for (size_t k = 0; k < h->plq->entry_count; k++)
    even &= h->plq->entries[k].even;
  return even;
}
