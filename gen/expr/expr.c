/* Nodes: sharing, order, inspection and evaluation. */
#include "expr/expr.h"

#include <math.h>
#include <string.h>

void list_add(expr_list *list, expr e) {
  list->at = pool_grow(list->at, list->count, sizeof(expr));
  list->at[list->count++] = e;
}

size_t list_find(expr_list list, expr e) {
  size_t k = 0;
  while (k < list.count && list.at[k] != e)
    k++;
  return k;
}

static uint64_t mix(uint64_t hash, uint64_t more) {
  hash = (hash ^ more) * 0x9e3779b97f4a7c15U;
  return hash ^ (hash >> 29);
}

static uint64_t hash_of(const struct node *head, const expr *args) {
  uint64_t bits = 0;
  memcpy(&bits, &head->number, sizeof bits);
  uint64_t hash = mix(mix(head->kind + 1U, bits), bits >> 32);
  for (const char *c = head->name; *c; c++)
    hash = mix(hash, (unsigned char)*c);
  for (size_t k = 0; k < head->count; k++)
    hash = mix(hash, args[k]->hash);
  return hash;
}

static bool matches(expr e, const struct node *head, const expr *args) {
  bool same = e->hash == head->hash && e->kind == head->kind && e->count == head->count &&
              e->notation == head->notation && (e->number == head->number || isnan(head->number)) &&
              !strcmp(e->name, head->name);
  for (size_t k = 0; same && k < e->count; k++)
    same = e->args[k] == args[k];
  return same;
}

static void attach(struct node *parent, size_t k, expr arg) {
  parent->args[k] = arg;
  parent->has_param |= arg->has_param;
  parent->has_variable |= arg->has_variable;
  parent->size += arg->size;
  if (arg->depth >= parent->depth)
    parent->depth = arg->depth + 1;
}

static expr share(struct node *head, const expr *args) {
  head->hash = hash_of(head, args);
  expr *bucket = pool_buckets() + head->hash % POOL_BUCKETS;
  for (expr e = *bucket; e; e = e->next_in_bucket)
    if (matches(e, head, args))
      return e;
  struct node *fresh = pool_allocate(1, sizeof *fresh + head->count * sizeof(expr));
  *fresh = *head;
  fresh->name = *head->name ? pool_format("%s", head->name) : "";
  fresh->has_param = head->kind == EX_PARAM;
  fresh->has_variable = head->kind == EX_VARIABLE || head->kind == EX_OPERATION;
  fresh->size = fresh->depth = 1;
  for (size_t k = 0; k < head->count; k++)
    attach(fresh, k, args[k]);
  fresh->next_in_bucket = *bucket;
  *bucket = fresh;
  return fresh;
}

expr ex_node(expr_kind kind, const char *name, size_t count, const expr *args) {
  return share(&(struct node){.kind = kind, .name = name, .count = count}, args);
}

expr ex_noted(const struct notation *notation, const char *name, size_t count, const expr *args) {
  expr_kind kind = count ? EX_OPERATION : EX_VARIABLE;
  return share(&(struct node){.kind = kind, .name = name, .notation = notation, .count = count},
               args);
}

expr ex_number(double value) {
  return share(&(struct node){.kind = EX_NUMBER, .name = "", .number = value + 0.0}, NULL);
}

expr ex_param(const char *name) {
  return ex_node(EX_PARAM, name, 0, NULL);
}

expr ex_variable(const char *name) {
  return ex_node(EX_VARIABLE, name, 0, NULL);
}

bool ex_is(expr e, double value) {
  return e->kind == EX_NUMBER && e->number == value;
}

bool ex_is_integer(expr e) {
  return e->kind == EX_NUMBER && fmod(e->number, 1) == 0;
}

bool ex_is_infinite(expr e) {
  return e->kind == EX_NUMBER && isinf(e->number);
}

bool ex_contains(expr e, expr part) {
  for (size_t k = 0; e->size > part->size && k < e->count; k++)
    if (ex_contains(e->args[k], part))
      return true;
  return e == part;
}

expr ex_find(expr e, bool (*test)(expr node)) {
  for (size_t k = 0; k < e->count; k++) {
    expr found = ex_find(e->args[k], test);
    if (found)
      return found;
  }
  return test(e) ? e : NULL;
}

int ex_compare(expr a, expr b) {
  if (a == b)
    return 0;
  if (a->has_variable != b->has_variable)
    return a->has_variable ? 1 : -1;
  if (a->kind != b->kind)
    return a->kind < b->kind ? -1 : 1;
  if (a->kind == EX_NUMBER)
    return a->number < b->number ? -1 : 1;
  for (size_t k = 0; k < a->count && k < b->count; k++)
    if (a->args[k] != b->args[k])
      return ex_compare(a->args[k], b->args[k]);
  if (a->count != b->count)
    return a->count < b->count ? -1 : 1;
  return strcmp(a->name, b->name);
}

static expr_list items_of(expr e, expr_kind kind) {
  expr_list items = {0};
  if (e->kind != kind)
    list_add(&items, e);
  for (size_t k = 0; e->kind == kind && k < e->count; k++)
    list_add(&items, e->args[k]);
  return items;
}

expr_list ex_terms(expr e) {
  return items_of(e, EX_SUM);
}

expr_list ex_factors(expr e) {
  return items_of(e, EX_PRODUCT);
}

double ex_coefficient(expr e) {
  expr first = e->kind == EX_PRODUCT ? e->args[0] : e;
  return first->kind == EX_NUMBER ? first->number : 1;
}

expr ex_monomial(expr e) {
  if (e->kind == EX_NUMBER)
    return ex_number(1);
  if (e->kind != EX_PRODUCT || e->args[0]->kind != EX_NUMBER)
    return e;
  return e->count == 2 ? e->args[1] : ex_node(EX_PRODUCT, "", e->count - 1, e->args + 1);
}

expr ex_base(expr e) {
  if (e->kind == EX_EXP)
    return ex_node(EX_EXP, "", 1, (expr[]){ex_div(e->args[0], ex_exponent(e))});
  return e->kind == EX_POWER ? e->args[0] : e;
}

expr ex_exponent(expr e) {
  if (e->kind == EX_EXP) {
    expr a = e->args[0];
    return ex_number(ex_coefficient(a->kind == EX_SUM ? a->args[a->count - 1] : a));
  }
  return e->kind == EX_POWER ? e->args[1] : ex_number(1);
}

static expr_list without(expr_list items, expr part) {
  expr_list kept = {0};
  for (size_t k = 0; k < items.count; k++)
    if (!ex_contains(items.at[k], part))
      list_add(&kept, items.at[k]);
  return kept;
}

expr ex_terms_without(expr e, expr part) {
  return ex_sum(without(ex_terms(e), part));
}

expr ex_factors_without(expr e, expr part) {
  return ex_product(without(ex_factors(e), part));
}

static long double combine(expr_kind kind, long double a, long double b) {
  switch (kind) {
  case EX_SUM:
    return a + b;
  case EX_PRODUCT:
    return a * b;
  case EX_POWER:
    return powl(a, b);
  case EX_LOG_SUM:
    return logl(a + b);
  case EX_HYPOT:
    return hypotl(a, b);
  case EX_MIN:
    return a < b || isnan(a) ? a : b;
  default:
    return a > b || isnan(a) ? a : b;
  }
}

static long double apply(expr_kind kind, long double a) {
  switch (kind) {
  case EX_ABS:
    return fabsl(a);
  case EX_EXP:
    return expl(a);
  case EX_LOG:
    return logl(a);
  case EX_EXPM1:
    return expm1l(a);
  case EX_LOG1P:
    return log1pl(a);
  default:
    return a;
  }
}

long double ex_evaluate(expr e, const binding *bindings) {
  if (e->kind == EX_NUMBER)
    return e->number;
  if (e->count == 0 || e->kind == EX_OPERATION) {
    while (bindings && bindings->symbol != e)
      bindings = bindings->next;
    return bindings ? bindings->value : NAN;
  }
  long double value = ex_evaluate(e->args[0], bindings);
  if (e->kind == EX_SELECT)
    return ex_evaluate(e->args[value < ex_evaluate(e->args[1], bindings) ? 2 : 3], bindings);
  for (size_t k = 1; k < e->count; k++)
    value = combine(e->kind, value, ex_evaluate(e->args[k], bindings));
  return apply(e->kind, value);
}
