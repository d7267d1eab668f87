#include "function/function.h"

#include "expr/tex.h"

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

static const char *expr_in_brief(expr e) {
  return e->count == 0 ? expr_in_ascii(e) : "(...)";
}

static const char *gauge_arguments(const gauge *g) {
  if (g->kind->size_count > 0)
    return pool_format(g->kind->size_count == 1 ? "%zu" : "%zu, %zu", g->shape[0], g->shape[1]);
  return g->vector ? g->vector : g->table.count ? "..." : "";
}

static const char *call_of(const function *h) {
  if (h->gauge)
    return pool_format("%s(%s)", h->gauge->kind->name, gauge_arguments(h->gauge));
  if (!h->label)
    return h->plq ? "plq" : is_bregman(h) ? "bregman" : "separable";
  const char *arguments = "";
  for (size_t k = 0; k < h->label_arguments.count; k++)
    arguments =
        pool_format("%s%s%s", arguments, k ? ", " : "", expr_in_brief(h->label_arguments.at[k]));
  return pool_format("%s(%s)", h->label, arguments);
}

const char *function_in_lua(const function *h) {
  const char *call = call_of(h);
  call = h->nonnegative ? pool_format("nonnegative(%s)", call) : call;
  call = h->of_margin ? pool_format("margin(%s)", call) : call;
  return ex_is(h->scale, 1) ? call : pool_format("%s * %s", expr_in_brief(h->scale), call);
}
