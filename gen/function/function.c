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

/* A formula without cases is analytic, and so is constant on no interval. */
static bool is_piecing(expr e) {
  return e->has_variable && (e->kind == EX_SELECT || e->kind == EX_MAX || e->kind == EX_MIN ||
                             (e->kind == EX_ABS && e->args[0] != ENTRY));
}

bool may_have_dead_zone(const function *h) {
  if (h->gauge)
    return false;
  if (h->plq)
    return !ex_is(h->plq->entries->minimizers.hi, 0);
  expr value = h->corner ? h->corner->value : h->smooth->primal.value;
  return !value || ex_find(value, is_piecing) != NULL;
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
