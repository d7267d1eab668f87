#include "function/terms.h"

#include "expr/tex.h"

#include <math.h>

static affine_map map_of_x(expr offset, expr sign, linear_kind kind) {
  return (affine_map){offset, sign, {[BLOCK_X] = {kind}}, NULL};
}

affine_map identity_map(void) {
  return map_of_x(ex_number(0), ex_number(1), LINEAR_IDENTITY);
}

affine_map fit_map(void) {
  return map_of_x(ex_number(0), ex_number(1), LINEAR_DATA);
}

affine_map residual_map(void) {
  return map_of_x(DATUM, ex_number(-1), LINEAR_DATA);
}

affine_map margin_map(void) {
  return map_of_x(ex_number(1), ex_neg(DATUM), LINEAR_DATA);
}

bool maps_x_alike(affine_map a, affine_map b) {
  return a.offset == b.offset && a.sign == b.sign && a.of[BLOCK_X].kind == b.of[BLOCK_X].kind;
}

bool is_same_map(affine_map a, affine_map b) {
  return maps_x_alike(a, b) && a.of[BLOCK_INTERCEPT].kind == b.of[BLOCK_INTERCEPT].kind;
}

void add_term(term_list *terms, term t) {
  terms->at = pool_grow(terms->at, terms->count, sizeof t);
  terms->at[terms->count++] = t;
}

const term *first_term(term_list terms, term_role role) {
  for (size_t k = 0; k < terms.count; k++)
    if (terms.at[k].role == role)
      return &terms.at[k];
  return NULL;
}

const term *sign_set_of(term_list terms, const term *t) {
  for (size_t k = 0; k < terms.count; k++) {
    const term *set = &terms.at[k];
    if (set->role == ROLE_SET && is_same_map(set->map, t->map) && ex_is(set->bounds.lo, 0) &&
        ex_is(set->bounds.hi, INFINITY))
      return set;
  }
  return NULL;
}

static const char *expr_in_brief(expr e) {
  return e->count == 0 ? expr_in_ascii(e) : "(...)";
}

static const char *gauge_arguments(const gauge *g) {
  if (g->kind->size_count > 0)
    return pool_format(g->kind->size_count == 1 ? "%s" : "%s, %s", expr_in_brief(g->shape[0]),
                       expr_in_brief(g->shape[g->kind->size_count - 1]));
  if (g->group_weights)
    return pool_format("%s, %s", g->vector ? g->vector : "...", g->group_weights);
  if (g->vector)
    return g->vector;
  return g->table.count ? "..." : "";
}

static const char *family_of(const function *h) {
  if (h->plq)
    return "plq";
  if (h->loss)
    return "loss";
  return is_bregman(h) ? "bregman" : "separable";
}

static const char *call_of(const function *h) {
  if (h->gauge)
    return pool_format("%s(%s)", h->gauge->kind->name, gauge_arguments(h->gauge));
  if (!h->label)
    return family_of(h);
  const char *arguments = "";
  for (size_t k = 0; k < h->label_arguments.count; k++)
    arguments =
        pool_format("%s%s%s", arguments, k ? ", " : "", expr_in_brief(h->label_arguments.at[k]));
  return pool_format("%s(%s)", h->label, arguments);
}

const char *term_in_lua(term_list terms, const term *t) {
  const char *call = call_of(&t->h);
  if (t->h.weights)
    call = pool_format("weighted(%s, %s)", call, t->h.weights);
  if (sign_set_of(terms, t))
    call = pool_format("nonnegative(%s)", call);
  if (maps_x_alike(t->map, margin_map()))
    call = pool_format("margin(%s)", call);
  return ex_is(t->h.scale, 1) ? call : pool_format("%s * %s", expr_in_brief(t->h.scale), call);
}
